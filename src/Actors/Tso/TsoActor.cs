using Akka.Actor;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;

namespace FlexSim.Actors.Tso;

/// <summary>
/// The TSO. It gathers offers in memory, since each is in its sender's stream and comes again until it is answered, and stores
/// them together with their clearing.
/// </summary>
internal sealed class TsoActor : StreamActor<TsoState>, IWithTimers
{
    private readonly IActorRef switchboard;
    private readonly Dictionary<int, Event> answers = [];
    private Dictionary<string, int>? places;
    private bool clearing;

    /// <summary>Under a deadline, the clearing must not wait for a thread behind the very offers that are late.</summary>
    private SolverPool? ownThread;

    public TsoActor(string stream, Workplace workplace, IActorRef switchboard)
        : base(stream, workplace, TsoRules.Start, TsoRules.Evolve)
    {
        this.switchboard = switchboard;
        Command<OpenPeriod>(open => Open(open.Period));
        Command<OfferMessage>(offer => Gather(offer.Dso, new Event { Period = offer.Period, OfferReceived = offer }));
        Command<NoOffer>(none => Gather(none.Failure.Operator, new Event { Period = none.Period, OfferMissed = none.Failure }));
        Command<DeadlinePassed>(passed => ClearIf(passed.Period == State.Period));
        Command<ClearingSolved>(solved => Store(TsoRules.Decide(State, solved), () => Publish(solved.Period)));
        Command<SendReport>(wanted => SendReport(wanted.Period, wanted.Whole));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override bool Matters(Event fact) => fact.OfferReceived is null;

    protected override void PostStop()
    {
        base.PostStop();
        ownThread?.Dispose();
    }

    private void Open(int period)
    {
        if (!HasReached(period, State.Period))
        {
            return;
        }

        if (period < State.Period)
        {
            switchboard.Tell(Done(State.Period - 1));
            return;
        }

        if (State.Deadline is { } deadline && !Timers.IsTimerActive(period))
        {
            ownThread ??= new SolverPool(threads: 1);
            Timers.StartSingleTimer(period, new DeadlinePassed(period), deadline);
        }

        ClearIf(answers.Count == State.Connections.Count);
    }

    private void Gather(string dso, Event answer)
    {
        places ??= State.Connections.Index().ToDictionary(connection => connection.Item.Dso, connection => connection.Index);
        if (answer.Period == State.Period && !clearing)
        {
            answers.TryAdd(places[dso], answer);
            ClearIf(answers.Count == State.Connections.Count);
        }
        else if (answer.Period == State.Period - 1 && State.Rounds.ContainsKey(answer.Period))
        {
            switchboard.Tell(TsoRules.AnswerTo(State, answer.Period, places[dso]));
        }
    }

    private void ClearIf(bool due)
    {
        if (due && !clearing)
        {
            clearing = true;
            var (state, warn) = (State, (Action<string>)Workplace.Health.Warn);
            Event[] inOrder =
                [.. state.Connections.Select((connection, place) => answers.GetValueOrDefault(place) ?? Late(connection.Dso))];
            Solve(
                Urgency.Clearing,
                0,
                (_, stop) => new ClearingSolved(state.Period, TsoSolves.Clear(state, inOrder, stop, warn)),
                ownThread);
        }
    }

    private Event Late(string dso) => new()
    {
        Period = State.Period,
        OfferMissed = new FailureData { Kind = FailureKind.Deadline, Operator = dso, Cause = "Its offer missed the deadline." },
    };

    private void Publish(int period)
    {
        clearing = false;
        answers.Clear();
        Timers.Cancel(period);
        for (var dso = 0; dso < State.Connections.Count; dso++)
        {
            switchboard.Tell(TsoRules.AnswerTo(State, period, dso));
        }

        SendReport(period, whole: false);
        switchboard.Tell(Done(period));
    }

    private void SendReport(int period, bool whole)
    {
        if (TsoRules.ReportOf(State, period, whole) is { } report)
        {
            switchboard.Tell(report);
        }
    }

    private sealed record DeadlinePassed(int Period);
}
