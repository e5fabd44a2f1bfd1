using Akka.Actor;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;

namespace FlexSim.Actors.Dso;

/// <summary>A DSO. Asked to open a period again, it repeats what it has stored, so a lost message costs only time.</summary>
internal sealed class DsoActor : StreamActor<DsoState>
{
    private IActorRef switchboard = ActorRefs.Nobody;
    private Urgency? solving;

    public DsoActor(string stream, Workplace workplace)
        : base(stream, workplace, DsoRules.Start, DsoRules.Evolve)
    {
        Command<ToDso>(to => to.StoreMeasurement is not null, to => Measure(to.StoreMeasurement, Sender));
        Command<ToDso>(Handle);
        Command<OfferSolved>(offer => StoreResult(offer, () => switchboard.Tell(State.Answer)));
        Command<DispatchSolved>(dispatch => StoreResult(dispatch, () => Finished(dispatch.Period)));
    }

    private long Size => (long)State.Plan.Network.Grid.Buses.Count * (State.Plan.Units.Count + 1);

    public static Props Props(string stream, Workplace workplace) =>
        Akka.Actor.Props.Create(() => new DsoActor(stream, workplace));

    private void Handle(ToDso to)
    {
        switchboard = Sender;
        var (state, warn) = (State, (Action<string>)Workplace.Health.Warn);
        switch (to)
        {
            case { OpenPeriod: { } open } when HasReached(open.Period, state.Period):
                Open(open.Period, warn);
                break;
            case { Setpoint: { } setpoint }
                when setpoint.Period == state.Period && state.Round.Offer is not null && solving is null:
                solving = Urgency.Dispatch;
                Solve(
                    Urgency.Dispatch,
                    Size,
                    (_, stop) => new DispatchSolved(state.Period, DsoSolves.Follow(state, setpoint, stop, warn)));
                break;
            case { NoSetpoint: { } none } when none.Period == state.Period:
                CancelSolves();
                StoreResult(new DispatchSolved(none.Period, DsoSolves.StandBy(state, none.Failure)), () => Finished(none.Period));
                break;
            case { SendReport: { } wanted }:
                SendReport(wanted.Period, wanted.Whole);
                break;
        }
    }

    private void Open(int period, Action<string> warn)
    {
        var (state, method) = (State, Workplace.OfferMethod);
        if (period < state.Period)
        {
            switchboard.Tell(Done(state.Period - 1));
        }
        else if (solving is null && state.Answer is { } answer)
        {
            switchboard.Tell(answer);
        }
        else if (solving is null)
        {
            solving = Urgency.Offer;
            Solve(
                Urgency.Offer,
                Size,
                (threads, stop) => new OfferSolved(period, DsoSolves.Offer(state, method, threads, stop, warn)));
        }
    }

    private void StoreResult(object result, Action then)
    {
        if (DsoRules.Decide(State, result) is { Count: > 0 } facts)
        {
            solving = null;
            Store(facts, then);
        }
    }

    private void Finished(int period)
    {
        SendReport(period, whole: false);
        switchboard.Tell(Done(period));
    }

    private void SendReport(int period, bool whole)
    {
        if (DsoRules.ReportOf(State, period, whole) is { } report)
        {
            switchboard.Tell(report);
        }
    }

    private void Measure(StoreMeasurement measurement, IActorRef asker) =>
        Store(DsoRules.Decide(State, measurement), () => asker.Tell(new MeasurementStored()));
}
