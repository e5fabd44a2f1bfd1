using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Models;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Studies;

/// <summary>A scenario's first period with its offers made, ready to be played under one set of costs after another.</summary>
internal sealed class Experiment
{
    private readonly Scenario scenario;
    private readonly Vary vary;
    private readonly OfferResult[] offers;

    public Experiment(Scenario scenario, Vary vary, int threads, CancellationToken cancellation)
    {
        (this.scenario, this.vary, Grid) = (scenario, vary, scenario.Tso.GridAt(0));
        Feeders =
        [
            .. scenario.Dsos.Select(dso =>
                new PlacedFeeder(dso.Name, dso.PccBus, dso.Plan.FeederAt(0, dso.Plan.InitialStates, scenario.Time.StepHours))),
        ];
        var clock = Stopwatch.StartNew();
        offers = [.. Feeders.Select((placed, k) =>
            OfferMaker.Make(placed.Feeder, scenario.Dsos[k].Plan.Offer, SeedOf(placed), threads, cancellation))];
        OfferSeconds = clock.Elapsed.TotalSeconds;
    }

    public Grid Grid { get; }

    public IReadOnlyList<PlacedFeeder> Feeders { get; }

    public double OfferSeconds { get; }

    /// <summary>Clears, dispatches, audits and compares. Several threads may play at once.</summary>
    public DrawResult Play(int draw, CancellationToken cancellation)
    {
        if (Array.FindIndex(offers, made => made.Offer is null) is >= 0 and var lacking)
        {
            return Failed(new DrawResult(draw, ""), FailureKind.NoRegion, $"{Feeders[lacking].Dso}: {offers[lacking].Failure}");
        }

        var costs = new CostDraw(scenario.Seed, draw);
        var grid = costs.Apply(Grid);
        var feeders = vary == Vary.Tso
            ? Feeders
            : [.. Feeders.Select(placed => placed with { Feeder = costs.Apply(placed.Dso, placed.Feeder) })];
        var (placedOffers, refitSeconds) = Timed(() => feeders.Select((placed, k) => OfferOf(k, placed, cancellation)).ToArray());

        // Both are built anew, start flat and use the same options. Holding the lock keeps the wait for it out of their times.
        (ClearingResult Result, double Seconds) cleared;
        (CentralizedResult Result, double Seconds) central;
        using (IpoptLock.Enter(cancellation))
        {
            cleared = Timed(() => Clearing.Solve(grid, placedOffers, cancellation));
            central = Timed(() => Centralized.Solve(grid, feeders, start: null, cancellation));
        }

        var row = new DrawResult(draw, DrawResult.Ok)
        {
            CentralizedCost = central.Result.CostPerHour * scenario.Time.StepHours,
            ClearingSeconds = cleared.Seconds,
            CentralizedSeconds = central.Seconds,
            RefitSeconds = vary == Vary.Tso ? 0 : refitSeconds,
            ClearingIterations = cleared.Result.Iterations,
            CentralizedIterations = central.Result.Iterations,
            Cause = central.Result.Failure?.Detail ?? "",
        };
        return cleared.Result.Failure is { } failure
            ? Failed(row, FailureKind.Clearing, failure.Detail)
            : Deliver(row, grid, feeders, cleared.Result, cancellation);
    }

    private static DrawResult Failed(DrawResult row, FailureKind kind, string cause) =>
        row with { Status = Status.Of(new FailureData { Kind = kind }), Cause = cause };

    private static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        return (work(), clock.Elapsed.TotalSeconds);
    }

    private PlacedOffer OfferOf(int dso, PlacedFeeder placed, CancellationToken cancellation)
    {
        var (made, settings) = (offers[dso].Offer!, scenario.Dsos[dso].Plan.Offer);
        var offer = vary == Vary.Tso ? made : OfferMaker.RefitCost(made, placed.Feeder, settings, SeedOf(placed), cancellation);
        return new PlacedOffer(placed.Dso, placed.PccBus, offer);
    }

    private DrawResult Deliver(
        DrawResult row, Grid grid, IReadOnlyList<PlacedFeeder> feeders, ClearingResult cleared, CancellationToken cancellation)
    {
        List<DispatchResult> dispatches = [];
        foreach (var (placed, setpoint) in feeders.Zip(cleared.Setpoints))
        {
            dispatches.Add(Dispatch.Solve(placed.Feeder, setpoint.Point, cancellation));
            if (dispatches[^1] is { Status: not DispatchStatus.Delivered } missed)
            {
                return Failed(row, missed.Status == DispatchStatus.Shortfall ? FailureKind.Shortfall : FailureKind.Dispatch,
                    $"{placed.Dso}: {missed.Cause}");
            }
        }

        var tso = cleared.Transmission!;
        var point = new OperatingPoint(
            tso.Outputs, tso.State.VoltagePu, tso.State.AngleDeg, [.. dispatches.Select(dispatch => dispatch.Outputs)]);
        if (Audit.Check(grid, feeders, point).Failure is { } failure)
        {
            return Failed(row, FailureKind.Audit, failure.Detail);
        }

        var cost = (tso.CostPerHour + dispatches.Sum(dispatch => dispatch.CostPerHour)) * scenario.Time.StepHours;
        return row with { CoordinatedCost = cost, GapPercent = Comparison.GapPercent(cost, row.CentralizedCost) ?? double.NaN };
    }

    /// <summary>The seed that a run gives this DSO in its first period, so the offers are that run's.</summary>
    private int SeedOf(PlacedFeeder placed) => Seeds.Derive(scenario.Seed, placed.Dso, 0);
}
