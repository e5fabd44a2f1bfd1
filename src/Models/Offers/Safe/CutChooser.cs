using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Offers.Safe;

/// <summary>
/// Chooses planes for a region's flat faces. The polynomial is free beyond a cut, so it can follow the curved faces closely
/// and need not round off the edges between them.
/// </summary>
internal static class CutChooser
{
    /// <summary>The depth of volume that the polynomial is taken to lose on a face that it has to follow.</summary>
    private const double PolynomialLoss = 0.006;

    /// <summary>A cut must gain as much as a perfectly flat face of this share of the surface would.</summary>
    private const double LeastShare = 0.002;

    /// <summary>Each cut takes bytes, and a row in the clearing.</summary>
    private const int MostFaces = 24, MostFences = 12;

    /// <summary>A corner this far from the hull is fenced off.</summary>
    private const double FarCorner = 0.25;

    /// <summary>A fence stands this far off the hull. Nearer, it could cut the region between samples.</summary>
    private const double FenceGap = 0.01;

    /// <summary>How far to move a tangent plane inward, as shares of the polynomial's loss.</summary>
    private static readonly double[] Insets = [0.05, 0.2, 0.5];

    /// <summary>The cuts, over y.</summary>
    /// <param name="surface">Boundary points spread evenly over the surface.</param>
    /// <param name="explorer">All that is known of the region.</param>
    /// <param name="margin">How far inside a boundary point a cut must pass to answer for it.</param>
    public static List<Plane> Choose(IReadOnlyList<BoundaryPoint> surface, RegionExplorer explorer, double margin)
    {
        var cuts = ForFaces(surface, margin);
        Fence(cuts, explorer.Hull, explorer.Frame);
        return cuts;
    }

    /// <summary>Greedily takes the tangent plane, moved inward a little, that gains most.</summary>
    private static List<Plane> ForFaces(IReadOnlyList<BoundaryPoint> surface, double margin)
    {
        var points = new PointColumns([.. surface.Select(sample => sample.Point)]);

        // What each point costs now: the depth cut off, and the polynomial's loss if it is left to the polynomial.
        double[] depths = new double[points.Padded], open = new double[points.Padded];
        depths.AsSpan(points.Count).Fill(double.MaxValue);
        open.AsSpan(0, points.Count).Fill(PolynomialLoss);
        var queue = new PriorityQueue<Plane, double>(
            from sample in surface
            from share in Insets
            let plane = new Plane(margin + share * PolynomialLoss - sample.Normal.Dot(sample.Point), sample.Normal)
            select (plane, -Gain(plane, points, depths, open, margin)));
        List<Plane> cuts = [];
        var least = LeastShare * PolynomialLoss * surface.Count;
        while (cuts.Count < MostFaces && queue.TryDequeue(out var plane, out _))
        {
            // Gains only fall as cuts are taken, so a stale gain is renewed when it comes to the top.
            var gain = Gain(plane, points, depths, open, margin);
            if (gain < least)
            {
                continue;
            }

            if (queue.TryPeek(out _, out var next) && gain < -next)
            {
                queue.Enqueue(plane, -gain);
                continue;
            }

            cuts.Add(plane);
            for (var i = 0; i < points.Count; i++)
            {
                depths[i] = Math.Max(depths[i], plane.At(points[i]) - margin);
                open[i] = plane.At(points[i]) >= margin ? 0 : open[i];
            }
        }

        return cuts;
    }

    /// <summary>
    /// Adds cuts that take away the box's far, empty corners and nothing of the region. The polynomial then has only a thin
    /// shell to stay positive in, where no island can hide.
    /// </summary>
    private static void Fence(List<Plane> cuts, ConvexHull hull, Frame frame)
    {
        for (var count = 0; count < MostFences; count++)
        {
            var corner = new Polytope([.. frame.BoxFaces, .. cuts]).Corners(frame.Axes).DefaultIfEmpty().MaxBy(hull.Height);
            if (hull.FaceTowards(corner) is var face && face.At(corner) < FarCorner)
            {
                return;
            }

            cuts.Add(face with { Constant = face.Constant - FenceGap });
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Gain(Plane plane, PointColumns points, double[] depths, double[] open, double margin)
    {
        Span<Vector512<double>> p = Simd.Vectors(points.P), q = Simd.Vectors(points.Q), v = Simd.Vectors(points.V);
        Span<Vector512<double>> lost = Simd.Vectors(depths), left = Simd.Vectors(open);
        Vector512<double> gain = default, constant = Vector512.Create(plane.Constant - margin);
        for (var i = 0; i < p.Length; i++)
        {
            var depth =
                Simd.Fma(plane.Gradient.P, p[i], Simd.Fma(plane.Gradient.Q, q[i], Simd.Fma(plane.Gradient.V, v[i], constant)));
            gain += (left[i] & Vector512.GreaterThanOrEqual(depth, default)) - Vector512.MaxNative(depth - lost[i], default);
        }

        return Vector512.Sum(gain);
    }
}
