using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Schemes;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;

namespace FlexSim.Actors.Dso;

/// <summary>
/// A DSO's steps up to its setpoint. Each is a function from its state and what arrived to the events of one write.
/// </summary>
internal static class DsoSolves
{
    /// <summary>Takes the DSO's next step: a period's first one, or the one that a message from the TSO opens.</summary>
    public static IReadOnlyList<Event> Answer(
        DsoState state, IDsoSide side, Exchange? heard, int threads, CancellationToken cancellation, Action<string>? warn = null)
    {
        if (heard?.Round >= 0)
        {
            return Play(state, side, heard, threads, cancellation, warn);
        }

        if (heard is null && state.Run.HoldsOutlook(state.Period))
        {
            return [DsoOutlook.Send(state, cancellation, warn)];
        }

        var planned = heard is null ? [] : DsoOutlook.Hear(state, heard, cancellation, warn);
        state = planned.Aggregate(state, DsoRules.Evolve);
        var guided = DsoOutlook.Guide(state, cancellation, warn);
        state = guided.Aggregate(state, DsoRules.Evolve);
        return [.. planned, .. guided, .. Play(state, side, null, threads, cancellation, warn)];
    }

    /// <summary>Plays the DSO's side of the scheme: in round 0, or in the round that a signal opens.</summary>
    private static Event[] Play(
        DsoState state, IDsoSide side, Exchange? signal, int threads, CancellationToken cancellation, Action<string>? warn = null)
    {
        var (period, round, started) = (state.Period, signal?.Round + 1 ?? 0, Stopwatch.GetTimestamp());
        if (state.Plan.IsSilent(period))
        {
            return [Withheld(state, FailureKind.Silent, "It is silent by schedule.")];
        }

        var last = state.Periods.GetValueOrDefault(period - 1);
        var turn = new DsoTurn(state.Run, state.Name, state.ExpectedFeeder(), state.Plan.Offer)
        {
            Period = period,
            Round = round,
            Signal = [.. signal?.Signal.Values ?? []],
            Memory = [.. round > 0 ? state.Now.Memory : last is { Setpoint: not null } ? last.Memory : []],
            LastOffer = last is { Prepared: { } prepared, Answer.Offer: { } offer } ? new MadeOffer(prepared, offer) : null,
            RecentSetpoints = state.RecentSetpoints,
            Threads = threads,
            Cancellation = cancellation,
        };
        var move = Guarded.Solve(
            () => side.Answer(turn) is { Memory: not null } made ? made : throw new InvalidOperationException("It made no move."),
            DsoMove.Withhold,
            warn);
        Event[] heard = signal is null ? [] : [Received(state, signal)];
        return move.Cause is { } cause
            ? [.. heard, Diagnosed(Withheld(state, FailureKind.NoRegion, cause), turn.Feeder, null, cancellation, warn)]
            : [.. heard, Work(turn, move, Stopwatch.GetElapsedTime(started).TotalSeconds), Sent(state, round, move)];
    }

    /// <summary>Adds to a failure's event which of the feeder's limits cannot be held together, if that is what failed.</summary>
    public static Event Diagnosed(
        Event fact, Feeder feeder, double? voltagePu, CancellationToken cancellation, Action<string>? warn = null)
    {
        var why = fact.OfferWithheld ?? fact.Dispatched.Failure;

        // A region is empty only if no position of the taps helps.
        feeder = voltagePu is null && new TapLayout(feeder) is var layout ? layout.Stretched(layout.Rest) : feeder;
        var found = Guarded.Solve(() => Diagnosis.Of(why.Operator, feeder, voltagePu, why.Cause, cancellation), _ => null, warn);
        fact.Diagnosis = found?.ToData(why.Kind, why.Operator);
        return fact;
    }

    /// <summary>The private side of the message that follows.</summary>
    private static Event Work(DsoTurn turn, DsoMove move, double seconds) => move.Prepared is { } prepared
        ? new() { Period = turn.Period, OfferPrepared = new(prepared) { Seconds = prepared.Reused ? 0 : seconds } }
        : new()
        {
            Period = turn.Period,
            Stepped = new()
            {
                Round = turn.Round,
                Memory = { move.Memory },
                Seconds = seconds,
                FallbackSolves = move.FallbackSolves,
            },
        };

    public static Event Sent(DsoState state, int round, DsoMove move)
    {
        var message = move.Offer is null ? new Exchange { Signal = move.Signal } : new Exchange { Offer = move.Offer };
        (message.Period, message.Dso, message.Round) = (state.Period, state.Name, round);
        return new Event { Period = state.Period, Sent = state.Link.Up(message) };
    }

    public static Event Received(DsoState state, Exchange message) =>
        new() { Period = state.Period, Received = state.Link.Down(message) };

    public static Event Withheld(DsoState state, FailureKind kind, string cause) =>
        new() { Period = state.Period, OfferWithheld = new FailureData { Kind = kind, Operator = state.Name, Cause = cause } };
}
