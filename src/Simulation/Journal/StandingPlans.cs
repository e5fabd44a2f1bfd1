using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// The plans that stand when a period of a recorded run begins, for a branch with the same inputs to go on with.
/// </summary>
/// <param name="NextOutlook">The first period from then on before which an outlook is due.</param>
/// <param name="Tso">The TSO's; null if it has none.</param>
/// <param name="Dsos">The DSOs' by name, null for one that has none.</param>
internal sealed record StandingPlans(int NextOutlook, StandingPlan? Tso, IReadOnlyDictionary<string, StandingPlan?> Dsos)
{
    public static StandingPlans At(EventLog log, int period)
    {
        var (tso, dsos) =
            (log.Tso!.InheritedPlan, log.Dsos.ToDictionary(name => name, name => (StandingPlan?)log.Dso(name)!.InheritedPlan));
        foreach (var entry in log.ReadAll().Where(entry => entry.Fact.Planned is { Failure: null } && entry.Fact.Period < period))
        {
            var plan = new StandingPlan { FirstPeriod = entry.Fact.Period, Plan = entry.Fact.Planned };
            _ = Streams.DsoOf(entry.Stream) is { } name ? dsos[name] = plan : tso = plan;
        }

        return new(Enumerable.Range(period, log.Run.Outlook.Every).First(log.Run.HoldsOutlook), tso, dsos);
    }
}
