using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Sampling;

/// <summary>Chooses whole tap positions by the fast solver, with one OPF for each position that it tries.</summary>
internal sealed class TapSearch(Feeder feeder, CancellationToken cancellation)
{
    /// <summary>
    /// A move must save this share of what the units' range is worth. More spares the tap changer, and costs losses.
    /// </summary>
    public const double WearShare = 1e-3;

    private const int MostSweeps = 4;

    /// <summary>A walk along one group's positions ends after this many steps uphill.</summary>
    private const int Patience = 2;

    /// <summary>The PCC voltages at which a position is judged, as shares of their range.</summary>
    private static readonly double[] Levels = [0.1, 0.5, 0.9];

    private static readonly (double Miss, double Cost) Nothing = (double.PositiveInfinity, 0);

    private readonly Lazy<double> worth = new(() => new ReducedModel(feeder).CostScale);

    public TapLayout Layout { get; } = new(feeder);

    /// <summary>
    /// The shifts that an offer is made for: those that hold the limits at the most voltages, and then export the most.
    /// </summary>
    /// <param name="withLadder">Whether the offer covers all positions of the head's taps, which then stay at rest.</param>
    public int[] ForOffer(bool withLadder)
    {
        var first = withLadder && Layout.Head is not null ? 1 : 0;
        var pcc = feeder.Pcc;
        double[] levels = first > 0 ? [1] : [.. Levels.Select(at => double.Lerp(pcc.MinVoltagePu, pcc.MaxVoltagePu, at))];
        return first == Layout.Groups.Length ? Layout.Rest : Rank(Layout.Rest, first.., shifts =>
        {
            var model = new ReducedModel(first > 0 ? Layout.Stretched(shifts) : Layout.At(shifts));
            var (solver, price) = (Solver(model), new PccPoint(2 * model.CostScale / model.ScaleMva, 0, 0));
            var held = PccPoint.Axis(2, first > 0 ? 0 : double.PositiveInfinity);
            RegionSample[] best = [.. levels.Select(v => solver.Priced(price, PccPoint.Axis(2, v), held)).OfType<RegionSample>()];
            return best.Length == 0
                ? Nothing
                : (levels.Length - best.Length, best.Average(at => at.Value - price.Dot(at.Point)) + Wear(shifts, Layout.Rest));
        })[0];
    }

    /// <summary>
    /// The shifts that were tried for a setpoint: first those that meet it, from the cheapest, then the nearest.
    /// </summary>
    public List<int[]> ForSetpoint(PccPoint setpoint)
    {
        var target = setpoint with { V = Math.Clamp(setpoint.V, feeder.Pcc.MinVoltagePu, feeder.Pcc.MaxVoltagePu) };
        return Rank(ForOffer(withLadder: true), .., shifts =>
        {
            var solver = Solver(new ReducedModel(Layout.At(shifts)));
            if (Delivery.Nearest(solver, target) is not { } nearest)
            {
                return Nothing;
            }

            if (!Delivery.Meets(nearest.Point, target))
            {
                return (nearest.Value, 0);
            }

            var cheapest = Delivery.CheapestInPlay(solver, target) ?? solver.Cheapest(nearest.Point) ?? nearest;
            return (0, feeder.CostPerHour(cheapest.Outputs) + Wear(shifts, Layout.Rest));
        });
    }

    /// <summary>The shifts with the least optimum of <see cref="IRegionSolver.Priced"/>.</summary>
    /// <param name="prices">The prices.</param>
    /// <param name="target">The target.</param>
    /// <param name="penalty">The penalty.</param>
    /// <param name="start">The shifts to start from; by default none.</param>
    /// <param name="reluctance">How many times its wear a move away from the start must save besides.</param>
    /// <param name="headOnly">Whether only the first group may move.</param>
    public int[] ForPrices(
        PccPoint prices, PccPoint target, PccPoint penalty, int[]? start = null, double reluctance = 0, bool headOnly = false) =>
        Rank(start ??= Layout.Rest, headOnly ? ..1 : .., shifts =>
        {
            if (Solver(new ReducedModel(Layout.At(shifts))).Priced(prices, target, penalty) is not { } best)
            {
                return Nothing;
            }

            var pull = Enumerable.Range(0, 3).Where(axis => double.IsFinite(penalty[axis]))
                .Sum(axis => penalty[axis] * Math.Pow((best.Point - target)[axis], 2) / 2);
            return (0, best.Value - prices.Dot(best.Point) + pull + Wear(shifts, Layout.Rest) + reluctance * Wear(shifts, start));
        })[0];

    /// <summary>What moving counts as per hour. It steers, and is no cost. Of equal moves, the shorter wins.</summary>
    private double Wear(int[] shifts, int[] from) =>
        WearShare * worth.Value * shifts.Zip(from, (a, b) => a == b ? 0 : 1 + Math.Abs(a - b) / 100.0).Sum();

    private FastRegionSolver Solver(ReducedModel model)
    {
        cancellation.ThrowIfCancellationRequested();
        var solver = new FastRegionSolver(model, new IpoptRegionSolver(model.Feeder, cancellation)) { FallsBack = false };
        solver.Solver.Accuracy = Accuracy.Dispatch;
        return solver;
    }

    /// <summary>
    /// Walks each of some groups both ways, with the others at their best so far, until none gains.
    /// Gives all shifts that it tried, the best first and the start first among equals.
    /// </summary>
    private List<int[]> Rank(int[] start, Range groups, Func<int[], (double Miss, double Cost)> scoreOf)
    {
        var (first, count) = groups.GetOffsetAndLength(Layout.Groups.Length);
        List<(int[] Shifts, (double Miss, double Cost) Score)> tried = [(start, scoreOf(start))];
        for (var sweep = 0; sweep < MostSweeps; sweep++)
        {
            var before = Best();
            for (var group = first; group < first + count; group++)
            {
                var from = Best();
                Walk(from, group, 1);
                Walk(from, group, -1);
            }

            if (Best() == before || count == 1)
            {
                break;
            }
        }

        return [.. tried.OrderBy(one => one.Score).Select(one => one.Shifts)];

        int[] Best() => tried.MinBy(one => one.Score).Shifts;

        (double Miss, double Cost) Score(int[] shifts)
        {
            if (!tried.Exists(one => one.Shifts.SequenceEqual(shifts)))
            {
                tried.Add((shifts, scoreOf(shifts)));
            }

            return tried.Find(one => one.Shifts.SequenceEqual(shifts)).Score;
        }

        // While no position holds the limits, nothing says which way is downhill.
        void Walk(int[] from, int group, int step)
        {
            var (last, uphill, (_, least, most)) = (Score(from), 0, Layout.Groups[group]);
            for (var shift = from[group] + step; shift >= least && shift <= most && uphill < Patience; shift += step)
            {
                var score = Score([.. from[..group], shift, .. from[(group + 1)..]]);
                (last, uphill) =
                    (score, score.CompareTo(last) < 0 || tried.TrueForAll(one => one.Score == Nothing) ? 0 : uphill + 1);
            }
        }
    }
}
