using Akka.Actor;
using Akka.Persistence;
using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.SingleRound;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Input;

namespace FlexSim.Actors.Tests;

public sealed class DsoActorTests : ActorTest
{
    private readonly SmallRun run = new("run", periods: 80);

    [Fact]
    public async Task Duplicated_messages_add_no_event_and_no_solve()
    {
        await BeginAsync(run);
        var dso = Start(run.North);
        dso.Tell(Open(0));
        dso.Tell(Open(0));
        var offer = await ExpectMsgAsync<Exchange>();
        dso.Tell(Open(0));
        Assert.Equal(offer, await ExpectMsgAsync<Exchange>());

        dso.Tell(SetpointIn(offer));
        dso.Tell(SetpointIn(offer));
        await FishForMessageAsync<PeriodDone>(_ => true);
        dso.Tell(SetpointIn(offer));
        dso.Tell(Open(0));
        Assert.Equal(0, (await FishForMessageAsync<PeriodDone>(_ => true)).Period);

        Assert.Equal(1, Method.Calls);
        Assert.Equal(
            ["offer_prepared", "offer_sent", "setpoint_received", "dispatched", "disclosure_sent"],
            (await ReadAsync(run.North)).Select(fact => fact.Name));
    }

    [Fact]
    public async Task After_a_restart_it_repeats_its_offer_without_solving()
    {
        await BeginAsync(run);
        var dso = Start(run.North);
        dso.Tell(Open(0));
        var offer = await ExpectMsgAsync<Exchange>();
        await StopAsync(dso);

        Start(run.North).Tell(Open(0));

        Assert.Equal(offer, await ExpectMsgAsync<Exchange>());
        Assert.Equal(1, Method.Calls);
    }

    [Fact]
    public async Task An_unchanged_feeder_reuses_its_offer_across_a_restart_and_a_changed_one_does_not()
    {
        await BeginAsync(run);
        var (first, second) = (await RoundAsync(run.South, 0), await RoundAsync(run.South, 1));
        Assert.Equal((first.Offer, 1), (second.Offer, Method.Calls));

        (first, second) = (await RoundAsync(run.North, 0), await RoundAsync(run.North, 1));
        Assert.NotEqual(first.Offer, second.Offer);
        Assert.Equal(3, Method.Calls);
    }

    [Fact]
    public async Task A_setpoint_out_of_reach_is_a_shortfall()
    {
        await BeginAsync(run);
        var dso = Start(run.South);
        dso.Tell(Open(0));
        var box = (await ExpectMsgAsync<Exchange>()).Offer.ToModel();
        dso.Tell(SetpointAt(0, box.Center with { P = box.Max.P + 5 }));
        await FishForMessageAsync<PeriodDone>(_ => true);

        var dispatched = (await ReadAsync(run.South)).Single(fact => fact.Dispatched is not null).Dispatched;
        Assert.Equal((FailureKind.Shortfall, "south"), (dispatched.Failure.Kind, dispatched.Failure.Operator));
        Assert.InRange(dispatched.Delivered.PMw, box.Center.P, box.Max.P + 0.1);
    }

    [Fact]
    public async Task A_solver_that_throws_gives_a_failure_without_the_exceptions_text()
    {
        await BeginAsync(run);
        Method.Before = (_, _) => throw new InvalidOperationException("secret bus 17");
        Start(run.North).Tell(Open(0));

        var none = await ExpectMsgAsync<Exchange>();
        Assert.Equal("The solver failed unexpectedly (InvalidOperationException).", none.Absence.Cause);
    }

    [Fact]
    public async Task A_repeated_measurement_is_stored_once()
    {
        await BeginAsync(run);
        await RoundAsync(run.South, 0);
        foreach (var p in new[] { 1.0, 2.0 })
        {
            var dso = Start(run.South);
            dso.Tell(new ToDso { StoreMeasurement = new StoreMeasurement { Point = new PointData { PMw = p } } });
            await ExpectMsgAsync<MeasurementStored>();
            await StopAsync(dso);
        }

        Assert.Equal(1.0, (await ReadAsync(run.South)).Single(fact => fact.Measured is not null).Measured.PMw);
    }

    [Fact]
    public async Task A_snapshot_holds_a_few_periods_and_folds_to_the_state_of_the_whole_stream()
    {
        await BeginAsync(run);
        for (var period = 0; period < run.Info.Periods; period++)
        {
            await RoundAsync(run.South, period);
        }

        Assert.Equal(1, Method.Calls);
        var load = new LoadSnapshot(run.South, SnapshotSelectionCriteria.Latest, long.MaxValue);
        var loaded = (await Persistence.Instance.Apply(Sys).SnapshotStoreFor(null).Ask<LoadSnapshotResult>(load, Limit)).Snapshot;
        var snapshot = (Digest)loaded.Snapshot;
        Assert.InRange(snapshot.Events.Skip(1).DistinctBy(fact => fact.Period).Count(), 1, RunInfo.Memory + 1);

        var whole = (await ReadAsync(run.South)).Take((int)loaded.Metadata.SequenceNr - 1)
            .Aggregate(DsoRules.Start(run.FirstOf(run.South)), DsoRules.Evolve);
        var restored = snapshot.Events.Skip(1).Aggregate(DsoRules.Start(snapshot.Events[0]), DsoRules.Evolve);
        Assert.Equal((whole.Period, whole.Answer), (restored.Period, restored.Answer));
        foreach (var period in Enumerable.Range(whole.Period - 1 - RunInfo.BenchmarkLag, RunInfo.BenchmarkLag + 1))
        {
            Assert.Equal(
                DsoRules.ReportOf(whole, period, whole: true)!.ToString(),
                DsoRules.ReportOf(restored, period, whole: true)?.ToString());
        }
    }

    [Fact]
    public async Task An_altered_stream_stops_the_run()
    {
        await BeginAsync(run);
        await AppendAsync(run.North, Chain.Seal(Chain.Origin("another stream"), new Event { OfferWithheld = new FailureData() }));
        Start(run.North).Tell(Open(0));

        var fault = Assert.IsType<InputException>(await Workplace.Health.Fatal.WaitAsync(Limit));
        Assert.Contains("fails its checksum at event 2", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_stream_that_is_behind_the_clock_stops_the_run_instead_of_hanging_it()
    {
        await BeginAsync(run);
        Start(run.North).Tell(Open(2));

        Assert.Contains(
            "ends before period 0", (await Workplace.Health.Fatal.WaitAsync(Limit)).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(double.NaN, 1, 1)]
    [InlineData(1, 0, 1)]
    [InlineData(1, 1, 17)]
    public void A_malformed_offer_from_a_plugged_in_method_is_withheld(double coefficient, double scale, int power)
    {
        var offer = new Offer(default, new(1, 1, 1), default, new(scale, 1, 1))
        {
            Region = new([new Term(power, 0, 0, coefficient)]),
        };

        var facts = DsoSolves.Answer(DsoRules.Start(run.FirstOf(run.North)), new OfferingDso(new Fixed(offer)), null, 1, default);

        Assert.StartsWith("Its offer is malformed", Assert.Single(facts).OfferWithheld.Cause, StringComparison.Ordinal);
    }

    private static ToDso Open(int period) => new() { OpenPeriod = new OpenPeriod { Period = period } };

    private static ToDso SetpointIn(Exchange offer) => SetpointAt(offer.Period, offer.Offer.ToModel().Center);

    private static ToDso SetpointAt(int period, PccPoint point) =>
        new() { Exchange = new Exchange { Period = period, Setpoint = SetpointData.At(point.ToData(), 0, 0) } };

    private IActorRef Start(string stream) => Sys.ActorOf(DsoActor.Props(stream, Workplace));

    /// <summary>One period, by an actor that lives for it alone.</summary>
    private async Task<Exchange> RoundAsync(string stream, int period)
    {
        var dso = Start(stream);
        dso.Tell(Open(period));
        var offer = await ExpectMsgAsync<Exchange>();
        dso.Tell(SetpointIn(offer));
        await FishForMessageAsync<PeriodDone>(_ => true);
        await StopAsync(dso);
        return offer;
    }

    private sealed class Fixed(Offer offer) : IOfferMethod
    {
        public Offer? MakeOffer(Models.Grids.Feeder feeder, int seed, CancellationToken cancellation) => offer;
    }
}
