using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Simulation.Journal;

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
                yield return new(dso.Name, plan.Unit.Name, plan.Unit.Bus, output, round.StepHours, storedMwh)
                {
                    CurtailedMw = curtailedMw[i],
                };
            }
        }
    }
}
