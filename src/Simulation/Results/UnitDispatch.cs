using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Results;

/// <summary>What a generator or unit did in a period: a row of <c>dispatch.csv</c>.</summary>
public sealed record UnitDispatch
{
    private UnitDispatch(string owner, string unit, int bus, CostedOutput output, double stepHours, double? storedMwh)
    {
        (Operator, Unit, Bus, StoredMwh) = (owner, unit, bus, storedMwh);
        (PMw, QMvar, Cost) = (output.Power.PMw, output.Power.QMvar, output.CostPerHour * stepHours);
    }

    /// <summary>The DSO that owns it, or <c>tso</c>.</summary>
    public string Operator { get; }

    /// <summary>Its name.</summary>
    public string Unit { get; }

    /// <summary>The number of its bus, in its owner's grid.</summary>
    public int Bus { get; }

    /// <summary>Active power fed in.</summary>
    public double PMw { get; }

    /// <summary>Reactive power fed in.</summary>
    public double QMvar { get; }

    /// <summary>Its cost over the period.</summary>
    public double Cost { get; }

    /// <summary>The energy that it holds at the end of the period; null without storage.</summary>
    public double? StoredMwh { get; }

    /// <summary>What its plan had for that; null without a plan.</summary>
    public double? PlannedMwh { get; private init; }

    /// <summary>What a MWh in its store was taken to be worth; null where nothing said so.</summary>
    public double? ValuePerMwh { get; private init; }

    /// <summary>What its needs lacked; null without storage.</summary>
    public double? UnmetMwh { get; private init; }

    /// <summary>The active power that it could have given and did not; null for one that cannot be curtailed.</summary>
    public double? CurtailedMw { get; private init; }

    /// <summary>The TSO's generators, then each DSO's units. An operator that did not dispatch has none.</summary>
    internal static IEnumerable<UnitDispatch> Of(EventLog log, Round round)
    {
        var curtailedMw = Curtailment.OfTso(log, round);
        foreach (var (i, output) in (round.Cleared?.Outputs() ?? []).Index())
        {
            var generator = log.Tso!.Plan.Network.Grid.Generators[i];
            yield return new(Streams.TsoName, generator.Name, generator.Bus, output, round.StepHours, null)
            {
                CurtailedMw = curtailedMw[i],
            };
        }

        foreach (var dso in round.Dsos)
        {
            curtailedMw = Curtailment.Of(log, round, dso);
            foreach (var (i, output) in (dso.Dispatched?.Outputs() ?? []).Index())
            {
                var plan = log.Dso(dso.Name)!.Plan.Units[i];
                var storedMwh = plan.Storage is null ? (double?)null : dso.Dispatched!.States.StoredMwh[i];
                var guide = storedMwh is null ? null : dso.GuideOf(i);
                yield return new(dso.Name, plan.Unit.Name, plan.Unit.Bus, output, round.StepHours, storedMwh)
                {
                    PlannedMwh = guide is { HasPlannedMwh: true } ? guide.PlannedMwh : null,
                    ValuePerMwh = guide is { HasValuePerMwh: true } ? guide.ValuePerMwh : null,
                    UnmetMwh = storedMwh is null ? null : dso.Dispatched!.UnmetMwh.ElementAtOrDefault(i),
                    CurtailedMw = curtailedMw[i],
                };
            }
        }
    }
}
