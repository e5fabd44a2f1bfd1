using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes;

namespace FlexSim.Actors.Runtime;

/// <summary>What one process gives to the actors that it hosts.</summary>
/// <param name="Solvers">The threads for solves.</param>
/// <param name="Health">Where faults go.</param>
/// <param name="SchemeOf">The two sides that a run plays.</param>
internal sealed record Workplace(SolverPool Solvers, Health Health, Func<RunInfo, Scheme> SchemeOf)
{
    /// <summary>Null in a process that reaches no outside programs.</summary>
    public IOutside? Outside { get; init; }
}
