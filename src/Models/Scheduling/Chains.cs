using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Planning;

namespace FlexSim.Models.Scheduling;

/// <summary>An active power in one period of a problem over several, with its range. Without a variable it is 0.</summary>
internal readonly record struct Step(int? Variable, double BaseMva, double MinMw, double MaxMw)
{
    public static Step Of(Output? output, double minMw, double maxMw) =>
        output is { } live ? new(live.P, live.BaseMva, minMw, maxMw) : default;

    public double At(Solution solution) => Variable is { } p ? BaseMva * solution[p] : 0;

    /// <summary>Adds weight·(the power in MW) to a row.</summary>
    public void AddTo(Problem problem, int row, double weight)
    {
        if (Variable is { } p)
        {
            problem.AddLinear(row, p, weight * BaseMva);
        }
    }
}

/// <summary>What ties periods together. A problem over several periods minimises the sum of their costs per hour.</summary>
internal static class Chains
{
    /// <summary>
    /// A MWh that a need lacks weighs this many times the dearest price: far above any cost, yet fit for IPOPT.
    /// </summary>
    public const double UnmetOverPrice = 30;

    /// <summary>The largest slope of any unit's active cost, per MWh.</summary>
    public static double DearestPrice(Feeder feeder) =>
        feeder.Units.Select(unit => unit.ActiveCost.Steepest(unit.Capability.MinPMw, unit.Capability.MaxPMw)).DefaultIfEmpty()
            .Max();

    /// <summary>The same for generators. One without a limit is taken at the grid's base.</summary>
    public static double DearestPrice(Grid grid) => grid.Generators.Where(generator => generator.InService)
        .Select(generator =>
            generator.ActiveCost.Steepest(0, double.IsFinite(generator.MaxPMw) ? generator.MaxPMw : grid.BaseMva))
        .DefaultIfEmpty().Max();

    /// <summary>
    /// The ramp limits of the TSO's generators. The last outputs are by generator, and empty if there are none.
    /// </summary>
    public static Dictionary<int, Step[]> AddRamps(
        this Problem problem, TsoPlan plan, IReadOnlyList<(Grid Grid, Output?[] Outputs)> periods, IReadOnlyList<double?> lastPMw,
        double stepHours)
    {
        Dictionary<int, Step[]> ramped = [];
        foreach (var generator in plan.Generators.Where(generator => generator.RampMwPerHour is not null))
        {
            var k = generator.Generator;
            ramped[k] =
                [.. periods.Select(at => Step.Of(at.Outputs[k], at.Grid.Generators[k].MinPMw, at.Grid.Generators[k].MaxPMw))];
            var block = new Block(null, "ramp limit", _ => Names.Generator(plan.Network.Grid.Generators[k]));
            problem.AddRamp(block, ramped[k], lastPMw.ElementAtOrDefault(k), generator.RampMwPerHour!.Value * stepHours);
        }

        return ramped;
    }

    /// <summary>
    /// |p − the p before| ≤ reach. As in a period, what is physical comes first: where an outage or the weather moves the range
    /// by more, the output may follow.
    /// </summary>
    public static void AddRamp(this Problem problem, Block block, Step[] steps, double? lastMw, double reachMw)
    {
        if (lastMw is { } fromMw && steps[0] is { Variable: { } first } start)
        {
            var (lowMw, highMw) = Ramps.Narrow((start.MinMw, start.MaxMw), fromMw - reachMw, fromMw + reachMw);
            problem.Narrow(first, lowMw / start.BaseMva, highMw / start.BaseMva);
        }

        foreach (var (before, now) in steps.Zip(steps.Skip(1)).Where(pair => pair.First.MinMw < pair.First.MaxMw
            || pair.Second.MinMw < pair.Second.MaxMw))
        {
            var unit = Math.Max(before.BaseMva, now.BaseMva);
            var row = problem.AddRow(
                block,
                0,
                -double.MaxNumber(reachMw, before.MaxMw - now.MaxMw) / unit,
                double.MaxNumber(reachMw, now.MinMw - before.MinMw) / unit);
            now.AddTo(problem, row, 1 / unit);
            before.AddTo(problem, row, -1 / unit);
        }
    }

    /// <summary>
    /// Solves until no store charges and discharges at once. Each round fixes a period's direction, so they end.
    /// </summary>
    public static Solution SolveApart(Problem problem, IEnumerable<StoreChain> stores, CancellationToken cancellation)
    {
        var solution = Solver.Solve(problem, cancellation);
        while (solution.Status == SolveStatus.Optimal && stores.Sum(store => store.ChooseDirections(solution)) > 0)
        {
            solution = Solver.Solve(problem, cancellation);
        }

        return solution;
    }
}
