using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Models.PowerFlow;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Simulation.Mqtt.Emulation;

/// <summary>
/// A stand-in for a real feeder. Its loads and outages come from the DSO's own files, never from the run; it is told only what
/// the units give and what voltage the transmission grid holds.
/// </summary>
internal sealed class EmulatedFeeder(string file, DsoPlan plan, double stepHours)
{
    /// <summary>The state of the PCC, or null if the power flow has no solution.</summary>
    public PccPoint? Measure(UnitSetpoints orders)
    {
        var outputs = InPlanOrder(orders);

        // Stored energy and ramps narrow only what the units could do, which plays no part in a power flow.
        var feeder = plan.FeederAt(orders.Period, plan.InitialStates, stepHours);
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
