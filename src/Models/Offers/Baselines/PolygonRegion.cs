using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Baselines;

/// <summary>
/// The convex hull of a P-Q region's furthest points in 16 directions. Where the region curves inward, it offers too much.
/// </summary>
internal static class PolygonRegion
{
    private const int Corners = 16;

    /// <summary>Points closer than this, with the box as the square from −1 to 1, are one corner found twice.</summary>
    private const double SameCorner = 1e-4;

    /// <summary>The polygon; null when the points span no area.</summary>
    /// <param name="sampler">The OPFs of a feeder whose PCC has one voltage.</param>
    /// <param name="box">The region's box.</param>
    public static FittedRegion? Fit(Sampler sampler, Box box)
    {
        // Evenly spread directions would find only the two tips of a thin diagonal region. So each further one is the normal of
        // the hull's longest edge that has not been tried.
        List<PccPoint> points = [];
        var untried = new Queue<PccPoint>([new(1, 0, 0), new(0, 1, 0), new(-1, 0, 0), new(0, -1, 0)]);
        List<PccPoint> tried = [];
        while (tried.Count < Corners && (untried.TryDequeue(out var direction) || NextNormal(out direction)))
        {
            tried.Add(direction);
            if (sampler.Solve(solver => solver.Extreme(direction / box.Scale)) is { } found
                && points.TrueForAll(z => (z - box.ToZ(found.Point)).Length > SameCorner))
            {
                points.Add(box.ToZ(found.Point) with { V = 0 });
            }
        }

        var edges = Edges(points);
        Plane[] cuts = [.. edges.Select(edge => Rounding.Round(new Plane(-edge.Normal.Dot(edge.From), edge.Normal)))];
        return edges.Count < 3 ? null : new FittedRegion(box.ToOffer() with { Cuts = cuts }, [.. points.Select(box.ToX)], []);

        bool NextNormal(out PccPoint normal)
        {
            normal = Edges(points).Where(edge => tried.TrueForAll(old => (old - edge.Normal).Length > SameCorner))
                .OrderByDescending(edge => (edge.To - edge.From).Length).Select(edge => edge.Normal).FirstOrDefault();
            return normal != default;
        }
    }

    /// <summary>The hull's edges, anticlockwise: the pairs with no point to their right.</summary>
    private static List<Edge> Edges(List<PccPoint> points) =>
    [
        .. from a in points
           from b in points
           where a != b && points.TrueForAll(c => (b - a).Cross(c - a).V >= -1e-12)
           select new Edge(a, b),
    ];

    private readonly record struct Edge(PccPoint From, PccPoint To)
    {
        /// <summary>Outward, of length 1.</summary>
        public PccPoint Normal => new PccPoint(To.Q - From.Q, From.P - To.P, 0).Unit();
    }
}
