namespace FlexSim.Models.Flexibility.Safe;

/// <summary>A convex polytope: where some planes, each with a unit gradient, are all at most 0.</summary>
internal sealed class Polytope(Plane[] planes)
{
    /// <summary>Beyond the size of any polytope, in its own coordinates.</summary>
    private const double Far = 1e4;

    /// <summary>The corners of each face, counter-clockwise as seen from outside. A plane that cuts nothing has no face.</summary>
    public IReadOnlyList<PccPoint[]> Faces { get; } = [.. FacesOf(planes)];

    /// <summary>How far a point is outside; negative inside.</summary>
    public double Excess(PccPoint point)
    {
        var excess = double.NegativeInfinity;
        foreach (var plane in planes)
        {
            var value = plane.At(point);
            excess = value > excess ? value : excess;
        }

        return excess;
    }

    /// <summary>The range of t ≥ 0 for which t·direction is inside. It is empty when From > To.</summary>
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

    private static IEnumerable<PccPoint[]> FacesOf(Plane[] planes)
    {
        for (var k = 0; k < planes.Length; k++)
        {
            var (constant, normal) = planes[k];
            var across = normal.Cross(PccPoint.Axis(Math.Abs(normal.P) < 0.7 ? 0 : 1)).Unit();
            PccPoint middle = -constant * normal, a = Far * across, b = Far * normal.Cross(across);
            List<PccPoint> corners = [middle + a, middle + b, middle - a, middle - b];
            for (var other = 0; other < planes.Length && corners.Count > 0; other++)
            {
                corners = other == k ? corners : Clip(corners, planes[other]);
            }

            if (corners.Count >= 3)
            {
                yield return [.. corners];
            }
        }
    }

    private static List<PccPoint> Clip(List<PccPoint> corners, Plane plane)
    {
        List<PccPoint> kept = [];
        for (var i = 0; i < corners.Count; i++)
        {
            PccPoint from = corners[i], to = corners[(i + 1) % corners.Count];
            double before = plane.At(from), after = plane.At(to);
            if (before <= 0)
            {
                kept.Add(from);
            }

            if (before <= 0 != after <= 0)
            {
                kept.Add(from + before / (before - after) * (to - from));
            }
        }

        return kept;
    }
}
