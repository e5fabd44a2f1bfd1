using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;

namespace FlexSim.Models.Operation;

/// <summary>
/// The benchmark with tap changers: it relaxes the ratios at the feeders' heads, rounds them and tries the neighbours. It also
/// tries the coordinated positions, so it never does worse than those. Wear does not count.
/// </summary>
internal static class TapCentralized
{
    public static CentralizedResult Solve(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint? start, CancellationToken cancellation) =>
        Search(grid, feeders, start, cancellation).Result;

    /// <summary>The optimum, and its positions by feeder.</summary>
    public static (CentralizedResult Result, int[][] Positions) Search(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint? start, CancellationToken cancellation)
    {
        TapLayout[] layouts = [.. feeders.Select(placed => new TapLayout(placed.Feeder))];
        int[][] known = [.. layouts.Select((layout, k) => layout.ShiftsTo(start?.PositionsOf(k) ?? layout.Feeder.TapPositions))];
        TapGroup[] groups = [.. layouts.SelectMany(layout => layout.Groups)];
        var (rounded, iterations) = Relax(grid, feeders, layouts, known, cancellation);
        var best = WholeSearch.Best(
            [[.. rounded.SelectMany(own => own)], [.. known.SelectMany(own => own)]],
            (axis, at) => new[] { at - 1, at + 1 }.Where(shift => shift >= groups[axis].Least && shift <= groups[axis].Most),
            choice =>
            {
                var next = 0;
                int[][] positions =
                    [.. layouts.Select(layout => layout.PositionsAt(choice[next..(next += layout.Groups.Length)]))];
                var result = Centralized.Solve(
                    grid, [.. feeders.Zip(positions, (placed, at) => placed with { Feeder = placed.Feeder.HeldAt(at) })], start,
                    cancellation);
                iterations += result.Iterations;
                return ((Result: result, Positions: positions),
                    result.Failure is null ? result.CostPerHour - result.WorthPerHour : double.PositiveInfinity);
            });
        return (best.Result with { Iterations = iterations }, best.Positions);
    }

    /// <summary>Merges a feeder into the grid with its head's ratio free, and its other taps after some shifts.</summary>
    public static (FeederModel Model, FreeRatio? Ratio) AddRelaxed(
        this TransmissionModel tso, PlacedFeeder placed, TapLayout layout, int[] shifts)
    {
        var pcc = tso.Network.NodeAt(placed.PccBus)!.Value;
        var model = new FeederModel(tso.Problem, layout.Stretched(shifts), placed.Dso, layout.Head is null ? pcc : null);
        model.AddUnitCosts();
        tso.Network.Inject(pcc, model.Export.P, model.Export.BaseMva, model.Export.Q, model.Export.BaseMva);
        return (model, layout.Head is { } head
            ? new FreeRatio(pcc.Magnitude, model.Pcc.Magnitude, head.Ratios).AddTo(
                tso.Problem, placed.Dso, head.MinPu, head.MaxPu)
            : null);
    }

    private static (int[][] Shifts, int Iterations) Relax(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, TapLayout[] layouts, int[][] known, CancellationToken cancellation)
    {
        if (Array.TrueForAll(layouts, layout => layout.Head is null))
        {
            return (known, 0);
        }

        var tso = new TransmissionModel(grid);
        FreeRatio?[] ratios = [.. feeders.Select((placed, k) => tso.AddRelaxed(placed, layouts[k], known[k]).Ratio)];
        var solution = Solver.Solve(tso.Problem, cancellation);
        return ([.. known.Select(Rounded)], solution.Effort.Iterations);

        int[] Rounded(int[] shifts, int k) => solution.Status == SolveStatus.Optimal && ratios[k] is { } ratio
            ? [layouts[k].Groups[0].Least + ratio.NearestAt(solution)[0], .. shifts[1..]]
            : shifts;
    }
}
