using System.Collections.Immutable;
using FlexSim.Actors.Links;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;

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

    /// <summary>Its optimum: the clearing's, until it has rebalanced.</summary>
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
    /// <summary>That period and the last few.</summary>
    public ImmutableDictionary<int, TsoPeriod> Periods { get; init; } = [];

    /// <summary>Its generators' outputs before the run's first period; empty unless the run is a branch.</summary>
    public IReadOnlyList<double?> FirstPMw { get; init; } = [];

    /// <summary>By DSO, the setpoints before the run's first period; empty unless the run is a branch.</summary>
    public IReadOnlyDictionary<string, SetpointData> FirstSetpoints { get; init; } =
        ImmutableDictionary<string, SetpointData>.Empty;

    /// <summary>Its latest plans, oldest first: enough for the periods that it remembers.</summary>
    public ImmutableList<Schedule> Schedules { get; init; } = [];

    public TsoPeriod Now => At(Period);

    /// <summary>The places of the DSOs that this round waits for.</summary>
    public IEnumerable<int> Awaited
    {
        get
        {
            var missed = Now.Missed;
            return Enumerable.Range(0, Connections.Count).Where(place => !missed.ContainsKey(Connections[place].Dso));
        }
    }

    /// <summary>Those, and the DSOs that are out of the period but fall back, which must hear how it ends.</summary>
    public IEnumerable<int> Addressed =>
        Awaited.Union(Enumerable.Range(0, Connections.Count).Where(place => Connections[place].FallsBack));

    /// <summary>The places of the DSOs whose deliveries it waits for, once it has cleared the period.</summary>
    public IEnumerable<int> Delivering =>
        Enumerable.Range(0, Connections.Count)
            .Where(place => Now.Sent.GetValueOrDefault(Connections[place].Dso)?.Setpoint is not null);

    public TsoPeriod At(int period) =>
        Periods.GetValueOrDefault(period) ?? new TsoPeriod { Round = Run.HoldsOutlook(period) ? RunInfo.OutlookRound : 0 };

    /// <summary>
    /// The outputs before a period by generator; empty after one that did not clear, which lifts the ramp limits.
    /// </summary>
    public IReadOnlyList<double?> LastPMw(int period) => period == Run.FirstPeriod
        ? FirstPMw
        : [.. Periods.GetValueOrDefault(period - 1)?.Cleared?.PMw.Select(p => (double?)p) ?? []];

    /// <summary>
    /// The grid in a period, where a ramped generator stays within reach of its last output and its next planned one.
    /// </summary>
    public Grid GridAt(int period)
    {
        var schedule = Schedules.FindLast(known => known.First <= period);
        return Plan.HasRamps
            ? Plan.GridAt(period, LastPMw(period), Run.StepHours, (k, reachMw) => schedule?.Approach(k, period, reachMw))
            : Plan.GridAt(period);
    }

    /// <summary>The setpoint that a DSO got in the period before this one, if any.</summary>
    public SetpointData? LastSetpoint(int place) => Period == Run.FirstPeriod
        ? FirstSetpoints.GetValueOrDefault(Connections[place].Dso)
        : Periods.GetValueOrDefault(Period - 1)?.Sent.GetValueOrDefault(Connections[place].Dso)?.Setpoint;

    public Link LinkOf(int place) => new(Connections[place].Link, Run.Seed);
}
