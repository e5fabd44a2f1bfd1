using Akka.Actor;
using Akka.Persistence;
using FlexSim.Actors.Clock;
using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Wiring;

namespace FlexSim.Actors.Tests;

/// <summary>All four kinds of actor together.</summary>
public sealed class RoundTests : ActorTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [InlineData(false, true)]
    public async Task Lost_and_doubled_messages_and_restarts_leave_the_same_log(bool inSeveralRounds, bool planning = false)
    {
        PluggedIn = inSeveralRounds ? Countdown.Scheme : null;
        var outlook = planning ? new OutlookSettingsData { Horizon = 3, Every = 2 } : null;
        var clean = await BeginAsync(new SmallRun("clean", periods: 4) { Info = { Outlook = outlook } });
        await DriveAsync(clean, Start(clean, null), 0..5);
        var rough = await BeginAsync(new SmallRun("rough", periods: 4) { Info = { Outlook = outlook } });
        var network = Sys.ActorOf(Props.Create(() => new RoughNetwork(Workplace, 5)));
        foreach (var periods in new[] { 0..1, 1..3, 3..4, 4..5 })
        {
            var switchboard = Start(rough, network);
            await DriveAsync(rough, switchboard, periods);
            await StopAsync(switchboard);
        }

        foreach (var stream in new Func<SmallRun, string>[]
        {
            run => run.North,
            run => run.South,
            run => run.Tso,
            run => run.Central,
        })
        {
            Assert.Equal(await ReadAsync(stream(clean)), await ReadAsync(stream(rough)));
        }

        var benchmarks = await ReadAsync(rough.Central);
        Assert.Equal([0, 1, 2, 3], benchmarks.Select(fact => fact.Period));
        Assert.All(
            benchmarks, fact => Assert.Equal((null, null), (fact.Benchmarked.Audit.Failure, fact.Benchmarked.Optimum.Failure)));
        Assert.Equal(4, (await ReadAsync(rough.Clock))[^1].RunFinished.Heads.Count);
    }

    [Fact]
    public async Task A_snapshot_keeps_the_standing_plan_however_old_it_is()
    {
        PluggedIn = Countdown.Scheme;
        var run = await BeginAsync(new SmallRun("long", periods: 40) { Info = { Outlook = new() { Horizon = 40, Every = 40 } } });
        await DriveAsync(run, Start(run, null), 0..40);

        var load = new LoadSnapshot(run.North, SnapshotSelectionCriteria.Latest, long.MaxValue);
        var loaded = await Persistence.Instance.Apply(Sys).SnapshotStoreFor(null).Ask<LoadSnapshotResult>(load, Limit);
        var facts = ((Digest)loaded.Snapshot.Snapshot).Events;
        var restored = facts.Skip(1).Aggregate(DsoRules.Start(facts[0]), DsoRules.Evolve);

        Assert.True(restored.Period > 2 * RunInfo.Memory && restored.Schedule!.Covers(restored.Period));
    }

    [Fact]
    public async Task A_DSO_that_misses_the_deadline_is_named_and_its_solve_is_cancelled()
    {
        var run = await BeginAsync(new SmallRun("late", periods: 1) { DeadlineMs = 50 });
        Method.Before = (_, cancellation) =>
        {
            cancellation.WaitHandle.WaitOne();
            cancellation.ThrowIfCancellationRequested();
        };

        await DriveAsync(run, Start(run, null), 0..2);

        Assert.Equal(
            [(FailureKind.Deadline, "north"), (FailureKind.Deadline, "south")],
            (await ReadAsync(run.Tso)).Select(fact => fact.OfferMissed).OfType<FailureData>()
                .Select(failure => (failure.Kind, failure.Operator)));
        var dispatched = (await ReadAsync(run.North)).Single(fact => fact.Dispatched is not null).Dispatched;
        Assert.Equal((null, 15.0), (dispatched.Delivered, dispatched.States.StoredMwh[^1]));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void A_period_opens_only_while_the_benchmark_is_at_most_two_behind(int benchmarked, bool opens)
    {
        var state = new ClockState(new SmallRun("run", periods: 9).Info, ["north"], Period: 5);

        Assert.Equal(
            opens, ClockRules.Decide(state, new Advance(5, 4, benchmarked, 0, [])).Any(fact => fact.PeriodOpened is not null));
    }

    private static async Task DriveAsync(SmallRun run, IActorRef switchboard, Range periods)
    {
        using var limit = new CancellationTokenSource(Limit);
        for (var period = periods.Start.Value; period < periods.End.Value;)
        {
            try
            {
                await switchboard.Ask<ClockState>(
                    new ToStream(run.Clock, new RunPeriod(period, () => 0)), TimeSpan.FromMilliseconds(50), limit.Token);
                period++;
            }
            catch (AskTimeoutException)
            {
                // Asking again is what makes the clock remind the operators.
            }
        }
    }

    private IActorRef Start(SmallRun run, IActorRef? network)
    {
        Action<object, IActorRef> ignore = (_, _) => { };
        return Sys.ActorOf(Props.Create(() => new Switchboard(run.Info.RunId, Workplace, network, ignore, null)));
    }

    /// <summary>
    /// Stands between the switchboard and the DSOs: it loses and doubles messages both ways, and stops a DSO that has spoken.
    /// </summary>
    private sealed class RoughNetwork : ReceiveActor
    {
        public RoughNetwork(Workplace workplace, int seed)
        {
            var (random, dsos, switchboard) =
                (new Random(seed), new Dictionary<string, IActorRef>(), ActorRefs.Nobody as IActorRef);
            Receive<ToDso>(to =>
            {
                switchboard = Sender;
                if (!dsos.TryGetValue(to.Stream, out var dso))
                {
                    dsos[to.Stream] = dso = Context.Watch(Context.ActorOf(DsoActor.Props(to.Stream, workplace)));
                }

                Pass(dso, to);
            });
            Receive<Terminated>(ended => dsos.Remove(dsos.Single(dso => dso.Value.Equals(ended.ActorRef)).Key));
            ReceiveAny(answer =>
            {
                Pass(switchboard, answer);
                if (answer is not PeriodDone && random.Next(3) == 0)
                {
                    Sender.Tell(PoisonPill.Instance);
                }
            });

            void Pass(IActorRef receiver, object message)
            {
                for (var copies = random.Next(3); copies > 0; copies--)
                {
                    receiver.Tell(message, Self);
                }
            }
        }
    }
}
