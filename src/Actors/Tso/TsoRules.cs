using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Tso;

/// <summary>The result of the TSO's step in a round, with the messages that went into it.</summary>
internal sealed record RoundSolved(int Period, int Round, IReadOnlyList<Event> Facts);

/// <summary>What the TSO stores and what it then knows. Nothing here solves, and a repeated command adds no event.</summary>
internal static class TsoRules
{
    private static readonly FailureData NoOutlook =
        new() { Kind = FailureKind.Outlook, Operator = Streams.TsoName, Cause = "The TSO could not solve the outlook." };

    public static IReadOnlyList<Event> Decide(TsoState state, RoundSolved solved) =>
        (solved.Period, solved.Round) == (state.Period, state.Now.Round) ? solved.Facts : [];

    public static TsoState Start(Event first)
    {
        var started = first.TsoStarted;
        TimeSpan? deadline = started.HasOfferDeadlineMs ? TimeSpan.FromMilliseconds(started.OfferDeadlineMs) : null;
        return new TsoState(started.Run, started.Plan.ToModel(), started.Connections, deadline, first.Period)
        {
            FirstPMw = [.. started.LastPMw.Select(PlanMapping.Known)],
            FirstSetpoints = started.InheritedSetpoints.ToDictionary(sent => sent.Dso, sent => sent.Setpoint),
            Schedules = started.InheritedPlan is { } standing ? [standing.Plan.ToModel(standing.FirstPeriod)] : [],
        };
    }

    public static TsoState Evolve(TsoState state, Event fact) => fact switch
    {
        { OfferMissed: { } failure } =>
            Change(state, fact, period => period with { Missed = period.Missed.SetItem(failure.Operator, failure) }),
        { OutlookMissed: { } why } => WithoutOutlook(state, fact, [why.Operator], why),
        { Planned.Failure: not null } => WithoutOutlook(state, fact, state.Connections.Select(at => at.Dso), NoOutlook),
        { Planned: { } planned } => state with
        {
            Schedules = [.. state.Schedules.TakeLast(RunInfo.Memory), planned.ToModel(fact.Period)],
        },
        { Stepped: { } step } => Change(state, fact, period => period with { Round = step.Round + 1, Memory = step.Memory }),
        { Cleared: { } cleared } when state.Run.Rebalances => Change(state, fact, period => period with { Cleared = cleared }),
        { Cleared: { } cleared } => Finish(Change(state, fact, period => period with { Cleared = cleared }), fact),
        { Settled: { } settled } => Finish(
            Change(state, fact, period =>
                period with { Cleared = settled.Failure is null ? settled.Rebalanced ?? period.Cleared : null }),
            fact),
        { ClearingFailed.Failure: { } why } => Finish(Change(state, fact, period => period with { Failed = why.Kind }), fact),
        { Sent.Message: { } sent } => Change(state, fact, period => period with { Sent = period.Sent.SetItem(sent.Dso, sent) }),
        { DisclosureSent: { } disclosure } => Change(state, fact, period => period with { Disclosure = disclosure }),
        _ => state,
    };

    /// <summary>What a DSO's message is to the TSO once its link has carried it: received, or missed.</summary>
    public static Event Arrival(TsoState state, int place, Exchange message)
    {
        var link = state.LinkOf(place);
        return message.Absence is { } absence ? Missed(state, absence)
            : link.MissesGate(message) ? Late(state, place, FormattableString.Invariant($"the gate of {link.GateSeconds} s"))
            : new Event { Period = state.Period, Received = link.Up(message) };
    }

    public static Event Late(TsoState state, int place, string limit) => Missed(state, new FailureData
    {
        Kind = FailureKind.Deadline,
        Operator = state.Connections[place].Dso,
        Cause = state.Now.Round switch
        {
            RunInfo.OutlookRound => $"Its outlook missed {limit}.",
            0 => $"Its offer missed {limit}.",
            var round => $"Its message of round {round} missed {limit}.",
        },
    });

    /// <summary>A DSO that falls back is told nothing until the last round, which gives the voltage that it runs at.</summary>
    public static bool HasAnswer(TsoState state, int period, int place) =>
        period < state.Period || state.Now.Cleared is not null
        || !(state.Connections[place].FallsBack && state.Now.Missed.ContainsKey(state.Connections[place].Dso));

    /// <summary>
    /// The TSO's latest word to a DSO in a period in which it has stored a round. Why a clearing failed stays with the TSO.
    /// </summary>
    public static ToDso AnswerTo(TsoState state, int period, int place)
    {
        var (known, name) = (state.Periods[period], state.Connections[place].Dso);
        var absence = known.Sent.GetValueOrDefault(name)?.Setpoint is not null ? null
            : known.Missed.GetValueOrDefault(name) ?? (known.Failed is { } kind
                ? new FailureData { Kind = kind, Operator = Streams.TsoName, Cause = "The TSO could not clear the period." }
                : null);
        return new ToDso
        {
            Stream = Streams.Dso(state.Run.RunId, name),
            Index = place,
            Exchange = absence is null ? known.Sent[name] : new Exchange { Period = period, Dso = name, Absence = absence },
        };
    }

    /// <summary>What the centralized benchmark gets of a finished period; null for one that is not remembered.</summary>
    public static Report? ReportOf(TsoState state, int period, bool whole)
    {
        if (state.Periods.GetValueOrDefault(period) is not { Disclosure: { } disclosure } known || period >= state.Period)
        {
            return null;
        }

        var cleared = known.Cleared ?? new Cleared();
        return new Report
        {
            Disclosure = whole ? Disclosures.Of(period, Streams.TsoName, state.GridAt(period), null) : disclosure,
            Dispatched = known.Cleared is not null,
            Outputs = { cleared.Outputs().Powers().Flatten() },
            VoltagePu = { cleared.VoltagePu },
            AngleDeg = { cleared.AngleDeg },
            UnrampedPMw =
            {
                state.Plan.HasRamps ? state.Plan.GridAt(period).Generators.SelectMany(at => new[] { at.MinPMw, at.MaxPMw }) : [],
            },
        };
    }

    private static Event Missed(TsoState state, FailureData why) => state.Now.Round == RunInfo.OutlookRound
        ? new() { Period = state.Period, OutlookMissed = why }
        : new() { Period = state.Period, OfferMissed = why };

    /// <summary>Such DSOs stay in the period. Each is told the first reason that it has no answer.</summary>
    private static TsoState WithoutOutlook(TsoState state, Event fact, IEnumerable<string> dsos, FailureData why) =>
        Change(state, fact, period => period with
        {
            Sent = period.Sent.AddRange(dsos.Where(dso => !period.Sent.ContainsKey(dso)).Select(dso => KeyValuePair.Create(
                dso, new Exchange { Period = fact.Period, Dso = dso, Round = RunInfo.OutlookRound, Absence = why }))),
        });

    private static TsoState Finish(TsoState state, Event fact) => state with
    {
        Period = fact.Period + 1,
        Periods = state.Periods.RemoveRange(state.Periods.Keys.Where(period => period <= fact.Period - RunInfo.Memory)),
    };

    private static TsoState Change(TsoState state, Event fact, Func<TsoPeriod, TsoPeriod> change) =>
        state with { Periods = state.Periods.SetItem(fact.Period, change(state.At(fact.Period))) };
}
