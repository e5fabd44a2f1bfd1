using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Operation;

/// <summary>A DSO's offer at its bus of the transmission grid. Several may share a bus.</summary>
internal sealed record PlacedOffer(string Dso, int PccBus, Offer Offer);

/// <summary>What one more MW or Mvar of load at a bus would add to the cost per hour.</summary>
internal readonly record struct NodalPrice(double PerMwh, double PerMvarh);

/// <summary>The transmission grid at an optimum. The lists follow the grid's own; parts out of service hold zeros.</summary>
/// <param name="Generators">The output and cost by generator.</param>
/// <param name="State">Voltages and flows.</param>
/// <param name="Prices">The nodal price by bus.</param>
internal sealed record GridDispatch(IReadOnlyList<CostedOutput> Generators, GridState State, IReadOnlyList<NodalPrice> Prices)
{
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

    /// <summary>The result depends on the arguments alone, the order of the offers included.</summary>
    public static ClearingResult Solve(
        Grid grid, IReadOnlyList<PlacedOffer> offers, CancellationToken cancellation) =>
        Solve(grid, offers, "The TSO's problem", cancellation);

    public static ClearingResult Solve(
        Grid grid, IReadOnlyList<PlacedOffer> offers, string subject, CancellationToken cancellation)
    {
        var tso = new TransmissionModel(grid);
        if (offers.FirstOrDefault(placed => tso.Network.NodeAt(placed.PccBus) is null) is { } stranded)
        {
            return new ClearingResult(Diagnosis.CutOff(stranded.Dso), [], null, 0);
        }

        OfferModel[] models = [.. offers.Select(placed => new OfferModel(tso.Network, placed.PccBus, placed.Dso, placed.Offer))];
        var solution = Solver.Solve(tso.Problem, cancellation, accepts: optimum =>
            offers.Zip(models).All(x => x.First.Offer.Contains(x.Second.PointAt(optimum), Tolerance)));
        ClearedSetpoint[] setpoints =
            [.. models.Select(model => new ClearedSetpoint(model.PointAt(solution), tso.PriceAt(model.Node, solution)))];
        if (solution.Status == SolveStatus.Optimal)
        {
            return new ClearingResult(null, setpoints, tso.DispatchAt(solution), solution.Effort.Iterations);
        }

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

        return new ClearingResult(failure, [], null, solution.Effort.Iterations);

        Solution Alone() => IpoptSolver.Solve(new TransmissionModel(grid).Problem, IpoptOptions.Quick, cancellation);
    }
}
