using System.Diagnostics;
using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Actors.Tso;
using FlexSim.Actors.Wiring;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Models.Planning;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Studies;

/// <summary>
/// A scenario's first period, ready to be played under one set of costs after another. Each DSO's first answer, which for the
/// single round is its offer, is made once.
/// </summary>
internal sealed class Experiment
{
    private readonly Scenario scenario;
    private readonly Vary vary;
    private readonly Scheme scheme;
    private readonly RunInfo run;
    private readonly DsoState[] opened;

    public Experiment(Scenario scenario, Vary vary, int threads, CancellationToken cancellation)
    {
        (this.scenario, this.vary, scheme, Grid) = (scenario, vary, SchemeCatalog.Make(scenario.Scheme), scenario.Tso.GridAt(0));

        // With the scenario's seed, the offers are those of a run's first period.
        run = new RunInfo { Seed = scenario.Seed, StepMs = (long)Math.Round(scenario.Time.Step.TotalMilliseconds), Periods = 1 };
        Feeders =
        [
            .. scenario.Dsos.Select(dso =>
                new PlacedFeeder(dso.Name, dso.PccBus, dso.Plan.FeederAt(0, dso.Plan.InitialStates, scenario.Time.StepHours))),
        ];
        (opened, OfferSeconds) = Timed(() =>
            Feeders.Select((placed, k) => DirectPlay.Open(DsoOf(k, placed.Feeder), scheme.Dso, threads, cancellation)).ToArray());
    }

    public Grid Grid { get; }

    public IReadOnlyList<PlacedFeeder> Feeders { get; }

    public double OfferSeconds { get; }

    /// <summary>Plays the scheme, audits and compares. Several threads may play at once.</summary>
    public DrawResult Play(int draw, CancellationToken cancellation)
    {
        if (opened.Select(dso => dso.Answer!.Absence).FirstOrDefault(why => why is not null) is { } lacking)
        {
            return Failed(new DrawResult(draw, ""), lacking);
        }

        var costs = new CostDraw(scenario.Seed, draw);
        var grid = costs.Apply(Grid);
        var feeders = vary == Vary.Tso
            ? Feeders
            : [.. Feeders.Select(placed => placed with { Feeder = costs.Apply(placed.Dso, placed.Feeder) })];
        var (dsos, refitSeconds) =
            Timed(() => vary == Vary.Tso ? opened : [.. feeders.Select((placed, k) => Reopen(k, placed.Feeder, cancellation))]);

        // The TSO's problem and the centralized one are both built anew, start flat and use the same options.
        var timed = new TimedTso(scheme.Tso);
        var played = DirectPlay.Period(scheme with { Tso = timed }, TsoOf(grid), dsos, cancellation);
        var (central, centralSeconds) =
            TimedAlone(() => Centralized.Solve(grid, feeders, start: null, cancellation), cancellation);
        var row = new DrawResult(draw, DrawResult.Ok)
        {
            CentralizedCost = central.CostPerHour * scenario.Time.StepHours,
            ClearingSeconds = timed.Seconds,
            CentralizedSeconds = centralSeconds,
            RefitSeconds = vary == Vary.Tso ? 0 : refitSeconds,
            ClearingIterations = timed.Iterations,
            CentralizedIterations = central.Iterations,
            Rounds = timed.Rounds,
            Cause = central.Failure?.Detail ?? "",
        };
        var dispatches = Array.ConvertAll(played.Dsos, dso => dso.Periods[0].Dispatched!);
        return played.TsoFacts.FirstOrDefault(fact => fact.ClearingFailed is not null)?.ClearingFailed is { } failed
            ? row with { Status = Status.Of(failed.Failure), Cause = failed.Detail() }
            : Judge(row, grid, feeders, played.Tso.Periods[0].Cleared!, dispatches, central.WorthPerHour);
    }

    private static DrawResult Failed(DrawResult row, FailureData failure) =>
        row with { Status = Status.Of(failure), Cause = $"{failure.Operator}: {failure.Cause}" };

    private static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        return (work(), clock.Elapsed.TotalSeconds);
    }

    /// <summary>Holding IPOPT's lock keeps the wait for it out of the time.</summary>
    private static (T Result, double Seconds) TimedAlone<T>(Func<T> work, CancellationToken cancellation)
    {
        using (IpoptLock.Enter(cancellation))
        {
            return Timed(work);
        }
    }

    private DsoState DsoOf(int dso, Feeder feeder)
    {
        var entry = scenario.Dsos[dso];
        var plan = new DsoPlan(new GridPlan(feeder.Grid), [.. feeder.Units.Select(unit => new UnitPlan(unit))], entry.Plan.Offer)
        {
            Taps = feeder.Taps,
        };
        return DsoState.Before(run, entry.Name, plan, plan.InitialStates, period: 0);
    }

    private TsoState TsoOf(Grid grid) => new(
        run,
        new TsoPlan(new GridPlan(grid), []),
        [.. Feeders.Select(placed => new Connection { Dso = placed.Dso, PccBus = placed.PccBus })],
        Deadline: null,
        Period: 0);

    /// <summary>A DSO's first answer under other unit costs. An offer keeps its region.</summary>
    private DsoState Reopen(int dso, Feeder feeder, CancellationToken cancellation) => DirectPlay.Open(
        DsoOf(dso, feeder), opened[dso].Answer!.Offer is { } offer ? new Refitting(offer) : scheme.Dso, threads: 1, cancellation);

    private DrawResult Judge(
        DrawResult row, Grid grid, IReadOnlyList<PlacedFeeder> feeders, Cleared tso, Dispatched[] dsos,
        double centralWorthPerHour)
    {
        if (Array.Find(dsos, done => done.Failure is not null) is { } missed)
        {
            return Failed(row, missed.Failure);
        }

        var point = new OperatingPoint(
            tso.Outputs().Powers(), tso.VoltagePu, tso.AngleDeg, [.. dsos.Select(done => done.Outputs().Powers())])
        {
            TapPositions = [.. dsos.Select(done => done.States.ToModel().TapPositions)],
        };
        if (Audit.Check(grid, feeders, point).Failure is { } failure)
        {
            return row with { Status = Status.Of(new FailureData { Kind = FailureKind.Audit }), Cause = failure.Detail };
        }

        var cost = (tso.CostPerHour.Sum() + dsos.Sum(done => done.CostPerHour.Sum())) * scenario.Time.StepHours;
        var moreWorth = (dsos.Sum(done => done.WorthPerHour) - centralWorthPerHour) * scenario.Time.StepHours;
        var gapPercent = Comparison.GapPercent(cost, row.CentralizedCost, moreWorth);
        return row with { CoordinatedCost = cost, GapPercent = gapPercent ?? double.NaN };
    }

    private sealed class Refitting(OfferData offer) : IDsoSide
    {
        public DsoMove Answer(DsoTurn turn) => DsoMove.Send(
            OfferMaker.RefitCost(offer.ToModel(), turn.Feeder, turn.OfferSettings, turn.Seed, turn.Cancellation).ToData());
    }

    /// <summary>Adds up what a TSO's side spends over the rounds of one period.</summary>
    private sealed class TimedTso(ITsoSide side) : ITsoSide
    {
        public double Seconds { get; private set; }

        public int Iterations { get; private set; }

        public int Rounds { get; private set; }

        public TsoMove Answer(TsoTurn turn)
        {
            var (move, seconds) = TimedAlone(() => side.Answer(turn), turn.Cancellation);
            (Seconds, Iterations, Rounds) = (Seconds + seconds, Iterations + move.Iterations, Rounds + 1);
            return move;
        }
    }
}
