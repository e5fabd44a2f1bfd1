using Akka.Actor;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;

namespace FlexSim.Actors.Clock;

/// <summary>Asks for the <see cref="ClockState"/>.</summary>
internal sealed record ReadClock;

/// <summary>
/// Asks the clock to run a period, or with the one after the last to end the run. The <see cref="ClockState"/> answers once
/// that is stored. Each repetition makes the clock remind the operators that it still waits for.
/// </summary>
internal sealed record RunPeriod(int Period, Func<double> Seconds);

/// <summary>The clock. Its reminders are what delivers every message of a period at least once.</summary>
internal sealed class ClockActor : StreamActor<ClockState>
{
    private readonly IActorRef switchboard;

    /// <summary>The operators that have stored the period that the clock waits for, by stream.</summary>
    private readonly Dictionary<string, StreamHead> done = [];
    private PeriodDone? benchmark;
    private (RunPeriod Request, IActorRef Host)? wanted;

    public ClockActor(string stream, Workplace workplace, IActorRef switchboard)
        : base(stream, workplace, ClockRules.Start, ClockRules.Evolve)
    {
        this.switchboard = switchboard;
        Command<ReadClock>(_ => Sender.Tell(State));
        Command<RunPeriod>(request =>
        {
            wanted = (request, Sender);
            Step(remind: true);
        });
        Command<PeriodDone>(answer =>
        {
            Note(answer);
            Step(remind: false);
        });
    }

    /// <summary>The last period that was opened.</summary>
    private int Opened => State.IsOpen ? State.Period : State.Period - 1;

    private void Note(PeriodDone answer)
    {
        var stream = answer.Head.Stream;
        Require(answer.Period <= Opened, $"ends at period {Opened}, but {stream} has reached period {answer.Period}");
        if (stream == Streams.Central(State.Run.RunId))
        {
            Require(answer.Period >= Opened - 1 - RunInfo.BenchmarkLag, $"ends before period {answer.Period + 1}", stream);
            benchmark = answer;
        }
        else if (answer.Period == Opened)
        {
            done[stream] = answer.Head;
        }
    }

    private void Step(bool remind)
    {
        if (wanted is not var (request, host))
        {
            return;
        }

        if (request.Period < State.Period || State.IsFinished)
        {
            wanted = null;
            host.Tell(State);
            return;
        }

        var heads = done.Values.Append(benchmark?.Head).OfType<StreamHead>().OrderBy(head => head.Stream, StringComparer.Ordinal);
        var operatorsDone = done.Count > State.Dsos.Count ? Opened : int.MinValue;
        var advance = new Advance(
            request.Period, operatorsDone, benchmark?.Period ?? State.Run.FirstPeriod - 1, request.Seconds(), heads);
        if (ClockRules.Decide(State, advance) is { Count: > 0 } facts)
        {
            Store(facts, () =>
            {
                if (State.IsOpen)
                {
                    done.Clear();
                }

                Step(remind: true);
            });
        }
        else if (remind)
        {
            Remind();
        }
    }

    private void Remind()
    {
        var runId = State.Run.RunId;
        if (State.Run.Centralized)
        {
            switchboard.Tell(new ToStream(Streams.Central(runId), new OpenPeriod { Period = State.Period - 1 }));
        }

        if (!State.IsOpen && State.Period < State.Run.Periods)
        {
            return;
        }

        var open = new OpenPeriod { Period = Opened };
        if (!done.ContainsKey(Streams.Tso(runId)))
        {
            switchboard.Tell(new ToStream(Streams.Tso(runId), open));
        }

        var dsos = State.Dsos.Select(name => Streams.Dso(runId, name)).Index();
        foreach (var (index, stream) in dsos.Where(dso => !done.ContainsKey(dso.Item)))
        {
            switchboard.Tell(new ToDso { Stream = stream, Index = index, OpenPeriod = open });
        }
    }
}
