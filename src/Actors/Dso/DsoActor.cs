using Akka.Actor;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;

namespace FlexSim.Actors.Dso;

/// <summary>A DSO. Asked to open a period again, it repeats what it has stored, so a lost message costs only time.</summary>
internal sealed class DsoActor : StreamActor<DsoState>
{
    private IActorRef switchboard = ActorRefs.Nobody;
    private bool solving, dispatching;

    public DsoActor(string stream, Workplace workplace)
        : base(stream, workplace, DsoRules.Start, DsoRules.Evolve)
    {
        Command<ToDso>(to => to.StoreMeasurement is not null, to => Measure(to.StoreMeasurement, Sender));
        Command<ToDso>(Handle);

        // An offer that was cancelled may still come, and must not get ahead of the dispatch that went on without it.
        Command<AnswerSolved>(_ => dispatching, _ => { });
        Command<AnswerSolved>(answer => StoreResult(answer, () => switchboard.Tell(State.Answer)));
        Command<DispatchSolved>(dispatch => StoreResult(dispatch, () => Finished(dispatch.Period)));
    }

    private long Size => (long)State.Plan.Network.Grid.Buses.Count * (State.Plan.Units.Count + 1);

    public static Props Props(string stream, Workplace workplace) =>
        Akka.Actor.Props.Create(() => new DsoActor(stream, workplace));

    private void Handle(ToDso to)
    {
        switchboard = Sender;
        switch (to)
        {
            case { OpenPeriod: { } open } when HasReached(open.Period, State.Period):
                Open(open.Period);
                break;
            case { Exchange: { } message } when message.Period == State.Period:
                Hear(message);
                break;
            case { Exchange.Setpoint: not null }:
                SendDelivery(to.Exchange.Period);
                break;
            case { SendReport: { } wanted }:
                SendReport(wanted.Period, wanted.Whole);
                break;
        }
    }

    private void Open(int period)
    {
        if (period < State.Period)
        {
            switchboard.Tell(Done(State.Period - 1));
        }
        else if (!solving && State.Answer is { } answer)
        {
            switchboard.Tell(answer);
        }
        else if (!solving)
        {
            Answer(null);
        }
    }

    private void Hear(Exchange message)
    {
        var state = State;
        if (message.Round == RunInfo.OutlookRound)
        {
            // With or without a plan, the period goes on. An answer that comes too early is asked for again.
            if (!solving && state.Answer?.Round == message.Round)
            {
                Answer(message);
            }
        }
        else if (message.Absence is { } why)
        {
            CancelSolves();
            StoreResult(new DispatchSolved(state.Period, DsoDispatch.StandBy(state, why)), () => Finished(state.Period));
        }
        else if (message.Setpoint is { Assumed: true } && !dispatching)
        {
            CancelSolves();
            Follow(message);
        }
        else if (solving || state.Answer is not { Absence: null } answer || answer.Round != message.Round)
        {
            // A repetition.
        }
        else if (message.Setpoint is null)
        {
            Answer(message);
        }
        else
        {
            Follow(message);
        }
    }

    private void Follow(Exchange setpoint)
    {
        var (state, outside, warn) = (State, Workplace.Outside, (Action<string>)Workplace.Health.Warn);
        solving = dispatching = true;
        if (state.IsExternal)
        {
            Await(async stop => new DispatchSolved(
                state.Period, OutsideSteps.Delivered(state, setpoint, await outside!.AskDeliveryAsync(setpoint, stop))));
            return;
        }

        Solve(Urgency.Dispatch, Size, (_, stop) =>
            new DispatchSolved(state.Period, DsoDispatch.Follow(state, setpoint, stop, warn)));
    }

    private void Answer(Exchange? signal)
    {
        var (state, side, warn) = (State, Workplace.SchemeOf(State.Run).Dso, (Action<string>)Workplace.Health.Warn);
        solving = true;
        if (state.IsExternal)
        {
            var outside = Workplace.Outside!;
            Await(async stop => new AnswerSolved(state.Period, signal?.Round, OutsideSteps.Unasked(state, signal)
                ?? OutsideSteps.Offered(state, signal, await outside.AskOfferAsync(state.Name, state.Period, stop))));
            return;
        }

        Solve(
            signal?.Round >= 0 ? Urgency.LaterRound
                : signal is null && state.Run.HoldsOutlook(state.Period) ? Urgency.Outlook
                : Urgency.Offer,
            Size,
            (threads, stop) =>
                new AnswerSolved(state.Period, signal?.Round, DsoSolves.Answer(state, side, signal, threads, stop, warn)));
    }

    private void StoreResult(object result, Action then)
    {
        if (DsoRules.Decide(State, result) is { Count: > 0 } facts)
        {
            solving = dispatching = false;
            Store(facts, then);
        }
    }

    private void Finished(int period)
    {
        SendDelivery(period);
        SendReport(period, whole: false);
        switchboard.Tell(Done(period));
    }

    private void SendDelivery(int period)
    {
        if (State.Periods.GetValueOrDefault(period)?.Delivery is { } delivery)
        {
            switchboard.Tell(delivery);
        }
    }

    private void SendReport(int period, bool whole)
    {
        if (DsoRules.ReportOf(State, period, whole) is { } report)
        {
            switchboard.Tell(report);
        }
    }

    /// <summary>A step that is under way has started from the DSO's own figures, so it is too late to feed others back.</summary>
    private void Measure(StoreMeasurement measurement, IActorRef asker) => Store(
        DsoRules.Decide(
            State, solving ? new StoreMeasurement { Period = measurement.Period, Point = measurement.Point } : measurement),
        () => asker.Tell(new MeasurementStored()));
}
