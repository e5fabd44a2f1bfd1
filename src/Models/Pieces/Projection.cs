using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Pieces;

/// <summary>The nearest point of a polyhedron in three dimensions, by Goldfarb and Idnani's dual active-set method.</summary>
internal static class Projection
{
    private const double Exact = 1e-12;

    /// <param name="point">The point to project.</param>
    /// <param name="faces">Planes with unit gradients that are at most 0 on the polyhedron.</param>
    /// <param name="active">Takes the faces that hold the result, with their multipliers.</param>
    /// <returns>Null if the polyhedron is empty.</returns>
    public static PccPoint? Onto(PccPoint point, ReadOnlySpan<Plane> faces, List<(int Face, double Multiplier)> active)
    {
        active.Clear();
        for (var count = 0; count < 50; count++)
        {
            var (worst, most) = (-1, Exact * (1 + point.Length));
            for (var k = 0; k < faces.Length; k++)
            {
                (worst, most) = faces[k].At(point) is var excess && excess > most ? (k, excess) : (worst, most);
            }

            if (worst < 0)
            {
                return point;
            }

            for (var multiplier = 0.0; ;)
            {
                var (away, shares) = Split(faces[worst].Gradient, faces, active);
                var length = away.Dot(away) > 1e-20 ? faces[worst].At(point) / away.Dot(away) : double.PositiveInfinity;
                var released = -1;
                for (var k = 0; k < active.Count; k++)
                {
                    (length, released) = shares[k] > 0 && active[k].Multiplier / shares[k] < length
                        ? (active[k].Multiplier / shares[k], k)
                        : (length, released);
                }

                if (!double.IsFinite(length))
                {
                    return null;
                }

                (point, multiplier) = (point - length * away, multiplier + length);
                for (var k = 0; k < active.Count; k++)
                {
                    active[k] = (active[k].Face, active[k].Multiplier - length * shares[k]);
                }

                if (released < 0)
                {
                    active.Add((worst, multiplier));
                    break;
                }

                active.RemoveAt(released);
            }
        }

        return null;
    }

    /// <summary>Writes a normal as Σ share·(active normal) plus a rest that is perpendicular to them all.</summary>
    private static (PccPoint Across, PccPoint Shares) Split(
        PccPoint normal, ReadOnlySpan<Plane> faces, List<(int Face, double Multiplier)> active)
    {
        if (active.Count == 0)
        {
            return (normal, default);
        }

        var a = faces[active[0].Face].Gradient;
        if (active.Count == 1)
        {
            return (normal - normal.Dot(a) * a, new PccPoint(normal.Dot(a), 0, 0));
        }

        var b = faces[active[1].Face].Gradient;
        var c = active.Count == 3 ? faces[active[2].Face].Gradient : a.Cross(b).Unit();
        var shares = 1 / a.Dot(b.Cross(c)) * new PccPoint(normal.Dot(b.Cross(c)), normal.Dot(c.Cross(a)), normal.Dot(a.Cross(b)));
        return (active.Count == 3 ? default : shares.V * c, shares);
    }
}
