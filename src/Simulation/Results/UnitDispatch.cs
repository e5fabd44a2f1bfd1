using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Results;

/// <summary>What a generator or unit did in a period: a row of <c>dispatch.csv</c>.</summary>
public sealed record UnitDispatch
{
    private UnitDispatch(string owner, string unit, int bus, double pMw, double qMvar, double cost, double? storedMwh) =>
        (Operator, Unit, Bus, PMw, QMvar, Cost, StoredMwh) = (owner, unit, bus, pMw, qMvar, cost, storedMwh);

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

    /// <summary>The TSO's generators, then each DSO's units. An operator that did not dispatch has none.</summary>
    internal static IEnumerable<UnitDispatch> Of(EventLog log, Round round)
    {
        for (var i = 0; i < round.Cleared?.PMw.Count; i++)
        {
            var (generator, tso) = (log.Tso!.Plan.Network.Grid.Generators[i], round.Cleared);
            yield return new(Streams.TsoName, generator.Name, generator.Bus, tso.PMw[i], tso.QMvar[i],
                tso.CostPerHour[i] * round.StepHours, null);
        }

        foreach (var dso in round.Dsos)
        {
            if (dso.Dispatched is { Delivered: not null } done)
            {
                var units = log.Dso(dso.Name)!.Plan.Units;
                for (var i = 0; i < units.Count; i++)
                {
                    var storedMwh = units[i].Storage is null ? (double?)null : done.States.StoredMwh[i];
                    yield return new(
                        dso.Name, units[i].Unit.Name, units[i].Unit.Bus, done.PMw[i], done.QMvar[i],
                        done.CostPerHour[i] * round.StepHours, storedMwh);
                }
            }
        }
    }
}
