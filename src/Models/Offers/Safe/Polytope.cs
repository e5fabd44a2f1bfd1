using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Offers.Safe;

/// <summary>A convex polytope: where some planes, each with a unit gradient, are all at most 0.</summary>
internal sealed class Polytope(Plane[] planes)
{
    /// <summary>Beyond the size of any polytope, in its own coordinates.</summary>
    private const double Far = 1e4;

    /// <summary>
    /// The corners of each face, counter-clockwise as seen from outside. A plane that cuts nothing has no face.
    /// </summary>
    public IReadOnlyList<(PccPoint Normal, PccPoint[] Corners)> Faces { get; } =
        [.. planes.Select((plane, k) => (plane.Gradient, Corners: Face(planes, k))).Where(face => face.Corners.Length >= 3)];

    /// <summary>All corners, with only some axes kept.</summary>
    public IEnumerable<PccPoint> Corners(PccPoint axes) => Faces.SelectMany(face => face.Corners).Select(corner => corner * axes)
        .DistinctBy(corner => corner.Cell(1e-5));

    /// <summary>How far a point is outside; negative inside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Excess(PccPoint point)
    {
        var excess = double.NegativeInfinity;
        foreach (var plane in planes)
        {
            excess = double.MaxNative(excess, plane.At(point));
        }

        return excess;
    }

    /// <summary>A mask of the points that are inside or on the surface.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> Holds(in PointLanes points)
    {
        var holds = Vector512<double>.AllBitsSet;
        foreach (var plane in planes)
        {
            holds &= Vector512.LessThan(points.Dot(plane.Gradient), Vector512.Create(1e-9 - plane.Constant));
        }

        return holds;
    }

    /// <summary>The range of t ≥ 0 for which t·direction is inside. It is empty when From > To.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double From, double To) Span(PccPoint direction)
    {
        double from = 0, to = Far;
        foreach (var (constant, gradient) in planes)
        {
            var rate = gradient.Dot(direction);
            if (constant + to * rate > 0)
            {
                to = rate > 0 ? -constant / rate : -1;
            }
            else if (constant + from * rate > 0)
            {
                from = -constant / rate;
            }
        }

        return (from, to);
    }

    /// <summary>Clips a huge square in one plane by all the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static PccPoint[] Face(Plane[] planes, int index)
    {
        var (constant, normal) = planes[index];
        var across = normal.Cross(PccPoint.Axis(Math.Abs(normal.P) < 0.7 ? 0 : 1)).Unit();
        PccPoint middle = -constant * normal, a = Far * across, b = Far * normal.Cross(across);
        List<PccPoint> corners = [middle + a, middle + b, middle - a, middle - b], kept = [];
        for (var other = 0; other < planes.Length; other++)
        {
            if (other == index)
            {
                continue;
            }

            kept.Clear();
            for (var i = 0; i < corners.Count; i++)
            {
                PccPoint from = corners[i], to = corners[i + 1 < corners.Count ? i + 1 : 0];
                double before = planes[other].At(from), after = planes[other].At(to);
                if (before <= 0)
                {
                    kept.Add(from);
                }

                if (before <= 0 != after <= 0)
                {
                    kept.Add(from + before / (before - after) * (to - from));
                }
            }

            (corners, kept) = (kept, corners);
        }

        return [.. corners];
    }
}
