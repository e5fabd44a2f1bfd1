using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Operation;

/// <param name="Failure">Null when the problem solved.</param>
/// <param name="CostPerHour">The cost of all generators and units; NaN after a failure.</param>
/// <param name="Points">The state of each feeder's PCC at the optimum, in their order; empty after a failure.</param>
/// <param name="Iterations">IPOPT's iterations, over all attempts.</param>
internal sealed record CentralizedResult(Failure? Failure, double CostPerHour, IReadOnlyList<PccPoint> Points, int Iterations)
{
    /// <summary>The worth that the stores gain. The optimum counts it, and the cost does not.</summary>
    public double WorthPerHour { get; init; }
}

/// <summary>
/// The benchmark: one AC-OPF over the merged grid. A feeder's reference bus shares its voltage with the PCC bus, under the
/// limits of both, and what leaves the one enters the other.
/// </summary>
internal static class Centralized
{
    /// <summary>A feeder's branch gets rows for its limits at first only if it is loaded above this share at the start.</summary>
    private const double WatchedLoading = 0.6;

    /// <summary>Starts from the coordinated operating point if there is one, which is quicker, and otherwise flat.</summary>
    public static CentralizedResult Solve(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint? start, CancellationToken cancellation)
    {
        var index = grid.IndexBuses();
        if (feeders.FirstOrDefault(placed => !grid.Buses[index[placed.PccBus]].InService) is { } stranded)
        {
            return new CentralizedResult(Diagnosis.CutOff(stranded.Dso), double.NaN, [], 0);
        }

        if (feeders.Any(placed => placed.Feeder.Taps.Count > 0))
        {
            return TapCentralized.Solve(grid, feeders, start, cancellation);
        }

        var iterations = 0;
        if (start is not null && MergedFlow.Solve(grid, feeders, start) is { } flow)
        {
            var near = new Model(grid, feeders, (dso, k) =>
                flow.Feeders[dso].FlowMva(k) > WatchedLoading * feeders[dso].Feeder.Grid.Branches[k].RatingMva);
            near.StartAt(start, flow);
            var optimum = IpoptSolver.Solve(near.Problem, IpoptOptions.Close, cancellation);
            iterations = optimum.Effort.Iterations;

            // An optimum under fewer limits that holds the others too is an optimum under all.
            if (optimum.Status == SolveStatus.Optimal && near.HoldsFeederLimits(optimum))
            {
                return near.ResultAt(optimum, iterations);
            }
        }

        var model = new Model(grid, feeders, (_, _) => true);
        var solution = Solver.Solve(model.Problem, cancellation);
        iterations += solution.Effort.Iterations;
        return solution.Status == SolveStatus.Optimal
            ? model.ResultAt(solution, iterations)
            : new CentralizedResult(Diagnosis.Of(solution, "The centralized problem"), double.NaN, [], iterations);
    }

    private sealed class Model
    {
        private readonly TransmissionModel tso;
        private readonly List<(Feeder Feeder, FeederModel Model)> dsos = [];

        public Model(Grid grid, IReadOnlyList<PlacedFeeder> feeders, Func<int, int, bool> watches)
        {
            tso = new TransmissionModel(grid);
            foreach (var (k, placed) in feeders.Index())
            {
                dsos.Add((placed.Feeder, tso.AddFeeder(placed, branch => watches(k, branch))));
            }
        }

        public Problem Problem => tso.Problem;

        public void StartAt(OperatingPoint point, MergedFlow flow)
        {
            StartOutputs(tso.Generators, point.GeneratorOutputs);
            tso.Network.StartAt(flow.Transmission);
            foreach (var (k, (feeder, model)) in dsos.Index())
            {
                StartOutputs(model.Units, point.UnitOutputs[k]);
                model.Network.StartAt(flow.Feeders[k]);
                model.Export.StartAt(Problem, FeederFlow.Export(feeder, point.UnitOutputs[k], flow.Feeders[k]));
            }
        }

        public bool HoldsFeederLimits(Solution solution) =>
            !dsos.Any(dso => LimitCheck.Network(dso.Feeder.Grid, dso.Model.Network.StateAt(solution), null, 1e-6).Any());

        public CentralizedResult ResultAt(Solution solution, int iterations) => new(
            null,
            tso.OutputsAt(solution).Sum(output => output.CostPerHour)
                + dsos.Sum(dso => dso.Feeder.OwnCostPerHour(dso.Model.Units.At(solution))),
            [.. dsos.Select(dso => dso.Model.PointAt(solution))],
            iterations)
        {
            WorthPerHour = dsos.Sum(dso => dso.Feeder.WorthPerHour(dso.Model.Units.At(solution))),
        };

        private void StartOutputs(Output?[] outputs, IReadOnlyList<Power> powers)
        {
            foreach (var (output, power) in outputs.Zip(powers))
            {
                output?.StartAt(Problem, power);
            }
        }
    }
}
