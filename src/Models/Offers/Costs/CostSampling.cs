using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Costs;

/// <summary>Finds the least unit cost at points drawn for a cost model.</summary>
internal static class CostSampling
{
    /// <summary>A region smaller than one part in this many of its box gets fewer samples than asked for.</summary>
    private const int MostDrawsPerSample = 200;

    private const double InsideShare = 0.3;

    /// <summary>The depth of the layer under the surface, as a share of the way to the middle.</summary>
    private const double Layer = 0.05;

    /// <summary>Draws in the box by Latin hypercube until enough points are feasible, as the paper does.</summary>
    public static List<CostSample> InBox(Sampler sampler, Box box, int count, Random random)
    {
        List<CostSample> kept = [];
        for (var drawn = 0L; kept.Count < count && drawn < (long)MostDrawsPerSample * count;)
        {
            var batch = (int)Math.Min((count - kept.Count) * (drawn + 1.0) / (kept.Count + 1) + 1, 10.0 * count);
            kept.AddRange(At(sampler, [.. Designs.LatinHypercube(batch, random).Select(box.ToX)], box.Scale, flat: false));
            drawn += batch;
        }

        return [.. kept.Take(count)];
    }

    /// <summary>
    /// Draws in the offered set, mostly in the layer under its surface, where the cost rises steeply and setpoints land.
    /// </summary>
    public static List<CostSample> InOffer(Sampler sampler, Offer offer, int count, Random random)
    {
        var points = new OfferedPoints(offer);
        var (drawn, flat) = (points.Draw(2 * count, random), points.IsFlat);
        var mean = 1.0 / drawn.Length * drawn.Aggregate(default(PccPoint), (a, b) => a + b);
        return At(sampler, [.. drawn.Chunk(2).Select(pair => Choose(pair[0], pair[^1]))], offer.Scale, flat);

        PccPoint Choose(PccPoint surface, PccPoint inside) => random.NextDouble() < InsideShare ? inside
            : flat ? surface : surface + Layer * Math.Pow(random.NextDouble(), 2) * (mean - surface);
    }

    /// <summary>The samples at those of some points that are feasible.</summary>
    /// <param name="sampler">The feeder's OPFs.</param>
    /// <param name="points">The points.</param>
    /// <param name="scale">The size of the region along each axis.</param>
    /// <param name="flat">Whether the points can be met only within the tolerance of a delivery.</param>
    public static List<CostSample> At(Sampler sampler, PccPoint[] points, PccPoint scale, bool flat)
    {
        var reached = flat ? sampler.Solve(points, x => x / scale, Delivery.Nearest) : null;
        var held = reached?.Select(sample => sample?.Point).ToArray();
        var cheapest =
            sampler.Solve([.. points.Index()], x => x.Item / scale, (solver, x) => solver.Cheapest(held?[x.Index] ?? x.Item));
        return
        [
            .. from k in Enumerable.Range(0, points.Length)
               where flat ? Delivery.Meets(held![k], points[k]) : cheapest[k] is not null
               select new CostSample(points[k], sampler.Feeder.CostPerHour((cheapest[k] ?? reached![k]!).Outputs),
                   cheapest[k]?.Gradient ?? default),
        ];
    }
}
