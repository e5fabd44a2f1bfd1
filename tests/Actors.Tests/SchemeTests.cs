using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes;
using FlexSim.Actors.Tso;
using FlexSim.Actors.Wiring;

namespace FlexSim.Actors.Tests;

/// <summary>What FlexSim makes of the moves of a scheme's sides, the faulty ones too.</summary>
public sealed class SchemeTests
{
    private static readonly Dsos Ones = new(_ => DsoMove.Send(1));

    private readonly SmallRun run = new("run", periods: 2);

    [Fact]
    public void Each_side_hears_the_other_and_keeps_its_memory_into_the_next_period()
    {
        var first = Play(Countdown.Scheme);
        var second = DirectPlay.Period(Countdown.Scheme, first.Tso, first.Dsos, default);

        // North sends 1, 4 and an offer with 16 in mind; south 1, 5 and 18. The TSO's sums are 2 and 11, then 11 + 17 + 19.
        Assert.Equal([2, 3, 11, 12], Signals(first.TsoFacts));
        Assert.Equal([47, 48], Signals(second.TsoFacts).Take(2));
        Assert.All(first.Dsos, dso => Assert.Null(dso.Periods[0].Dispatched!.Failure));

        static IEnumerable<double> Signals(IEnumerable<Event> facts) =>
            facts.SelectMany(fact => fact.Sent?.Message.Signal?.Values ?? []);
    }

    [Fact]
    public void A_DSO_that_drops_out_midway_stands_by_and_forgets_and_the_others_go_on()
    {
        var quitting = new Dsos(
            turn => turn is { Name: "north", Period: 0, Round: 1 } ? DsoMove.Withhold("No.") : Countdown.Scheme.Dso.Answer(turn));

        var (_, facts, dsos) = Play(Countdown.Scheme with { Dso = quitting });

        Assert.Equal(FailureKind.NoRegion, dsos[0].Periods[0].Dispatched!.Failure.Kind);
        Assert.Equal("south", Assert.Single(facts, fact => fact.Name == "setpoint_sent").Sent.Message.Dso);
        Assert.Equal([1], DirectPlay.Open(dsos[0], quitting, 1, default).Answer!.Signal.Values);
    }

    [Fact]
    public void A_side_that_gives_up_ends_the_period_with_its_residuals()
    {
        var (_, facts, dsos) = Play(new Scheme("test", Ones, new Tsos(_ => TsoMove.GiveUp() with { Residuals = new(0.5, 20) })));

        Assert.Equal(
            "The operators did not agree in 1 round: the primal residual is 0.5 and the dual residual 20.",
            FailureIn(facts).Cause);
        Assert.All(dsos, dso => Assert.Equal(FailureKind.NotConverged, dso.Periods[0].Dispatched!.Failure.Kind));
    }

    [Fact]
    public void A_side_that_never_ends_is_stopped()
    {
        var endless = new Tsos(turn => TsoMove.Ask(turn.Messages.Select(message => message.Signal)));

        var failure = FailureIn(Play(new Scheme("test", Ones, endless)).TsoFacts);

        Assert.Equal((FailureKind.NotConverged, "The operators did not agree in 10000 rounds."), (failure.Kind, failure.Cause));
    }

    [Fact]
    public void A_faulty_move_fails_its_period_instead_of_hanging_it()
    {
        Func<TsoTurn, TsoMove>[] faults =
        [
            _ => null!,
            _ => TsoMove.Ask([[1]]),
            _ => TsoMove.Ask([[1], [double.NaN]]),
            turn => TsoMove.Settle(turn.Clear([])),
        ];
        Assert.All(faults, fault =>
            Assert.Equal(FailureKind.Clearing, FailureIn(Play(new Scheme("test", Ones, new Tsos(fault))).TsoFacts).Kind));

        var played = Play(Countdown.Scheme with { Dso = new Dsos(_ => null!) });
        Assert.All(played.Dsos, dso => Assert.Equal(FailureKind.NoRegion, dso.Periods[0].Dispatched!.Failure.Kind));
    }

    private static FailureData FailureIn(IEnumerable<Event> facts) =>
        facts.Single(fact => fact.ClearingFailed is not null).ClearingFailed.Failure;

    private (TsoState Tso, IReadOnlyList<Event> TsoFacts, DsoState[] Dsos) Play(Scheme scheme) => DirectPlay.Period(
        scheme,
        TsoRules.Start(run.FirstOf(run.Tso)),
        [DsoRules.Start(run.FirstOf(run.North)), DsoRules.Start(run.FirstOf(run.South))],
        default);

    private sealed class Dsos(Func<DsoTurn, DsoMove> answer) : IDsoSide
    {
        public DsoMove Answer(DsoTurn turn) => answer(turn);
    }

    private sealed class Tsos(Func<TsoTurn, TsoMove> answer) : ITsoSide
    {
        public TsoMove Answer(TsoTurn turn) => answer(turn);
    }
}
