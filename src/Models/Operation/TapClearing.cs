using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Operation;

/// <summary>
/// Clears offers that have ladders. The ratios are free at first. Whole rungs next to that optimum are then cleared as plain
/// offers, and so are those at rest, which win unless a move saves more than its wear.
/// </summary>
internal static class TapClearing
{
    /// <param name="grid">The TSO's grid.</param>
    /// <param name="offers">The offers, each at a bus in service.</param>
    /// <param name="clear">Clears offers without ladders.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static ClearingResult Solve(
        Grid grid, IReadOnlyList<PlacedOffer> offers, Func<PlacedOffer[], ClearingResult> clear, CancellationToken cancellation)
    {
        int[] places = [.. Enumerable.Range(0, offers.Count).Where(k => offers[k].Offer.Ladder is not null)];
        var ladders = Array.ConvertAll(places, k => offers[k].Offer.Ladder!);
        var resting = Array.ConvertAll(ladders, ladder => ladder.Rungs.MinBy(k => Math.Abs(k - ladder.Resting)));
        var (nearest, iterations) = Relax(grid, offers, cancellation);
        int[][] rungs =
            [.. ladders.Select((ladder, n) => (nearest?[n] ?? []).Where(ladder.HasRoom).Append(resting[n]).ToArray())];

        // A voltage on its limit can give way to one side only, so rounding all one way may work where the nearest does not.
        int[][] starts =
        [
            Array.ConvertAll(rungs, own => own[0]),
            resting,
            .. places.Length == 1 ? [] : (int[][])[[.. rungs.Select(own => own.Take(2).Min())],
                [.. rungs.Select(own => own.Take(2).Max())]],
        ];
        var best = WholeSearch.Best(
            starts, (n, at) => nearest is null ? new[] { at - 1, at + 1 }.Where(ladders[n].HasRoom) : rungs[n], Clear);
        return best with { Iterations = iterations };

        (ClearingResult, double) Clear(int[] choice)
        {
            PlacedOffer[] plain = [.. offers];
            foreach (var (n, k) in places.Index())
            {
                plain[k] = plain[k] with { Offer = ladders[n].Rung(plain[k].Offer, choice[n]) };
            }

            var result = clear(plain);
            iterations += result.Iterations;
            return (result, result.Transmission is not { } own ? double.PositiveInfinity : own.CostPerHour
                + plain.Zip(result.Setpoints, (placed, at) => placed.Offer.CostPerHour(at.Point)).Sum()
                + places.Where((_, n) => choice[n] != ladders[n].Resting).Sum(k =>
                    Wear(plain[k].Offer, result.Setpoints[k].Price)));
        }
    }

    private static double Wear(Offer offer, NodalPrice price) =>
        TapSearch.WearShare * Math.Abs(price.PerMwh) * (offer.Max.P - offer.Min.P) / 2;

    /// <summary>For each ladder, the two rungs next to the optimum with free ratios; null if that is not found.</summary>
    private static (int[][]? Nearest, int Iterations) Relax(
        Grid grid, IReadOnlyList<PlacedOffer> offers, CancellationToken cancellation)
    {
        var tso = new TransmissionModel(grid);
        List<FreeRatio> ratios = [];
        foreach (var (dso, bus, offer) in offers)
        {
            if (offer.Ladder is not { } ladder)
            {
                OfferModel.At(tso.Network, bus, dso, offer);
                continue;
            }

            var (outer, inner) = (tso.Network.NodeAt(bus)!.Value.Magnitude, tso.Problem.AddVariable(offer.Center.V));
            OfferModel.At(tso.Network, bus, dso, ladder.Whole(offer), magnitude: inner);
            ratios.Add(new FreeRatio(outer, inner, ladder.Ratios).AddTo(tso.Problem, dso, ladder.Outer.Min, ladder.Outer.Max));
        }

        var solution = Solver.Solve(tso.Problem, cancellation);
        return (solution.Status == SolveStatus.Optimal ? [.. ratios.Select(ratio => ratio.NearestAt(solution))] : null,
            solution.Effort.Iterations);
    }
}
