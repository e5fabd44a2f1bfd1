using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Schemes;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers.Economic;
using FlexSim.Models.Operation;

namespace FlexSim.Actors.Dso;

/// <summary>A DSO's steps of a period. Each is a function from its state and what arrived to the events of one write.</summary>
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
        var turn = new DsoTurn(state.Run, state.Name, state.FeederAt(period), state.Plan.Offer)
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

    /// <summary>Meets a setpoint, or comes as near to it as the feeder can.</summary>
    public static IReadOnlyList<Event> Follow(
        DsoState state, Exchange setpoint, CancellationToken cancellation, Action<string>? warn = null)
    {
        var feeder = state.FeederAt(state.Period);
        var result = Guarded.Solve(
            () => Dispatch.Solve(feeder, setpoint.Setpoint.Point.ToModel(), cancellation),
            cause => new DispatchResult(DispatchStatus.Failed, default, [], double.NaN, null, cause),
            warn);
        var dispatched = new Dispatched();
        if (result.Status != DispatchStatus.Delivered)
        {
            var kind = result.Status == DispatchStatus.Shortfall ? FailureKind.Shortfall : FailureKind.Dispatch;
            dispatched.Failure = new FailureData { Kind = kind, Operator = state.Name, Cause = result.Cause ?? "" };
        }

        var outputs = result.Status == DispatchStatus.Failed ? null : result.Outputs;
        if (outputs is not null)
        {
            (dispatched.Delivered, dispatched.State) = (result.Delivered.ToData(), result.State?.ToData());
            dispatched.Add(feeder.Units.Zip(outputs, (unit, output) => new CostedOutput(output, unit.OwnCostPerHour(output))));
            dispatched.WorthPerHour = feeder.WorthPerHour(outputs);
            var price = new NodalPrice(setpoint.Setpoint.PricePerMwh, setpoint.Setpoint.PricePerMvarh);
            var held = feeder.HeldAt(result.TapPositions);
            dispatched.Limits = Guarded.Solve(() => ShadowPrices.Of(held, result, price, cancellation), _ => [], warn).ToData();
            dispatched.OfferNote = Guarded.Solve(() => Surprise(state, setpoint.Setpoint, feeder, result, cancellation), _ => "", warn);
        }

        Event[] finish = [.. Finish(state, feeder, dispatched, outputs, result.TapPositions)];
        finish[0] = outputs is null ? Diagnosed(finish[0], feeder, setpoint.Setpoint.VPu, cancellation, warn) : finish[0];
        return [Received(state, setpoint), .. finish];
    }

    /// <summary>The fallback without a setpoint: no unit is dispatched, and the stores only drain.</summary>
    public static IReadOnlyList<Event> StandBy(DsoState state, FailureData why)
    {
        var finish = Finish(state, state.FeederAt(state.Period), new Dispatched { Failure = why }, null, []);
        return state.Answer?.Round >= 0 ? [.. finish] : [new Event { Period = state.Period, OfferWithheld = why }, .. finish];
    }

    private static IEnumerable<Event> Finish(
        DsoState state, Feeder feeder, Dispatched dispatched, IReadOnlyList<Power>? outputs, IReadOnlyList<int> tapPositions)
    {
        var period = state.Period;
        var after = state.Plan.Advance(period, state.Now.States, outputs, state.Run.StepHours);
        dispatched.States = (after with { TapPositions = outputs is null ? feeder.TapPositions : tapPositions }).ToData();
        var unmetMwh = state.Plan.UnmetMwh(period, state.Now.States, outputs, state.Run.StepHours);
        dispatched.UnmetMwh.Add(unmetMwh.Any(mwh => mwh > 0) ? unmetMwh : []);
        yield return new Event { Period = period, Dispatched = dispatched };
        if (state.Run.Centralized)
        {
            var last = period == state.Run.FirstPeriod ? null : state.FeederAt(period - 1);
            yield return new Event { Period = period, DisclosureSent = Disclosures.Of(period, state.Name, feeder, last) };
        }
    }

    private static string Surprise(
        DsoState state, SetpointData setpoint, Feeder feeder, DispatchResult result, CancellationToken cancellation) =>
        state is { Now.Prepared.Focused: true, Answer.Offer: { } offer, RecentSetpoints: [.., var last] }
            ? new Focus(last.Terms).Loss(setpoint.Terms, feeder, offer.ToModel(), result.Delivered, result.CostPerHour, cancellation) ?? ""
            : "";

    /// <summary>Adds to a failure's event which of the feeder's limits cannot be held together, if that is what failed.</summary>
    private static Event Diagnosed(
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

    private static Event Sent(DsoState state, int round, DsoMove move)
    {
        var message = move.Offer is null ? new Exchange { Signal = move.Signal } : new Exchange { Offer = move.Offer };
        (message.Period, message.Dso, message.Round) = (state.Period, state.Name, round);
        return new Event { Period = state.Period, Sent = state.Link.Up(message) };
    }

    private static Event Received(DsoState state, Exchange message) =>
        new() { Period = state.Period, Received = state.Link.Down(message) };

    private static Event Withheld(DsoState state, FailureKind kind, string cause) =>
        new() { Period = state.Period, OfferWithheld = new FailureData { Kind = kind, Operator = state.Name, Cause = cause } };
}
