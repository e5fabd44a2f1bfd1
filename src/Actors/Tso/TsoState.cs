using System.Collections.Immutable;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Planning;

namespace FlexSim.Actors.Tso;

/// <summary>A period that the TSO has cleared, or failed to.</summary>
internal sealed record TsoRound
{
    public Cleared? Cleared { get; init; }

    public ImmutableDictionary<string, SetpointMessage> Setpoints { get; init; } = [];

    public ImmutableDictionary<string, FailureData> Missed { get; init; } = [];

    public Disclosure? Disclosure { get; init; }
}

/// <summary>All that the TSO knows. Of a DSO that is its name, its bus and its offers.</summary>
/// <param name="Run">The run.</param>
/// <param name="Plan">Its private inputs.</param>
/// <param name="Connections">The DSOs, in the order in which their offers enter the clearing.</param>
/// <param name="Deadline">How long it waits for offers; null to wait for all.</param>
/// <param name="Period">The first period that it has not cleared.</param>
internal sealed record TsoState(RunInfo Run, TsoPlan Plan, IReadOnlyList<Connection> Connections, TimeSpan? Deadline, int Period)
{
    /// <summary>The last few periods.</summary>
    public ImmutableDictionary<int, TsoRound> Rounds { get; init; } = [];
}
