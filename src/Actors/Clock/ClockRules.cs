using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Clock;

/// <summary>How far a run has come. The clock knows the operators' names and nothing of their grids.</summary>
/// <param name="Run">The run.</param>
/// <param name="Dsos">The DSOs, in the scenario's order.</param>
/// <param name="Period">The first period that is not closed.</param>
internal sealed record ClockState(RunInfo Run, IReadOnlyList<string> Dsos, int Period)
{
    public bool IsOpen { get; init; }

    public bool IsFinished { get; init; }

    /// <summary>The wall time that the run had taken at its last stored step.</summary>
    public double Seconds { get; init; }
}

/// <summary>What the host wants of the clock, and what the operators have answered.</summary>
/// <param name="Period">The period to close; the one after the last stands for the run's end.</param>
/// <param name="OperatorsDone">The last period that the TSO and every DSO are known to have stored.</param>
/// <param name="Benchmarked">The last period that the benchmark is known to have stored.</param>
/// <param name="Seconds">The run's wall time so far.</param>
/// <param name="Heads">The last event of each other stream.</param>
internal sealed record Advance(int Period, int OperatorsDone, int Benchmarked, double Seconds, IEnumerable<StreamHead> Heads);

/// <summary>When a period opens and closes. Nothing here reads the time, and a repeated command adds no event.</summary>
internal static class ClockRules
{
    public static IReadOnlyList<Event> Decide(ClockState state, Advance advance)
    {
        var (period, benchmarked) = (state.Period, state.Run.Centralized ? advance.Benchmarked : int.MaxValue);
        if (advance.Period != period || state.IsFinished)
        {
            return [];
        }

        if (period == state.Run.Periods)
        {
            var finished = new RunFinished { Seconds = advance.Seconds, Heads = { advance.Heads } };
            return Math.Min(advance.OperatorsDone, benchmarked) == period - 1
                ? [new Event { Period = period - 1, RunFinished = finished }]
                : [];
        }

        return state.IsOpen switch
        {
            false when benchmarked >= period - 1 - RunInfo.BenchmarkLag =>
                [new Event { Period = period, PeriodOpened = new PeriodOpened() }],
            true when advance.OperatorsDone >= period =>
                [new Event { Period = period, PeriodClosed = new PeriodClosed { Seconds = advance.Seconds } }],
            _ => [],
        };
    }

    public static ClockState Start(Event first) => new(first.RunStarted.Run, first.RunStarted.Dsos, first.Period);

    public static ClockState Evolve(ClockState state, Event fact) => fact switch
    {
        { PeriodOpened: not null } => state with { Period = fact.Period, IsOpen = true },
        { PeriodClosed: { } closed } => state with { Period = fact.Period + 1, IsOpen = false, Seconds = closed.Seconds },
        { RunFinished: { } finished } => state with { IsFinished = true, Seconds = finished.Seconds },
        _ => state,
    };
}
