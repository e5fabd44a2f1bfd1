using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Schemes;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using static System.FormattableString;

namespace FlexSim.Actors.Tso;

/// <summary>The TSO's step of a round, as a function from its state and what arrived to the events of one write.</summary>
internal static class TsoSolves
{
    /// <summary>
    /// Plays the TSO's side of a round. The arrivals are a <c>received</c> or <c>offer_missed</c> event for each of
    /// <see cref="TsoState.Awaited"/>. A DSO whose message is missed exchanges nothing, or its last setpoint if it falls back.
    /// </summary>
    public static IReadOnlyList<Event> Answer(
        TsoState state, ITsoSide side, IReadOnlyList<Event> arrivals, CancellationToken cancellation, Action<string>? warn = null)
    {
        if (state.Now.Round == RunInfo.OutlookRound)
        {
            return TsoOutlook.Answer(state, arrivals, cancellation, warn);
        }

        var started = Stopwatch.GetTimestamp();
        var assumed = TsoFallback.Of(state, arrivals);
        var turn = TurnOf(state, assumed, arrivals, cancellation);
        var move = Guarded.Solve(
            () => Checked(turn.Messages.Count == 0 ? TsoMove.Settle(turn.Clear([])) : side.Answer(turn), turn),
            cause => TsoMove.Settle(new ClearingResult(new Failure(cause, null, []), [], null, 0)),
            warn);
        var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Event[] sent = [.. turn.Messages.Zip(Payloads(move), (to, message) => state.Sent(to.Place, message))];
        var stepped = new Stepped
        {
            Round = turn.Round,
            Memory = { move.Memory },
            Seconds = seconds,
            Residuals = move.Residuals is var (primal, dual) ? new ResidualsData { Primal = primal, Dual = dual } : null,
            LinkSeconds = state.LinkSeconds(arrivals, sent),
        };

        List<Event> facts = [.. arrivals];
        if (move.Answers is not null || state.Run.HoldsOutlook(turn.Period)
            || stepped is not { Round: 0, Memory.Count: 0, Residuals: null, LinkSeconds: 0 })
        {
            facts.Add(new Event { Period = turn.Period, Stepped = stepped });
        }

        if (move.Answers is not null)
        {
            return [.. facts, .. sent];
        }

        var end = End(turn, move, seconds);
        return [.. facts, end, .. sent, .. assumed.Setpoints(end.Cleared), .. Disclosed(state, assumed.Grid)];
    }

    /// <summary>
    /// Ends a period of a run that rebalances, from a <c>received</c> delivery for each of <see cref="TsoState.Delivering"/>.
    /// If one deviates and none is wanting, the TSO solves again with every DSO's units fixed.
    /// </summary>
    public static IReadOnlyList<Event> Settle(
        TsoState state, IReadOnlyList<Event> arrivals, CancellationToken cancellation, Action<string>? warn = null)
    {
        var (settled, started) = (new Settled(), Stopwatch.GetTimestamp());
        DeliveryData[] deliveries = [.. arrivals.Select(fact => fact.Received.Message.Delivery)];
        if (deliveries.Any(delivery => delivery.Deviates) && deliveries.All(delivery => delivery.Point is not null))
        {
            PlacedOffer[] placed = [.. state.Delivering.Select(place => state.Connections[place])
                .Zip(deliveries, (at, delivery) => new PlacedOffer(at.Dso, at.PccBus, delivery.ToModel().AsOffer()))];
            var result = Guarded.Solve(
                () => Clearing.Solve(state.GridAt(state.Period), placed, "The TSO's rebalancing", cancellation),
                cause => new ClearingResult(new Failure(cause, null, []), [], null, 0),
                warn);
            settled.Failure = result.Failure?.ToData(FailureKind.Rebalancing, Streams.TsoName);
            settled.Rebalanced = result.Failure is null ? ToData(result, Stopwatch.GetElapsedTime(started).TotalSeconds) : null;
        }

        return [.. arrivals, new Event { Period = state.Period, Settled = settled }];
    }

    private static TsoTurn TurnOf(
        TsoState state, TsoFallback assumed, IReadOnlyList<Event> arrivals, CancellationToken cancellation)
    {
        var messages = state.Awaited.Zip(arrivals)
            .Where(pair => pair.Second.Received is not null)
            .Select(pair => new DsoMessage(pair.Second.Received.Message, pair.First, state.Connections[pair.First].PccBus)
            {
                LastSetpoint = state.LastSetpoint(pair.First) is { } sent
                    ? new ClearedSetpoint(sent.Point.ToModel(), new NodalPrice(sent.PricePerMwh, sent.PricePerMvarh))
                    : null,
            });
        var (now, last) = (state.Now, state.Periods.GetValueOrDefault(state.Period - 1));
        return new TsoTurn(assumed.Loaded(), [.. messages])
        {
            Period = state.Period,
            Round = now.Round,
            Memory = [.. now.Round > 0 ? now.Memory : last?.Cleared is null ? [] : last.Memory],
            Cancellation = cancellation,
        };
    }

    /// <summary>A side that leaves a DSO without an answer, or never ends, must fail its period and not hang the run.</summary>
    private static TsoMove Checked(TsoMove move, TsoTurn turn)
    {
        var answered = move.Answers?.Count ?? (move.Result is { Failure: null } result ? result.Setpoints.Count : (int?)null);
        ArgumentNullException.ThrowIfNull(move.Memory);
        return answered is { } count && count != turn.Messages.Count
            ? throw new InvalidOperationException($"The TSO's side answered {count} of {turn.Messages.Count} messages.")
            : move.Answers is not null && turn.Round + 1 >= Scheme.MaxRounds
                ? TsoMove.GiveUp() with { Residuals = move.Residuals }
                : move;
    }

    private static IEnumerable<Exchange> Payloads(TsoMove move) =>
        move.Answers?.Select(signal => new Exchange { Signal = signal })
        ?? move.Result?.Setpoints.Select(
            at => new Exchange { Setpoint = SetpointData.At(at.Point.ToData(), at.Price.PerMwh, at.Price.PerMvarh) })
        ?? [];

    private static Event End(TsoTurn turn, TsoMove move, double seconds) => move.Result switch
    {
        { Failure: null } result => new() { Period = turn.Period, Cleared = ToData(result, seconds) },
        { Failure: { } why } =>
            new() { Period = turn.Period, ClearingFailed = why.ToData(FailureKind.Clearing, Streams.TsoName) },
        null => new() { Period = turn.Period, ClearingFailed = NotConverged(turn.Round + 1, move.Residuals) },
    };

    private static SolveFailure NotConverged(int rounds, Residuals? residuals)
    {
        var left = residuals switch
        {
            null => "",
            (var primal, double.NaN) => Invariant($": the residual is {primal:G3}"),
            var (primal, dual) => Invariant($": the primal residual is {primal:G3} and the dual residual {dual:G3}"),
        };
        return new Failure($"The operators did not agree in {rounds} round{(rounds == 1 ? "" : "s")}{left}.", null, [])
            .ToData(FailureKind.NotConverged, Streams.TsoName);
    }

    private static IEnumerable<Event> Disclosed(TsoState state, Grid grid)
    {
        if (state.Run.Centralized)
        {
            var last = state.Period == state.Run.FirstPeriod ? null : state.GridAt(state.Period - 1);
            var disclosure = Disclosures.Of(state.Period, Streams.TsoName, grid, last);
            yield return new Event { Period = state.Period, DisclosureSent = disclosure };
        }
    }

    private static Cleared ToData(ClearingResult result, double seconds)
    {
        var (generators, state, prices) = result.Transmission!;
        var cleared = new Cleared
        {
            VoltagePu = { state.VoltagePu },
            AngleDeg = { state.AngleDeg },
            PricePerMwh = { prices.Select(price => price.PerMwh) },
            PricePerMvarh = { prices.Select(price => price.PerMvarh) },
            FlowMva = { state.ToData().FlowMva },
            LossesMw = state.LossesMw,
            Limits = result.Transmission.Limits.ToData(),
            Iterations = result.Iterations,
            Seconds = seconds,
        };
        cleared.Add(generators);
        return cleared;
    }
}
