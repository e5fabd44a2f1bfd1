using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Operation;
using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;

namespace FlexSim.Actors.Central;

/// <summary>
/// Perfect foresight. It depends on the operators' inputs alone, so it is solved before the run and stored with its start.
/// </summary>
internal static class WholeRun
{
    /// <summary>The events must hold the first of the TSO's stream and of every DSO's.</summary>
    public static ForesightOutcome Foresee(
        IReadOnlyList<Event> firstEvents, CancellationToken cancellation, Action<string>? warn = null)
    {
        var started = Stopwatch.GetTimestamp();
        var tso = firstEvents.First(fact => fact.TsoStarted is not null).TsoStarted;
        var dsos = firstEvents.Select(fact => fact.DsoStarted).OfType<DsoStarted>().ToDictionary(dso => dso.Name);
        var foresight = new Foresight(
            tso.Plan.ToModel(),
            [.. tso.LastPMw.Select(PlanMapping.Known)],
            [.. tso.Connections.Select(at =>
                new PlacedPlan(at.Dso, at.PccBus, dsos[at.Dso].Plan.ToModel(), dsos[at.Dso].States.ToModel()))],
            new PeriodRange(tso.Run.FirstPeriod, tso.Run.Periods - 1),
            tso.Run.StepHours);
        var best = Solve(foresight.Best);
        return new ForesightOutcome
        {
            Best = best,
            Idle = best.Failure is null ? Solve(foresight.Idle) : null,
            Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds,
        };

        WholeRunOptimum Solve(Func<CancellationToken, ForesightResult> solve) =>
            Guarded.Solve(() => solve(cancellation), cause => new(new Failure(cause, null, []), 0, 0), warn) switch
            {
                { Failure: { } failure } =>
                    new() { Failure = failure.ToData(FailureKind.Centralized, Streams.CentralName).Failure },
                var result => new() { Cost = result.Cost, EndWorth = result.EndWorth },
            };
    }
}
