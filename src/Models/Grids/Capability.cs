namespace FlexSim.Models.Grids;

/// <summary>The convex set of outputs that a unit can run at: a polygon, cut by a circle if it has a radius.</summary>
public sealed class Capability
{
    private const double Tolerance = 1e-12;

    /// <param name="vertices">The corners of a convex polygon in either direction. One or two give a point or a segment.</param>
    /// <param name="radiusMva">The limit on apparent power; infinite for none.</param>
    public Capability(IEnumerable<Power> vertices, double radiusMva = double.PositiveInfinity)
    {
        Vertices = CounterClockwise([.. vertices]);
        RadiusMva = radiusMva;
        MinPMw = Vertices.Min(v => v.PMw);
        MaxPMw = Vertices.Max(v => v.PMw);
        var nearestP = Math.Clamp(0, MinPMw, MaxPMw);
        var reachMvar = Math.Sqrt(Math.Max(0, radiusMva * radiusMva - nearestP * nearestP));
        MinQMvar = Math.Max(-reachMvar, Vertices.Min(v => v.QMvar));
        MaxQMvar = Math.Min(reachMvar, Vertices.Max(v => v.QMvar));
        Edges = [.. SlopedEdges()];
    }

    /// <summary>The polygon's corners, counter-clockwise.</summary>
    public IReadOnlyList<Power> Vertices { get; }

    /// <summary>The limit on apparent power; infinite for none.</summary>
    public double RadiusMva { get; }

    /// <summary>Least active power.</summary>
    public double MinPMw { get; }

    /// <summary>Largest active power.</summary>
    public double MaxPMw { get; }

    /// <summary>Least reactive power.</summary>
    public double MinQMvar { get; }

    /// <summary>Largest reactive power.</summary>
    public double MaxQMvar { get; }

    /// <summary>The edges that the four bounds do not already state, with unit normals.</summary>
    internal IReadOnlyList<HalfPlane> Edges { get; }

    /// <summary>A unit that is out of service.</summary>
    internal static Capability Off { get; } = new([new Power(0, 0)]);

    /// <summary>A rectangle, cut by a circle if a radius is given.</summary>
    public static Capability Box(
        double minPMw, double maxPMw, double minQMvar, double maxQMvar, double radiusMva = double.PositiveInfinity) =>
        new([new(minPMw, minQMvar), new(maxPMw, minQMvar), new(maxPMw, maxQMvar), new(minPMw, maxQMvar)], radiusMva);

    /// <summary>The set scaled about zero by a positive factor.</summary>
    internal Capability Times(double factor) =>
        new(Vertices.Select(corner => new Power(factor * corner.PMw, factor * corner.QMvar)), factor * RadiusMva);

    /// <summary>Cuts the set to a range of active power. A range that misses it leaves its nearest side.</summary>
    internal Capability WithActiveRange(double minPMw, double maxPMw)
    {
        var low = Math.Clamp(minPMw, MinPMw, MaxPMw);
        var high = Math.Clamp(maxPMw, low, MaxPMw);
        return low == MinPMw && high == MaxPMw ? this : new(Clip(Clip(Vertices, -1, low), 1, high), RadiusMva);
    }

    /// <summary>The reactive power that the unit can give at an active power within its range.</summary>
    internal (double MinMvar, double MaxMvar) ReactiveRange(double pMw)
    {
        var reach = Math.Sqrt(Math.Max(0, RadiusMva * RadiusMva - pMw * pMw));
        double low = Math.Max(MinQMvar, -reach), high = Math.Min(MaxQMvar, reach);
        foreach (var edge in Edges)
        {
            var q = (edge.Limit - edge.P * pMw) / edge.Q;
            (low, high) = edge.Q > 0 ? (low, Math.Min(high, q)) : (Math.Max(low, q), high);
        }

        return low <= high ? (low, high) : ((low + high) / 2, (low + high) / 2);
    }

    /// <summary>How far an output lies outside, in MVA; 0 or less inside.</summary>
    internal double Excess(Power output)
    {
        var (p, q) = output;
        var excess = Math.Max(Math.Max(MinPMw - p, p - MaxPMw), Math.Max(MinQMvar - q, q - MaxQMvar));
        excess = Math.Max(excess, double.Hypot(p, q) - RadiusMva);
        return Edges.Aggregate(excess, (worst, edge) => Math.Max(worst, edge.Excess(output)));
    }

    private IEnumerable<HalfPlane> SlopedEdges()
    {
        for (var i = 0; i < Vertices.Count; i++)
        {
            Power from = Vertices[i], to = Vertices[(i + 1) % Vertices.Count];
            double dp = to.PMw - from.PMw, dq = to.QMvar - from.QMvar, length = double.Hypot(dp, dq);
            if (Math.Abs(dp) > Tolerance && Math.Abs(dq) > Tolerance)
            {
                yield return new HalfPlane(dq / length, -dp / length, (dq * from.PMw - dp * from.QMvar) / length);
            }
        }
    }

    /// <summary>Keeps the part of a polygon where side·(p − limit) ≤ 0.</summary>
    private static List<Power> Clip(IReadOnlyList<Power> polygon, int side, double limitMw)
    {
        List<Power> kept = [];
        for (var i = 0; i < polygon.Count; i++)
        {
            Power from = polygon[i], to = polygon[(i + 1) % polygon.Count];
            double before = side * (from.PMw - limitMw), after = side * (to.PMw - limitMw);
            if (before <= 0)
            {
                kept.Add(from);
            }

            if (Math.Sign(before) * Math.Sign(after) < 0)
            {
                kept.Add(new Power(limitMw, from.QMvar + (to.QMvar - from.QMvar) * before / (before - after)));
            }
        }

        return kept;
    }

    private static Power[] CounterClockwise(Power[] points)
    {
        ArgumentOutOfRangeException.ThrowIfZero(points.Length);
        Power[] corners = [.. points.Where((point, i) => Apart(point, points[(i + 1) % points.Length]))];
        var area = corners.Select((a, i) => (a, b: corners[(i + 1) % corners.Length]))
            .Sum(edge => edge.a.PMw * edge.b.QMvar - edge.b.PMw * edge.a.QMvar);
        return corners.Length == 0 ? [points[0]] : area < -Tolerance * Tolerance ? [.. corners.Reverse()] : corners;

        static bool Apart(Power a, Power b) => double.Hypot(a.PMw - b.PMw, a.QMvar - b.QMvar) > Tolerance;
    }
}
