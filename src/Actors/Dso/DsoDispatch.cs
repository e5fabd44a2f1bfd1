using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers.Economic;
using FlexSim.Models.Operation;
using FlexSim.Models.Planning;

namespace FlexSim.Actors.Dso;

/// <summary>How a DSO ends a period, on the feeder as it really is. Each way gives the events of one write.</summary>
internal static class DsoDispatch
{
    /// <summary>Meets a setpoint, or comes as near to it as the feeder can. An assumed one leaves the feeder to itself.</summary>
    public static IReadOnlyList<Event> Follow(
        DsoState state, Exchange message, CancellationToken cancellation, Action<string>? warn = null)
    {
        var (feeder, setpoint) = (state.FeederAt(state.Period), message.Setpoint);
        if (setpoint.Assumed)
        {
            return RunAlone(state, feeder, message, warn);
        }

        var (result, dispatched) = (Solve(feeder), new Dispatched());
        var offered = state.Plan.CanErr() && state.ExpectedFeeder() is var expected && !AreAlike(expected, feeder)
            ? expected
            : null;
        var asOffered = new Lazy<DispatchResult>(() => offered is null ? result : Solve(offered));
        if (result.Status != DispatchStatus.Delivered)
        {
            // The forecast is to blame only for what the feeder could have done had it been right.
            var erred = asOffered.Value.Status == DispatchStatus.Delivered;
            var cause = (erred ? "Its forecast was wrong. " : "") + result.Cause;
            var kind = result.Status == DispatchStatus.Shortfall ? FailureKind.Shortfall : FailureKind.Dispatch;
            (dispatched.Deviation, dispatched.Failure) = erred && kind == FailureKind.Shortfall
                ? (cause, null)
                : ("", new FailureData { Kind = kind, Operator = state.Name, Cause = cause });
        }

        if (result.Status == DispatchStatus.Failed)
        {
            var failed = Finish(state, feeder, dispatched, null, []);
            DsoSolves.Diagnosed(failed[0], feeder, setpoint.VPu, cancellation, warn);
            return Framed(state, message, failed, null);
        }

        var (held, price) = (feeder.HeldAt(result.TapPositions), new NodalPrice(setpoint.PricePerMwh, setpoint.PricePerMvarh));
        (dispatched.Delivered, dispatched.State) = (result.Delivered.ToData(), result.State?.ToData());
        dispatched.Limits = Guarded.Solve(() => ShadowPrices.Of(held, result, price, cancellation), _ => [], warn).ToData();
        dispatched.OfferNote =
            Guarded.Solve(() => Surprise(state, setpoint, offered ?? feeder, asOffered, cancellation), _ => "", warn);
        var exchange = !state.Run.Rebalances ? null
            : Guarded.Solve(() => FixedExchange.Of(held, result.Outputs, setpoint.VPu)?.Exchange, _ => null, warn)
                ?? new FixedExchange(result.Delivered, setpoint.VPu, setpoint.VPu);
        return Framed(state, message, Finish(state, feeder, dispatched, result.Outputs, result.TapPositions), exchange?.ToData());

        DispatchResult Solve(Feeder which) => Guarded.Solve(
            () => Dispatch.Solve(which, setpoint.Point.ToModel(), cancellation),
            cause => new DispatchResult(DispatchStatus.Failed, default, [], double.NaN, null, cause),
            warn);
    }

    /// <summary>The fallback without a setpoint: no unit is dispatched, and the stores only drain.</summary>
    public static IReadOnlyList<Event> StandBy(DsoState state, FailureData why)
    {
        var finish = Finish(state, state.FeederAt(state.Period), new Dispatched { Failure = why }, null, []);
        return state.Answer?.Round >= 0 ? finish : [new Event { Period = state.Period, OfferWithheld = why }, .. finish];
    }

    /// <summary>
    /// Puts a setpoint before the events of its dispatch and, in a run that rebalances, the delivery after them.
    /// </summary>
    public static Event[] Framed(DsoState state, Exchange setpoint, Event[] finish, DeliveryData? delivery)
    {
        Event[] late = state.Answer?.Round >= 0 ? [] : [DsoSolves.Withheld(state, FailureKind.Deadline, "It was too late.")];
        Event[] facts = [.. late, DsoSolves.Received(state, setpoint), .. finish];
        if (!state.Run.Rebalances)
        {
            return facts;
        }

        delivery ??= new DeliveryData();
        (delivery.Deviates, delivery.Metered) = (finish[0].Dispatched.Deviation != "", setpoint.Setpoint.Assumed);
        var message = new Exchange { Period = state.Period, Dso = state.Name, Round = setpoint.Round + 1, Delivery = delivery };
        return [.. facts, new Event { Period = state.Period, Sent = state.Link.Up(message) }];
    }

    /// <summary>The units run as in the baseline, and the tap changers follow their own controllers.</summary>
    private static Event[] RunAlone(DsoState state, Feeder feeder, Exchange message, Action<string>? warn)
    {
        var (outputs, voltagePu) =
            (state.Plan.OwnOutputs(feeder, state.Period, state.Now.States, state.Run.StepHours), message.Setpoint.VPu);
        var layout = new TapLayout(feeder);
        var positions = layout.PositionsAt(TapController.Settle(layout, outputs, voltagePu, layout.Rest));
        var (held, dispatched) = (feeder.HeldAt(positions), new Dispatched());
        if (Guarded.Solve(() => FixedExchange.Of(held, outputs, voltagePu), _ => null, warn) is not var (exchange, flow))
        {
            dispatched.Failure = Failure(FailureKind.Dispatch, "Without coordination its feeder has no power flow solution.");
            return Framed(state, message, Finish(state, feeder, dispatched, null, []), null);
        }

        (dispatched.Delivered, dispatched.State, dispatched.Deviation) =
            (exchange.Point.ToData(), flow.ToData(), "It ran uncoordinated.");

        // Without the benchmark there is no audit to find this.
        if (!state.Run.Centralized
            && LimitCheck.Network(held.Grid, flow, state.Name, Audit.TolerancePu).MaxBy(limit => limit.ExcessPu) is { } worst)
        {
            dispatched.Failure = Failure(FailureKind.Audit, $"Without coordination its feeder breaks its {worst.Limit}.");
        }

        return Framed(state, message, Finish(state, feeder, dispatched, outputs, positions), exchange.ToData());

        FailureData Failure(FailureKind kind, string cause) => new() { Kind = kind, Operator = state.Name, Cause = cause };
    }

    private static Event[] Finish(
        DsoState state, Feeder feeder, Dispatched dispatched, IReadOnlyList<Power>? outputs, IReadOnlyList<int> tapPositions)
    {
        var period = state.Period;
        if (outputs is not null)
        {
            dispatched.Add(feeder.Units.Zip(outputs, (unit, output) => new CostedOutput(output, unit.OwnCostPerHour(output))));
            dispatched.WorthPerHour = feeder.WorthPerHour(outputs);
        }

        var after = state.Plan.Advance(period, state.Now.States, outputs, state.Run.StepHours);
        dispatched.States = (after with { TapPositions = outputs is null ? feeder.TapPositions : tapPositions }).ToData();
        var unmetMwh = state.Plan.UnmetMwh(period, state.Now.States, outputs, state.Run.StepHours);
        dispatched.UnmetMwh.Add(unmetMwh.Any(mwh => mwh > 0) ? unmetMwh : []);
        var done = new Event { Period = period, Dispatched = dispatched };
        if (!state.Run.Centralized)
        {
            return [done];
        }

        var last = period == state.Run.FirstPeriod ? null : state.FeederAt(period - 1);
        return [done, new Event { Period = period, DisclosureSent = Disclosures.Of(period, state.Name, feeder, last) }];
    }

    private static bool AreAlike(Feeder one, Feeder other) =>
        Disclosures.Of(0, "", one, null).Equals(Disclosures.Of(0, "", other, null));

    /// <summary>It judges the offer on the feeder that it was made for, so a forecast's error is not laid to the focus.</summary>
    private static string Surprise(
        DsoState state, SetpointData setpoint, Feeder offered, Lazy<DispatchResult> dispatch, CancellationToken cancellation) =>
        state is { Now.Prepared.Focused: true, Answer.Offer: { } offer, RecentSetpoints: [.., var last] }
            && dispatch.Value is { Status: not DispatchStatus.Failed } result
            ? new Focus(last.Terms)
                .Loss(setpoint.Terms, offered, offer.ToModel(), result.Delivered, result.CostPerHour, cancellation) ?? ""
            : "";
}
