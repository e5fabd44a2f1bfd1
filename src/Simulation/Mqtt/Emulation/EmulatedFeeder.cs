using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Models.PowerFlow;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Simulation.Mqtt.Emulation;

/// <summary>
/// A stand-in for a real feeder. Its loads and outages come from the DSO's own files, never from the run; it is told only what
/// the units give, where the taps stand and what voltage the transmission grid holds.
/// </summary>
internal sealed class EmulatedFeeder(string file, DsoPlan plan, double stepHours)
{
    private IReadOnlyList<Power> outputs = [];

    public EmulatedStores Stores { get; } = new(plan, stepHours);

    /// <summary>What each unit gave in the period last measured, and what it then held if that is known.</summary>
    public IEnumerable<UnitReading> Readings => outputs.Select((output, k) =>
    {
        var reading = new UnitReading { Name = plan.Units[k].Unit.Name, PMw = output.PMw };
        PlanMapping.SetIfAny(plan.Units[k].Storage is null ? null : Stores.StoredMwh?[k], mwh => reading.StoredMwh = mwh);
        return reading;
    });

    /// <summary>The state of the PCC, or null if the power flow has no solution.</summary>
    public PccPoint? Measure(UnitSetpoints orders)
    {
        orders = WithTapsApart(orders);
        outputs = Stores.Follow(orders.Period, InPlanOrder(orders));

        // Stored energy and ramps narrow only what the units could do, which plays no part in a power flow.
        var feeder = plan.FeederAt(orders.Period, plan.InitialStates, stepHours).HeldAt(Positions(orders.Taps));
        var fed = outputs.Index().ToLookup(unit => feeder.Units[unit.Index].Bus, unit => unit.Item);
        var flow = NewtonPowerFlow.Solve(feeder.Grid with
        {
            Buses =
            [
                .. feeder.Grid.Buses.Select(bus => bus with
                {
                    FixedInjectionMw = bus.FixedInjectionMw + fed[bus.Number].Sum(output => output.PMw),
                    FixedInjectionMvar = bus.FixedInjectionMvar + fed[bus.Number].Sum(output => output.QMvar),
                }),
            ],
            Generators = [new Generator("transmission grid", feeder.Pcc.Number) { VoltagePu = orders.VoltagePu }],
        });

        // What the transmission grid feeds in is what the feeder does not deliver.
        return flow.Converged ? new PccPoint(-flow.Outputs[0].PMw, -flow.Outputs[0].QMvar, orders.VoltagePu) : null;
    }

    /// <summary>A message without names ends on a pair of branch and position for each tap changer.</summary>
    private UnitSetpoints WithTapsApart(UnitSetpoints orders) =>
        orders.Names is not null || orders.Outputs.Count != plan.Units.Count + plan.Taps.Count ? orders : orders with
        {
            Outputs = [.. orders.Outputs.Take(plan.Units.Count)],
            Taps = [.. orders.Outputs.Skip(plan.Units.Count).Select(pair => new TapOrder("", (int)pair.PMw, (int)pair.QMvar))],
        };

    private int[] Positions(IReadOnlyList<TapOrder> taps)
    {
        int[] positions = [.. plan.Taps.SelectMany(own => taps.Where(tap => tap.Branch == own.Branch + 1).Take(1)
            .Select(tap => tap.Position).Where(at => at >= own.MinPosition && at <= own.MaxPosition))];
        return positions.Length == taps.Count && taps.Count == plan.Taps.Count ? positions : throw new InputException(
            file, 0, "The run and this DSO do not have the same tap changers, with the same branches and positions.",
            "Give the file that the run uses for the DSO that --dso names.");
    }

    private IReadOnlyList<Power> InPlanOrder(UnitSetpoints orders)
    {
        var own = plan.Units.Select(unit => unit.Unit.Name).ToList();
        var stranger = orders.Names?.Except(own).Concat(own.Except(orders.Names)).FirstOrDefault();
        if (stranger is not null || orders.Outputs.Count != own.Count)
        {
            throw new InputException(
                file,
                0,
                stranger is null
                    ? $"The run sets {orders.Outputs.Count} units, but this DSO has {own.Count}."
                    : $"The run and this DSO do not both have a unit '{stranger}'.",
                "Give the file that the run uses for the DSO that --dso names.");
        }

        var byName = orders.Names?.Zip(orders.Outputs).ToDictionary();
        return byName is null ? orders.Outputs : [.. own.Select(name => byName[name])];
    }
}
