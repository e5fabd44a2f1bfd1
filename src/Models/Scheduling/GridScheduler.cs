using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Models.Planning;

namespace FlexSim.Models.Scheduling;

/// <summary>A DSO's outlook at its bus of the transmission grid.</summary>
internal sealed record PlacedOutlook(string Dso, int PccBus, FeederOutlook Outlook);

/// <param name="Failure">Null when the problem solved.</param>
/// <param name="Expectations">By outlook and period; empty after a failure.</param>
/// <param name="Generators">The course of each generator with a ramp limit; null after a failure.</param>
internal sealed record GridSchedule(Failure? Failure, IReadOnlyList<Expectation[]> Expectations, Schedule? Generators);

/// <summary>Step 2 of an outlook: the TSO's AC-OPF over the horizon, against the DSOs' corners and pooled stores.</summary>
internal static class GridScheduler
{
    /// <summary>Room around a range of export that was sent in single precision.</summary>
    private const double RoundingMw = 1e-3;

    public static GridSchedule Solve(
        TsoPlan plan, IReadOnlyList<double?> lastPMw, IReadOnlyList<PlacedOutlook> outlooks, PeriodRange span, double stepHours,
        CancellationToken cancellation)
    {
        var problem = new Problem();
        TransmissionModel[] grids = [.. span.Periods.Select(period => new TransmissionModel(plan.GridAt(period), problem))];
        var ramped = problem.AddRamps(plan, [.. grids.Select(grid => (grid.Network.Grid, grid.Generators))], lastPMw, stepHours);
        var unmetPerMwh = Chains.UnmetOverPrice * Math.Max(1, grids.Max(grid => Chains.DearestPrice(grid.Network.Grid)));
        List<Pcc[]> pccs = [];
        foreach (var placed in outlooks)
        {
            pccs.Add([.. grids.Select((grid, t) => new Pcc(grid, placed, t))]);
            if (placed.Outlook.Pool is { } pool)
            {
                _ = new StoreChain(problem, pool, [.. pccs[^1].Select(pcc => pcc.Pool)], stepHours, unmetPerMwh, forced: true);
            }
        }

        var solution = Solver.Solve(problem, cancellation, first: IpoptOptions.ManyStores);
        return solution.Status != SolveStatus.Optimal
            ? new GridSchedule(Diagnosis.Of(solution, "The TSO's problem of the outlook"), [], null)
            : new GridSchedule(
                null,
                [.. pccs.Select(periods => Array.ConvertAll(periods, pcc => pcc.At(solution)))],
                new Schedule(
                    span.First,
                    [.. ramped.Select(own =>
                        new Course(own.Key, Array.ConvertAll(own.Value, step => step.At(solution)), [], []))]));
    }

    /// <summary>
    /// One DSO in one period: its first corner, a share of each stretch to the next and of each arm, and its pool.
    /// </summary>
    private sealed class Pcc
    {
        private readonly TransmissionModel grid;
        private readonly Node? node;
        private readonly double firstMw;
        private readonly List<Step> parts = [];

        public Pcc(TransmissionModel grid, PlacedOutlook placed, int t)
        {
            (this.grid, node) = (grid, grid.Network.NodeAt(placed.PccBus));
            var (problem, expected) = (grid.Problem, placed.Outlook.Periods[t]);
            if (node is not { } bus || expected.Corners is not [var first, ..])
            {
                return;
            }

            var (minPu, maxPu) = placed.Outlook.VoltagePu;
            problem.AddBound(
                new Block(placed.Dso, "voltage limit", _ => "its PCC") { HasSides = true }, 0, bus.Magnitude, minPu, maxPu);
            firstMw = first.PMw;
            grid.Network.Inject(bus, new Power(first.PMw, first.QMvar));

            // The merit order is convex, so its stretches fill in their order without being told to.
            foreach (var stretch in expected.Corners.Skip(1).Zip(expected.Corners, (to, from) => to - from))
            {
                problem.AddLinear(Problem.Objective, Add(stretch, 0, 1), stretch.CostPerHour);
            }

            foreach (var arm in expected.Arms)
            {
                problem.AddCost(CostCurve.Quadratic(arm.CostPerHour, 0, 0), Add(arm, 0, 1), 1);
            }

            var (minMw, maxMw) = expected.Pool;
            if (Math.Max(maxMw, -minMw) is > 0 and var unit)
            {
                Pool = new Step(Add(new Corner(unit, 0, 0), minMw / unit, maxMw / unit), unit, minMw, maxMw);
                problem.AddCost(expected.PoolCost, Pool.Variable!.Value, unit);
                var row = problem.AddRow(
                    new Block(placed.Dso, "range of export", _ => "its PCC"),
                    0,
                    (expected.Export.MinMw - firstMw - RoundingMw) / unit,
                    (expected.Export.MaxMw - firstMw + RoundingMw) / unit);
                parts.ForEach(part => part.AddTo(problem, row, 1 / unit));
            }

            int Add(Corner change, double least, double most)
            {
                var share = problem.AddVariable((least + most) / 2, least, most);
                grid.Network.Inject(bus, share, change.PMw, share, change.QMvar);
                parts.Add(new Step(share, change.PMw, 0, 0));
                return share;
            }
        }

        public Step Pool { get; }

        public Expectation At(Solution solution) => node is { } bus && grid.PriceAt(bus, solution) is var (perMwh, perMvarh)
            ? new Expectation(firstMw + parts.Sum(part => part.At(solution)), solution[bus.Magnitude], perMwh, perMvarh)
            : new Expectation(0, 1, 0, 0);
    }
}
