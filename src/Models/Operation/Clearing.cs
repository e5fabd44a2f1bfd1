using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Operation;

/// <summary>A DSO's offer at its bus of the transmission grid. Several may share a bus.</summary>
internal sealed record PlacedOffer(string Dso, int PccBus, Offer Offer)
{
    /// <summary>That DSO's setpoint in the last period, if it had one. It only shortens the clearing.</summary>
    public ClearedSetpoint? Last { get; init; }
}

/// <summary>What one more MW or Mvar of load at a bus would add to the cost per hour.</summary>
internal readonly record struct NodalPrice(double PerMwh, double PerMvarh);

/// <summary>The transmission grid at an optimum. The lists follow the grid's own; parts out of service hold zeros.</summary>
/// <param name="Generators">The output and cost by generator.</param>
/// <param name="State">Voltages and flows.</param>
/// <param name="Prices">The nodal price by bus.</param>
internal sealed record GridDispatch(IReadOnlyList<CostedOutput> Generators, GridState State, IReadOnlyList<NodalPrice> Prices)
{
    public IReadOnlyList<BindingLimit> Limits { get; init; } = [];

    public IReadOnlyList<Power> Outputs => [.. Generators.Select(generator => generator.Power)];

    /// <summary>The cost of the grid's own generators.</summary>
    public double CostPerHour => Generators.Sum(generator => generator.CostPerHour);
}

/// <summary>The state that the TSO asks of a PCC, and the nodal price there.</summary>
internal readonly record struct ClearedSetpoint(PccPoint Point, NodalPrice Price);

/// <param name="Failure">Null when the clearing solved.</param>
/// <param name="Setpoints">One for each offer, in their order; empty after a failure.</param>
/// <param name="Transmission">Null after a failure.</param>
/// <param name="Iterations">IPOPT's iterations, over all attempts.</param>
internal sealed record ClearingResult(
    Failure? Failure, IReadOnlyList<ClearedSetpoint> Setpoints, GridDispatch? Transmission, int Iterations);

/// <summary>Step 2 of a round: the TSO minimises its generators' cost plus the offers' costs.</summary>
internal static class Clearing
{
    /// <summary>How far a setpoint may lie outside its offer, in the offer's own coordinates.</summary>
    public const double Tolerance = 1e-7;

    private const int Restarts = 3;

    /// <summary>The result depends on the arguments alone, the order of the offers included.</summary>
    public static ClearingResult Solve(
        Grid grid, IReadOnlyList<PlacedOffer> offers, CancellationToken cancellation) =>
        Solve(grid, offers, "The TSO's problem", cancellation);

    public static ClearingResult Solve(
        Grid grid, IReadOnlyList<PlacedOffer> offers, string subject, CancellationToken cancellation)
    {
        var index = grid.IndexBuses();
        if (offers.FirstOrDefault(placed => !grid.Buses[index[placed.PccBus]].InService) is { } stranded)
        {
            return new ClearingResult(Diagnosis.CutOff(stranded.Dso), [], null, 0);
        }

        if (offers.Any(placed => placed.Offer.Ladder is not null))
        {
            return TapClearing.Solve(grid, offers, plain => Solve(grid, plain, subject, cancellation), cancellation);
        }

        var lazy = LazyClearing.Suits(offers) ? Attempt.Lazy(grid, offers, cancellation) : null;
        var first = lazy is { IsOptimal: true } ? lazy : Attempt.Of(grid, offers, new PccPoint?[offers.Count], cancellation);
        var wasted = lazy is { IsOptimal: false } ? lazy.Solution.Effort.Iterations : 0;
        var (best, iterations) = (first, first.Solution.Effort.Iterations + wasted);

        // Near a tip, IPOPT can call a feasible offer infeasible. It then starts again from points that each offer holds.
        for (var restart = 0; restart < Restarts && !best.IsOptimal && first.MayBeFeasible; restart++)
        {
            PccPoint?[] held =
                [.. offers.Select((placed, k) => ClearingStarts.Held(placed.Offer, first.Setpoints[k].Point, restart))];
            Keep(Attempt.Of(grid, offers, held, cancellation, near: true));
        }

        if (best.IsOptimal)
        {
            PccPoint?[] cheaper = [.. offers.Zip(best.Setpoints, (placed, at) => ClearingStarts.Cheaper(placed.Offer, at))];
            if (Array.Exists(cheaper, start => start is not null))
            {
                ClearedSetpoint[] starts = [.. cheaper.Zip(best.Setpoints, (start, at) => at with { Point = start ?? at.Point })];
                PlacedOffer[] moved = [.. offers.Zip(starts, (placed, start) => placed with { Last = start })];
                Keep(LazyClearing.Suits(moved)
                    ? Attempt.Lazy(grid, moved, cancellation)
                    : Attempt.Of(grid, offers, [.. starts.Select(start => start.Point)], cancellation, near: true));
            }

            return new ClearingResult(null, best.Setpoints, best.Tso.DispatchAt(best.Solution), iterations);
        }

        var (solution, setpoints) = (first.Solution, first.Setpoints);
        var failure = Diagnosis.Of(solution, subject);
        if (failure is { Dso: null, Violations: [var worst, ..] } && offers.Count > 0
            && Alone().Status == SolveStatus.Optimal)
        {
            // The grid copes alone. At the least violated point the prices say whose exchange adds most to the violations.
            var dso = offers.Zip(setpoints, (placed, at) => (placed.Dso, at.Price, at.Point))
                .MinBy(x => x.Price.PerMwh * x.Point.P + x.Price.PerMvarh * x.Point.Q).Dso;
            var cause =
                $"{subject} is infeasible: the TSO cannot hold its {worst.Limit} with any exchange that DSO {dso} allows.";
            failure = failure with { Cause = cause, Dso = dso };
        }

        return new ClearingResult(failure, [], null, iterations);

        void Keep(Attempt other)
        {
            iterations += other.Solution.Effort.Iterations;
            best = other.IsOptimal && !(best.IsOptimal && best.CostPerHour <= other.CostPerHour) ? other : best;
        }

        Solution Alone() => IpoptSolver.Solve(new TransmissionModel(grid).Problem, IpoptOptions.Quick, cancellation);
    }

    private sealed record Attempt(TransmissionModel Tso, Solution Solution, ClearedSetpoint[] Setpoints, double CostPerHour)
    {
        public bool IsOptimal => Solution.Status == SolveStatus.Optimal;

        /// <summary>Whether the limits leave every variable a value, without which no start can help.</summary>
        public bool MayBeFeasible => Tso.Problem.HasRoom && Setpoints.Length > 0;

        /// <param name="grid">The TSO's grid.</param>
        /// <param name="offers">The offers.</param>
        /// <param name="starts">For each offer a state to start from, or null for its middle.</param>
        /// <param name="cancellation">Stops it within an iteration.</param>
        /// <param name="near">Whether to make one solve that stays near the starts, in place of the whole sequence.</param>
        public static Attempt Of(
            Grid grid, IReadOnlyList<PlacedOffer> offers, PccPoint?[] starts, CancellationToken cancellation, bool near = false)
        {
            var tso = new TransmissionModel(grid);
            OfferModel[] models = [.. offers.Zip(starts, (placed, start) =>
                OfferModel.At(tso.Network, placed.PccBus, placed.Dso, placed.Offer, start))];
            var solution = near
                ? IpoptSolver.Solve(tso.Problem, IpoptOptions.Near, cancellation)
                : Solver.Solve(tso.Problem, cancellation, optimum => IsOffered(offers, models, optimum));
            return Of(tso, offers, models, solution);
        }

        public static Attempt Lazy(Grid grid, IReadOnlyList<PlacedOffer> offers, CancellationToken cancellation)
        {
            var tso = new TransmissionModel(grid);
            var (solution, models) = LazyClearing.Solve(tso, offers, cancellation);
            return Of(tso, offers, models, solution);
        }

        private static bool IsOffered(IReadOnlyList<PlacedOffer> offers, OfferModel[] models, Solution optimum) =>
            offers.Zip(models).All(x => x.First.Offer.Contains(x.Second.PointAt(optimum), Tolerance));

        private static Attempt Of(
            TransmissionModel tso, IReadOnlyList<PlacedOffer> offers, OfferModel[] models, Solution solution)
        {
            solution = solution.Status == SolveStatus.Optimal && !IsOffered(offers, models, solution)
                ? solution with { Status = SolveStatus.NumericalFailure }
                : solution;
            ClearedSetpoint[] setpoints = [.. offers.Zip(models, (placed, model) =>
                new ClearedSetpoint(model.PointAt(solution), tso.PriceAt(tso.Network.NodeAt(placed.PccBus)!.Value, solution)))];
            return new Attempt(tso, solution, setpoints, tso.DispatchAt(solution).CostPerHour
                + offers.Zip(setpoints, (placed, at) => placed.Offer.CostPerHour(at.Point)).Sum());
        }
    }
}
