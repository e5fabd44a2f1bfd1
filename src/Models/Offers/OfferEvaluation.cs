using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers.Costs;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers;

/// <summary>How an offer compares with OPF solves at fresh random points of its box. Positive means feasible.</summary>
/// <param name="TruePositives">Feasible and offered.</param>
/// <param name="FalsePositives">Offered, but not feasible.</param>
/// <param name="TrueNegatives">Neither.</param>
/// <param name="FalseNegatives">Feasible, but not offered.</param>
/// <param name="CostErrors">
/// The cost model's estimate minus the least cost, per hour, at points that are feasible and offered.
/// </param>
/// <param name="IpoptChecked">The points that IPOPT judged as well.</param>
/// <param name="IpoptDisagreements">Those that it clearly judged otherwise.</param>
internal sealed record OfferEvaluation(
    int TruePositives, int FalsePositives, int TrueNegatives, int FalseNegatives, double[] CostErrors, int IpoptChecked,
        int IpoptDisagreements)
{
    public const int MaxPoints = 10_000_000;

    private const int MostCostPoints = 2000;
    private const int MostCrossChecks = 60;
    private const int Slice = 50_000;

    /// <summary>A point that a projection comes this near to, as a share of the box's half-width, is feasible.</summary>
    private const double Reached = 1e-5;

    /// <summary>IPOPT stops short of a point near the boundary by up to about this.</summary>
    private const double ClearlyApart = 2e-4;

    public int Points => TruePositives + FalsePositives + TrueNegatives + FalseNegatives;

    /// <summary>The share of the feasible points that are offered; 1 when none is feasible.</summary>
    public double Recall => Share(TruePositives, FalseNegatives);

    /// <summary>The share of the infeasible points that are not offered; 1 when none is infeasible.</summary>
    public double Specificity => Share(TrueNegatives, FalsePositives);

    public double Accuracy => Share(TruePositives + TrueNegatives, FalsePositives + FalseNegatives);

    public double CostRmse => Math.Sqrt(CostErrors.Sum(error => error * error) / CostErrors.Length);

    public double CostMae => CostErrors.Sum(Math.Abs) / CostErrors.Length;

    /// <summary>
    /// Evaluates an offer. A flat one is evaluated over its free axes, with the others following its equalities.
    /// </summary>
    public static OfferEvaluation Of(Feeder feeder, Offer offer, int count, int seed, int threads, CancellationToken cancellation)
    {
        if (feeder.Taps.Count > 0)
        {
            // Each position is judged on the grid as it is there, with an even share of the points.
            var parts = TapOffer.Parts(feeder, offer, cancellation);
            return parts.Select(
                (part, k) => Of(part.Feeder, part.Offer, (count + k) / parts.Count, seed + k, threads, cancellation))
                .Aggregate((a, b) => a.Plus(b));
        }

        var (random, box, frame) = (new Random(seed), new Box(offer.Min, offer.Max), offer.Shape?.Frame);
        var offered = frame is null ? new OfferedPoints(offer) : null;
        var flat = offered?.IsFlat ?? frame!.Free is not { P: 1, Q: 1 };
        var quick = new Sampler(feeder, SolverKind.Fast, threads, cancellation) { Restarts = 3 };
        var patient = new Sampler(feeder, SolverKind.Fast, threads, cancellation) { Restarts = Delivery.Restarts };
        var ipopt = new Sampler(feeder, SolverKind.Ipopt, threads, cancellation);
        var counts = new int[2, 2];
        List<PccPoint> priced = [];
        List<(PccPoint Point, double Miss)> crossChecked = [];
        for (var done = 0; done < count; done += Slice)
        {
            PccPoint[] points =
                [.. Designs.Uniform(Math.Min(Slice, count - done), random)
                    .Select(u => offered?.Lift(offer.Normalize(box.ToX(u))) ?? frame!.ToX(frame.ToY(box.ToX(u))))];
            bool[] inside = [.. points.Select(x => offer.Contains(x, flat ? 1e-9 : 0))];
            var misses = Misses(quick, points);

            // An offered point is only called infeasible after the effort that a dispatch would make.
            int[] doubted = [.. Enumerable.Range(0, points.Length).Where(k => inside[k] && misses[k] > Reached)];
            foreach (var (k, miss) in doubted.Zip(Misses(patient, [.. doubted.Select(k => points[k])])))
            {
                misses[k] = Math.Min(misses[k], miss);
            }

            // A sliver is thinner in places than a delivery's tolerance, so its offered points are judged as deliveries.
            int[] thin = frame is { IsBent: true } ? Array.FindAll(doubted, k => misses[k] > Reached) : [];
            foreach (var (k, reached) in thin.Zip(
                patient.Solve(thin, k => box.ToZ(points[k]), (solver, k) => Delivery.Nearest(solver, points[k]))))
            {
                misses[k] = Delivery.Meets(reached?.Point, points[k]) ? 0 : misses[k];
            }

            int[] left = [.. doubted.Where(k => misses[k] > Reached).Take(MostCrossChecks)];
            foreach (var (k, dispatch) in left.Zip(ipopt.Solve(left, _ => default, (solver, k) => solver.Cheapest(points[k]))))
            {
                misses[k] = dispatch is null ? misses[k] : 0;
            }

            for (var k = 0; k < points.Length; k++)
            {
                counts[inside[k] ? 1 : 0, misses[k] <= Reached ? 1 : 0]++;
            }

            priced.AddRange(points.Where((_, k) => inside[k] && misses[k] <= Reached).Take(MostCostPoints - priced.Count));
            crossChecked.AddRange(points.Zip(misses).Take(MostCrossChecks - crossChecked.Count));
        }

        var byIpopt = Misses(ipopt, [.. crossChecked.Select(check => check.Point)]);
        return new OfferEvaluation(
            counts[1, 1], counts[1, 0], counts[0, 0], counts[0, 1],
            [.. CostSampling.At(quick, [.. priced], box.Scale, flat)
                .Select(sample => offer.CostPerHour(sample.Point) - sample.CostPerHour)],
            crossChecked.Count,
            crossChecked.Zip(byIpopt).Count(both => Math.Min(both.First.Miss, both.Second) <= Reached
                && Math.Max(both.First.Miss, both.Second) > ClearlyApart));

        double[] Misses(Sampler sampler, PccPoint[] points) => flat
            ? [.. sampler.Solve(points, box.ToZ, Delivery.Nearest)
                .Select((sample, k) => Delivery.Meets(sample?.Point, points[k]) ? 0.0 : 1)]
            : [.. sampler.Solve(points, box.ToZ, (solver, x) => solver.Nearest(x, box.Scale))
                .Select(sample => sample?.Value ?? 1)];
    }

    private OfferEvaluation Plus(OfferEvaluation other) => new(
        TruePositives + other.TruePositives, FalsePositives + other.FalsePositives, TrueNegatives + other.TrueNegatives,
        FalseNegatives + other.FalseNegatives, [.. CostErrors, .. other.CostErrors], IpoptChecked + other.IpoptChecked,
        IpoptDisagreements + other.IpoptDisagreements);

    private static double Share(int right, int wrong) => wrong == 0 ? 1 : (double)right / (right + wrong);
}
