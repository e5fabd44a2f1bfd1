using Akka.Actor;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Tso;
using FlexSim.Models.Flexibility;

namespace FlexSim.Actors.Tests;

public sealed class TsoActorTests : ActorTest
{
    [Fact]
    public async Task The_order_and_repetition_of_offers_change_nothing()
    {
        List<List<Event>> streams = [];
        foreach (var order in new[] { new[] { "north", "south" }, ["south", "south", "north", "north"] })
        {
            var run = await BeginAsync(new SmallRun($"run{order.Length}", periods: 1));
            var tso = Start(run);
            Array.ForEach(order, dso => tso.Tell(OfferOf(dso)));
            await FishForMessageAsync<PeriodDone>(_ => true);
            streams.Add(await ReadAsync(run.Tso));
        }

        Assert.Equal(streams[0], streams[1]);

        // Power at 1 a MWh is cheaper than any generator's, so the TSO takes all of it.
        Assert.Equal(
            [2, 2],
            streams[0].Where(fact => fact.Sent is not null).Select(fact => Math.Round(fact.Sent.Message.Setpoint.PMw, 4)));
    }

    [Fact]
    public async Task After_a_restart_it_answers_a_repeated_offer_with_the_stored_setpoint()
    {
        var run = await BeginAsync(new SmallRun("run", periods: 2));
        var tso = Start(run);
        tso.Tell(OfferOf("north"));
        tso.Tell(OfferOf("south"));
        var setpoint = await ExpectMsgAsync<ToDso>();
        await FishForMessageAsync<PeriodDone>(_ => true);
        var stored = await ReadAsync(run.Tso);
        await StopAsync(tso);

        Start(run).Tell(OfferOf("north"));

        Assert.Equal(setpoint, await ExpectMsgAsync<ToDso>());
        Assert.Equal(stored, await ReadAsync(run.Tso));
    }

    [Fact]
    public async Task A_failed_clearing_keeps_its_details_from_the_DSOs()
    {
        var run = await BeginAsync(new SmallRun("run", periods: 1));
        var tso = Start(run);
        tso.Tell(OfferOf("north", leastMw: -5000));
        tso.Tell(OfferOf("south"));

        var told = (await ExpectMsgAsync<ToDso>()).Exchange.Absence;
        Assert.Equal(
            (FailureKind.Clearing, "tso", "The TSO could not clear the period."), (told.Kind, told.Operator, told.Cause));
        Assert.NotEmpty((await ReadAsync(run.Tso)).Single(fact => fact.ClearingFailed is not null).ClearingFailed.Violations);
    }

    [Fact]
    public async Task The_deadline_holds_in_a_later_round_too()
    {
        var run = await BeginAsync(new SmallRun("run", periods: 1) { DeadlineMs = 50 });
        PluggedIn = Countdown.Scheme;
        var tso = Start(run);
        tso.Tell(new Exchange { Dso = "north", Signal = new SignalData() });
        tso.Tell(new Exchange { Dso = "south", Signal = new SignalData() });

        var told = await FishForMessageAsync<ToDso>(to => to.Exchange.Absence is not null);

        Assert.Equal("Its message of round 1 missed the deadline.", told.Exchange.Absence.Cause);
    }

    private static Exchange OfferOf(string dso, double leastMw = -1) => new()
    {
        Dso = dso,
        Offer = new Offer(new(leastMw, -1, 0.95), new(leastMw + 3, 1, 1.05), new(0, 0, 1), new(1, 1, 0.05))
        {
            CostTerms = new([new Term(1, 0, 0, 1)]),
        }.ToData(),
    };

    private IActorRef Start(SmallRun run) => Sys.ActorOf(Props.Create(() => new TsoActor(run.Tso, Workplace, TestActor)));
}
