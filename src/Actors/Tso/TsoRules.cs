using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;

namespace FlexSim.Actors.Tso;

/// <summary>The result of a clearing, with the offers that went into it.</summary>
internal sealed record ClearingSolved(int Period, IReadOnlyList<Event> Facts);

/// <summary>What the TSO stores and what it then knows. Nothing here solves, and a repeated command adds no event.</summary>
internal static class TsoRules
{
    public static IReadOnlyList<Event> Decide(TsoState state, ClearingSolved clearing) =>
        clearing.Period == state.Period ? clearing.Facts : [];

    public static TsoState Start(Event first)
    {
        var started = first.TsoStarted;
        TimeSpan? deadline = started.HasOfferDeadlineMs ? TimeSpan.FromMilliseconds(started.OfferDeadlineMs) : null;
        return new TsoState(started.Run, started.Plan.ToModel(), started.Connections, deadline, first.Period);
    }

    public static TsoState Evolve(TsoState state, Event fact) => fact switch
    {
        { OfferMissed: { } failure } =>
            Change(state, fact, round => round with { Missed = round.Missed.SetItem(failure.Operator, failure) }),
        { Cleared: not null } or { ClearingFailed: not null } =>
            Finish(Change(state, fact, round => round with { Cleared = fact.Cleared }), fact),
        { SetpointSent: { } sent } =>
            Change(state, fact, round => round with { Setpoints = round.Setpoints.SetItem(sent.Dso, sent) }),
        { DisclosureSent: { } disclosure } => Change(state, fact, round => round with { Disclosure = disclosure }),
        _ => state,
    };

    /// <summary>A DSO's setpoint for a finished period, or why it gets none. Why a clearing failed stays with the TSO.</summary>
    public static ToDso AnswerTo(TsoState state, int period, int dso)
    {
        var (round, name) = (state.Rounds[period], state.Connections[dso].Dso);
        var answer = new ToDso
        {
            Stream = Streams.Dso(state.Run.RunId, name),
            Index = dso,
            Setpoint = round.Setpoints.GetValueOrDefault(name),
        };
        if (answer.Setpoint is null)
        {
            var failure = round.Missed.GetValueOrDefault(name)
                ?? new FailureData
                {
                    Kind = FailureKind.Clearing,
                    Operator = Streams.TsoName,
                    Cause = "The TSO could not clear the period.",
                };
            answer.NoSetpoint = new NoSetpoint { Period = period, Failure = failure };
        }

        return answer;
    }

    /// <summary>What the centralized benchmark gets of a finished period; null for one that is not remembered.</summary>
    public static Report? ReportOf(TsoState state, int period, bool whole)
    {
        if (state.Rounds.GetValueOrDefault(period) is not { Disclosure: { } disclosure } round)
        {
            return null;
        }

        var cleared = round.Cleared ?? new Cleared();
        return new Report
        {
            Disclosure = whole ? Disclosures.Of(period, Streams.TsoName, state.Plan.GridAt(period), null) : disclosure,
            Dispatched = round.Cleared is not null,
            Outputs = { cleared.PMw.Zip(cleared.QMvar, (p, q) => new Power(p, q)).Flatten() },
            VoltagePu = { cleared.VoltagePu },
            AngleDeg = { cleared.AngleDeg },
        };
    }

    private static TsoState Finish(TsoState state, Event fact) => state with
    {
        Period = fact.Period + 1,
        Rounds = state.Rounds.RemoveRange(state.Rounds.Keys.Where(period => period <= fact.Period - RunInfo.Memory)),
    };

    private static TsoState Change(TsoState state, Event fact, Func<TsoRound, TsoRound> change) =>
        state with
        {
            Rounds = state.Rounds.SetItem(fact.Period, change(state.Rounds.GetValueOrDefault(fact.Period) ?? new TsoRound())),
        };
}
