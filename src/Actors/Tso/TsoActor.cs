using Akka.Actor;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;

namespace FlexSim.Actors.Tso;

/// <summary>
/// The TSO. It gathers a round's messages in memory, since each is in its sender's stream and comes again until it is answered,
/// and stores them together with its answers.
/// </summary>
internal sealed class TsoActor : StreamActor<TsoState>, IWithTimers
{
    private const string DeadlineTimer = "deadline";

    private readonly IActorRef switchboard;
    private readonly Dictionary<int, Event> arrivals = [];
    private Dictionary<string, int>? places;
    private int? delivering;
    private bool solving;

    /// <summary>Under a deadline, the clearing must not wait for a thread behind the very offers that are late.</summary>
    private SolverPool? ownThread;

    public TsoActor(string stream, Workplace workplace, IActorRef switchboard)
        : base(stream, workplace, TsoRules.Start, TsoRules.Evolve)
    {
        this.switchboard = switchboard;
        Command<OpenPeriod>(open => Open(open.Period));
        Command<Exchange>(Gather);
        Command<DeadlinePassed>(passed => SolveIf(!Settling && passed == new DeadlinePassed(State.Period, State.Now.Round)));
        Command<RoundSolved>(solved =>
        {
            int[] awaited = Settling ? [] : [.. State.Addressed];
            Store(TsoRules.Decide(State, solved), () => Publish(solved.Period, awaited));
        });
        Command<SendReport>(wanted => SendReport(wanted.Period, wanted.Whole));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>Whether the period is cleared, and waits for its deliveries.</summary>
    private bool Settling => State.Now.Cleared is not null;

    private bool AllArrived => Settling
        ? arrivals.Count == (delivering ??= State.Delivering.Count())
        : arrivals.Count == State.Connections.Count - State.Now.Missed.Count;

    protected override bool Matters(Event fact) => fact.Received is null;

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

        // A DSO that has ended the period is no longer reminded by the clock, and repeats its delivery only for its setpoint.
        foreach (var place in Settling && !solving ? State.Delivering.Except(arrivals.Keys) : [])
        {
            switchboard.Tell(TsoRules.AnswerTo(State, period, place));
        }

        AwaitRound();
    }

    private void AwaitRound()
    {
        if (!Settling && State.Deadline is { } deadline && !Timers.IsTimerActive(DeadlineTimer))
        {
            ownThread ??= new SolverPool(threads: 1);
            Timers.StartSingleTimer(DeadlineTimer, new DeadlinePassed(State.Period, State.Now.Round), deadline);
        }

        SolveIf(AllArrived);
    }

    /// <summary>A message that it has answered before gets the stored answer again.</summary>
    private void Gather(Exchange message)
    {
        places ??= State.Connections.Index().ToDictionary(connection => connection.Item.Dso, connection => connection.Index);
        var (place, now) = (places[message.Dso], State.Now);
        if (message.Delivery is not null)
        {
            if (message.Period == State.Period && Settling && !solving)
            {
                arrivals[place] = new Event { Period = message.Period, Received = State.LinkOf(place).Up(message) };
                SolveIf(AllArrived);
            }
        }
        else if (message.Period == State.Period && !Settling && message.Round == now.Round
            && !now.Missed.ContainsKey(message.Dso))
        {
            if (!solving && !arrivals.ContainsKey(place))
            {
                arrivals[place] = TsoRules.Arrival(State, place, message);
                SolveIf(AllArrived);
            }
        }
        else if (message.Period >= State.Period - 1 && State.Periods.ContainsKey(message.Period)
            && TsoRules.HasAnswer(State, message.Period, place))
        {
            switchboard.Tell(TsoRules.AnswerTo(State, message.Period, place));
        }
    }

    private void SolveIf(bool due)
    {
        if (due && !solving)
        {
            solving = true;
            var (state, side, warn) = (State, Workplace.SchemeOf(State.Run).Tso, (Action<string>)Workplace.Health.Warn);
            var settling = Settling;
            Event[] inOrder = [.. (settling ? state.Delivering : state.Awaited)
                .Select(at => arrivals.GetValueOrDefault(at) ?? TsoRules.Late(state, at, "the deadline"))];
            Solve(
                Urgency.Clearing,
                0,
                (_, stop) => new RoundSolved(state.Period, state.Now.Round, settling
                    ? TsoSolves.Settle(state, inOrder, stop, warn)
                    : TsoSolves.Answer(state, side, inOrder, stop, warn)),
                ownThread);
        }
    }

    private void Publish(int period, int[] awaited)
    {
        (solving, delivering) = (false, null);
        arrivals.Clear();
        Timers.Cancel(DeadlineTimer);
        foreach (var place in awaited.Where(place => TsoRules.HasAnswer(State, period, place)))
        {
            switchboard.Tell(TsoRules.AnswerTo(State, period, place));
        }

        if (period == State.Period)
        {
            AwaitRound();
            return;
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

    private sealed record DeadlinePassed(int Period, int Round);
}
