using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Results;

/// <summary>A need of a store that was not met.</summary>
/// <param name="Period">The period.</param>
/// <param name="Dso">The store's owner.</param>
/// <param name="Unit">Its name.</param>
/// <param name="Mwh">The drain that found it empty, plus what it lacked at the period's end.</param>
public sealed record UnmetNeed(int Period, string Dso, string Unit, double Mwh);

/// <summary>Adds up the summary's figures on stores, outlooks and perfect foresight.</summary>
internal sealed class StoreTally(EventLog log)
{
    private const int UnmetKept = 100, FailuresKept = 10;

    private readonly List<UnmetNeed> unmet = [];
    private readonly List<string> failures = [];
    private double unmetMwh;
    private int outlooks, incomplete;

    public void Add(Round round)
    {
        foreach (var dso in round.Dsos.Where(dso => dso.Dispatched?.UnmetMwh.Count > 0))
        {
            foreach (var (k, mwh) in dso.Dispatched!.UnmetMwh.Index().Where(unit => unit.Item > 0))
            {
                unmetMwh += mwh;
                if (unmet.Count < UnmetKept)
                {
                    unmet.Add(new UnmetNeed(round.Period, dso.Name, log.Dso(dso.Name)!.Plan.Units[k].Unit.Name, mwh));
                }
            }
        }

        outlooks += round.Outlook is null ? 0 : 1;
        if (round.Outlook?.Cause is { } cause && ++incomplete <= FailuresKept)
        {
            failures.Add($"The outlook of period {round.Period} ({round.Outlook.Status}). {cause}");
        }
    }

    public RunSummary AddTo(RunSummary summary)
    {
        var stores = Stores(summary.LastRound).ToList();
        var foresight = summary.Periods == log.Run.Periods - log.Run.FirstPeriod ? log.Foresight : null;
        var (best, idle) = (Solved(foresight?.Best), Solved(foresight?.Idle));

        // Where energy has a worth past the run's end, each side counts what it leaves in the stores.
        var coordinated = summary.ComparedPeriods == summary.Periods
            ? summary.CoordinatedCost - stores.Sum(store => store.Worth)
            : null;
        return summary with
        {
            UnmetMwh = log.ExportedAs == Streams.TsoName ? null : unmetMwh,
            Unmet = unmet,
            StoredMwh = stores.Count == 0 ? null : stores.Sum(store => store.Mwh),
            BaselineStoredMwh = stores.Count == 0 ? null : stores.Sum(store => store.BaselineMwh),
            Outlooks = outlooks,
            IncompleteOutlooks = incomplete,
            OutlookFailures = failures,
            ForesightCost = best?.Cost,
            IdleCost = idle?.Cost,
            ForesightGainPercent =
                Comparison.ValueCapturedPercent(idle?.Cost - idle?.EndWorth, coordinated, best?.Cost - best?.EndWorth),
            ForesightFailure = foresight?.Best.Failure?.Cause,
        };

        static WholeRunOptimum? Solved(WholeRunOptimum? optimum) => optimum?.Failure is null ? optimum : null;
    }

    /// <summary>Each store after the last period. In the baseline, one without needs keeps what it began with.</summary>
    private IEnumerable<(double Mwh, double BaselineMwh, double Worth)> Stores(Round? last)
    {
        foreach (var dso in last?.Dsos.Where(dso => dso.Dispatched is not null) ?? [])
        {
            var (started, states) = (log.Dso(dso.Name)!, dso.Dispatched!.States);
            var baseline = states.BaselineMwh.Count > 0 ? states.BaselineMwh : started.States.StoredMwh;
            foreach (var (k, unit) in started.Plan.Units.Index().Where(unit => unit.Item.Storage is not null))
            {
                var values = unit.Storage.ValueSeries > 0 ? started.Plan.Series[unit.Storage.ValueSeries - 1].Values : null;
                yield return (states.StoredMwh[k], baseline[k], states.StoredMwh[k] * (values?[^1] ?? 0));
            }
        }
    }
}
