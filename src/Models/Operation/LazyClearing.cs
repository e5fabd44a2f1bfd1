using FlexSim.Models.Flexibility;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Models.Pieces;

namespace FlexSim.Models.Operation;

/// <summary>
/// Clears with few rows. A DSO touches the rest only through its prices and its voltage, so the last period's tell which of its
/// pieces will bind. Others get their rows when a solution breaks them. An optimum that breaks none is one of the whole problem.
/// </summary>
internal static class LazyClearing
{
    private const int MostRounds = 8;

    /// <summary>
    /// A piece gets its row if it is this near to a likely point, in y. More takes more rows, and less more rounds.
    /// </summary>
    private const double Reach = 0.01;

    /// <summary>The factors on the active price that the first rows are good for.</summary>
    private static readonly double[] Swings = [1, 0.95, 1.05];

    /// <summary>With fewer offers than this, the whole problem is as quick.</summary>
    private const int LeastOffers = 8;

    public static bool Suits(IReadOnlyList<PlacedOffer> offers) =>
        offers.Count(placed => placed is { Offer.Shape: not null, Last: not null }) >= LeastOffers;

    /// <summary>The solution is optimal only if it holds every piece. Its effort is that of all rounds.</summary>
    /// <param name="tso">The TSO's problem, without offers.</param>
    /// <param name="offers">The offers.</param>
    /// <param name="cancellation">Stops it within an iteration.</param>
    public static (Solution Solution, OfferModel[] Models) Solve(
        TransmissionModel tso, IReadOnlyList<PlacedOffer> offers, CancellationToken cancellation)
    {
        var models = new OfferModel[offers.Count];
        List<(ShapeModel Model, PriceTaker Taker, Node Node)> lazy = [];
        foreach (var (k, (dso, bus, offer)) in offers.Index())
        {
            if (offer.Shape is not { } shape || offers[k].Last is not { } last)
            {
                models[k] = OfferModel.At(tso.Network, bus, dso, offer);
                continue;
            }

            var (taker, from) =
                (PriceTaker.Of(shape), last.Point with { V = Math.Clamp(last.Point.V, offer.Min.V, offer.Max.V) });
            var landings = Array.ConvertAll(Swings, swing => Land(taker, last.Price, swing, shape.Frame.ToY(from)));
            models[k] = OfferModel.At(tso.Network, bus, dso, offer, shape.Frame.ToX(landings[0]), isLazy: true);
            lazy.Add((models[k].Shape!, taker, tso.Network.NodeAt(bus)!.Value));
            Array.ForEach(landings, y => Add(models[k].Shape!, taker, y, Reach));
        }

        // A first solve that takes about twice its usual steps started from wrong terms. The whole problem is then quicker.
        var options = IpoptOptions.Near.With(("max_iter", 35 + offers.Count / 10));
        var solution = IpoptSolver.Solve(tso.Problem, options, cancellation);
        var effort = solution.Effort;
        for (var round = 1; solution.Status == SolveStatus.Optimal; round++)
        {
            double[] start = [.. solution.X];
            var rows = tso.Problem.Rows.Count;
            foreach (var (model, taker, node) in lazy)
            {
                var y = model.YAt(solution.X);
                if (Add(model, taker, y, reach: 1e-7))
                {
                    var landing = Land(taker, tso.PriceAt(node, solution), 1, y);
                    Add(model, taker, landing, 3 * Reach);
                    model.Move(start, landing);
                }
            }

            if (tso.Problem.Rows.Count == rows)
            {
                break;
            }

            solution = round < MostRounds
                ? IpoptSolver.Resume(solution, start, cancellation)
                : solution with { Status = SolveStatus.IterationLimit, Effort = default };
            effort += solution.Effort;
        }

        return (solution with { Effort = effort }, models);
    }

    private static bool Add(ShapeModel model, PriceTaker taker, PccPoint y, double reach) =>
        taker.InPlay(y, reach) is var (limits, costs) && model.Add(limits, costs);

    private static PccPoint Land(PriceTaker taker, NodalPrice price, double swing, PccPoint start)
    {
        start = start with { P = Math.Clamp(start.P, -1, 1), Q = Math.Clamp(start.Q, -1, 1) };
        return taker.Land(new PccPoint(swing * price.PerMwh, price.PerMvarh, 0), start) ?? start;
    }
}
