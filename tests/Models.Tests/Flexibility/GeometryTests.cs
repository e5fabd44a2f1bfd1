using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers.Safe;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Flexibility;

/// <summary>The hull and the polytope against a search over all triples.</summary>
public class GeometryTests
{
    [Theory, InlineData(1, false), InlineData(2, false), InlineData(3, true), InlineData(4, true)]
    public void A_ray_leaves_the_hull_through_the_nearest_supporting_plane(int seed, bool flatTop)
    {
        var (random, hull) = (new Random(seed), new ConvexHull());
        PccPoint[] points = [.. Designs.Uniform(40, random).Select(z => flatTop ? z with { V = Math.Min(z.V, 0.3) } : z)];
        Array.ForEach(points, hull.Add);
        Plane[] supports =
        [
            .. from triple in Triples(points)
               let normal = (triple.B - triple.A).Cross(triple.C - triple.A).Unit()
               let plane = new Plane(-Math.Abs(normal.Dot(triple.A)), Math.Sign(normal.Dot(triple.A)) * normal)
               where points.All(point => plane.At(point) <= 1e-12)
               select plane,
        ];

        Assert.All(Designs.Fibonacci(300), direction =>
        {
            var exit = supports.Where(plane => plane.Gradient.Dot(direction) > 0)
                .Min(plane => -plane.Constant / plane.Gradient.Dot(direction));
            Assert.Equal(0, hull.Height(exit * direction), 1e-6);
            Assert.True(hull.Height(0.99 * exit * direction) < 0 && hull.Height(1.01 * exit * direction) > 0);
        });
    }

    [Theory, InlineData(1, 0.0), InlineData(2, 0.0), InlineData(3, 1.2)]
    public void A_polytope_has_the_corners_and_spans_of_its_planes(int seed, double shift)
    {
        var random = new Random(seed);
        Plane[] planes =
            [.. Designs.Fibonacci(20).Select(normal => new Plane(-0.6 - 0.5 * random.NextDouble() - shift * normal.P, normal))];
        var polytope = new Polytope(planes);
        PccPoint[] expected = [.. Triples(planes).Select(Meet).Where(Inside)],
            corners = [.. polytope.Corners(new PccPoint(1, 1, 1))];

        Assert.NotEmpty(expected);
        Assert.All(expected, corner => Assert.Contains(corners, found => (found - corner).Length < 1e-7));
        Assert.All(corners, found => Assert.Contains(expected, corner => (found - corner).Length < 1e-7));
        Assert.All(Designs.Fibonacci(100), direction =>
        {
            var (from, to) = polytope.Span(direction);
            Assert.All(Enumerable.Range(0, 60).Select(k => 0.05 * k), t =>
            {
                Assert.Equal(Inside(t * direction), from <= t && t <= to);
                Assert.Equal(Inside(t * direction), polytope.Excess(t * direction) <= 0);
            });
        });

        bool Inside(PccPoint point) => planes.All(plane => plane.At(point) <= 1e-10);
    }

    /// <summary>The common point of three planes, by Cramer's rule.</summary>
    private static PccPoint Meet((Plane A, Plane B, Plane C) planes)
    {
        var ((a, u), (b, v), (c, w)) = planes;
        return -1 / u.Dot(v.Cross(w)) * (a * v.Cross(w) + b * w.Cross(u) + c * u.Cross(v));
    }

    private static IEnumerable<(T A, T B, T C)> Triples<T>(T[] items) =>
        from i in Enumerable.Range(0, items.Length)
        from j in Enumerable.Range(0, i)
        from k in Enumerable.Range(0, j)
        select (items[i], items[j], items[k]);
}
