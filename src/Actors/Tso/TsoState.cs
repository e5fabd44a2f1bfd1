using System.Collections.Immutable;
using FlexSim.Actors.Links;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Planning;

namespace FlexSim.Actors.Tso;

/// <summary>One period of the TSO, as far as it has come.</summary>
internal sealed record TsoPeriod
{
    /// <summary>The first round that it has not answered.</summary>
    public int Round { get; init; }

    /// <summary>What its side of the scheme kept at its last step.</summary>
    public IReadOnlyList<double> Memory { get; init; } = [];

    /// <summary>Its latest message to each DSO.</summary>
    public ImmutableDictionary<string, Exchange> Sent { get; init; } = [];

    /// <summary>The DSOs that are out of the period, and why.</summary>
    public ImmutableDictionary<string, FailureData> Missed { get; init; } = [];

    public Cleared? Cleared { get; init; }

    /// <summary>Why the period ended without setpoints.</summary>
    public FailureKind? Failed { get; init; }

    public Disclosure? Disclosure { get; init; }
}

/// <summary>All that the TSO knows. Of a DSO that is its name, its bus, its link and its messages.</summary>
/// <param name="Run">The run.</param>
/// <param name="Plan">Its private inputs.</param>
/// <param name="Connections">The DSOs, in the order in which their messages enter each round.</param>
/// <param name="Deadline">How long it waits in a round, by the wall clock; null to wait for all.</param>
/// <param name="Period">The first period that it has not ended.</param>
internal sealed record TsoState(RunInfo Run, TsoPlan Plan, IReadOnlyList<Connection> Connections, TimeSpan? Deadline, int Period)
{
    private static readonly TsoPeriod Unopened = new();

    /// <summary>That period and the last few.</summary>
    public ImmutableDictionary<int, TsoPeriod> Periods { get; init; } = [];

    public TsoPeriod Now => Periods.GetValueOrDefault(Period, Unopened);

    /// <summary>The places of the DSOs that this round waits for.</summary>
    public IEnumerable<int> Awaited
    {
        get
        {
            var missed = Now.Missed;
            return Enumerable.Range(0, Connections.Count).Where(place => !missed.ContainsKey(Connections[place].Dso));
        }
    }

    public Link LinkOf(int place) => new(Connections[place].Link, Run.Seed);
}
