using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;

namespace FlexSim.Actors.Central;

/// <summary>
/// What the centralized benchmark has stored. The grids are in their owners' streams, and it can ask for them again.
/// </summary>
/// <param name="Run">The run.</param>
/// <param name="Connections">The DSOs, in the scenario's order.</param>
/// <param name="Period">The first period that it has not benchmarked.</param>
internal sealed record CentralState(RunInfo Run, IReadOnlyList<Connection> Connections, int Period);

/// <param name="Fact">A period's <c>benchmarked</c> event.</param>
/// <param name="Grids">That period's grids, which the next period's changes build on: each DSO's, and last the TSO's.</param>
internal sealed record BenchmarkSolved(Event Fact, IReadOnlyList<Feeder> Grids);

/// <summary>
/// What the benchmark stores and what it then knows. Nothing here solves, and a repeated command adds no event.
/// </summary>
internal static class CentralRules
{
    public static IReadOnlyList<Event> Decide(CentralState state, BenchmarkSolved solved) =>
        solved.Fact.Period == state.Period ? [solved.Fact] : [];

    public static CentralState Start(Event first) =>
        new(first.CentralStarted.Run, first.CentralStarted.Connections, first.Period);

    public static CentralState Evolve(CentralState state, Event fact) =>
        fact.Benchmarked is null ? state : state with { Period = fact.Period + 1 };
}
