using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Pieces;

/// <summary>
/// Finds points all over the surface of the part of the cube where some pieces are at most 0: every corner, points along every
/// edge, and points on every face. From a corner it follows each edge to the next corner.
/// </summary>
internal sealed class Wireframe
{
    /// <summary>The distance between points on an edge. Closer costs OPFs, and further needs a wider margin.</summary>
    public const double Spacing = 0.22;

    /// <summary>Each piece is tried on a lattice of this many points a side, which also finds parts that stand apart.</summary>
    private const int Lattice = 6;

    private const double Exact = SurfacePoint.Exact;
    private const int MostSteps = 120;

    private readonly PieceTable table;
    private readonly PccPoint free;
    private readonly List<(PccPoint At, int[] On)> points = [], corners = [];
    private readonly HashSet<(int Corner, int Left)> walked = [];

    private Wireframe(IEnumerable<Piece> limits, PccPoint free) =>
        (table, this.free) = (new PieceTable(Walls.Concat(limits)), free);

    /// <summary>The cube's faces, the lower and the upper for each axis.</summary>
    public static Piece[] Walls { get; } =
        [.. Enumerable.Range(0, 6).Select(face => Piece.Flat(default, -1, PccPoint.Axis(face / 2, face % 2 * 2 - 1), face / 2))];

    /// <param name="limits">Pieces that are each explicit in an axis.</param>
    /// <param name="free">1 on each axis that the region extends in. The points have 0 on the others.</param>
    /// <param name="random">Places the points between the corners.</param>
    public static List<SurfacePoint> Of(IEnumerable<Piece> limits, PccPoint free, Random random)
    {
        var wires = new Wireframe(limits, free);
        wires.Trace(random);
        return [.. wires.corners.Concat(wires.points)
            .Select(point => (point.At, On: point.On.Select(k => wires.table.Pieces[k]).Where(piece => free[piece.Axis] > 0)))
            .Select(point => new SurfacePoint(point.At * free, [.. point.On]))
            .Where(point => point.Pieces.Length > 0)];
    }

    private void Trace(Random random)
    {
        for (int k = 0, next = 0; k < table.Pieces.Length; k++)
        {
            var (axis, starts) = (table.Pieces[k].Axis, 0);
            PccPoint first = PccPoint.Axis((axis + 1) % 3), second = PccPoint.Axis((axis + 2) % 3);
            for (var n = 0; n < Lattice * Lattice; n++)
            {
                var y = Lift(k, (2 * (n / Lattice + random.NextDouble()) / Lattice - 1) * first
                    + (2 * (n % Lattice + random.NextDouble()) / Lattice - 1) * second);
                if (table.Max(y) <= Exact)
                {
                    points.Add((y, [k]));
                    if (starts++ % Lattice == 0 && Walk(y, [k], first + random.NextDouble() * second, null) is var (edge, on))
                    {
                        _ = Corner(Walk(edge, on, first, corners.Count == 0 ? random : null));
                    }
                }
            }

            for (; next < corners.Count; next++)
            {
                Spread(next, random);
            }
        }

        // A narrow face lies between the lattice's points, but not between those of its own edges.
        foreach (var face in points.Where(point => point.On.Length == 2).Concat(corners)
            .SelectMany(point => point.On, (point, k) => (k, point.At)).GroupBy(point => point.k, point => point.At).ToList())
        {
            PccPoint[] rim = [.. face];
            for (var n = 0; n < 1 + rim.Length / 4; n++)
            {
                var y = Lift(face.Key, 0.5 * (rim[random.Next(rim.Length)] + rim[random.Next(rim.Length)]));
                if (table.Max(y) <= Exact)
                {
                    points.Add((y, [face.Key]));
                }
            }
        }
    }

    /// <summary>Follows each edge of a corner that was not followed from its other end.</summary>
    private void Spread(int corner, Random random)
    {
        var (at, on) = corners[corner];
        foreach (var left in on.Where(left => walked.Add((corner, left))))
        {
            int[] edge = [.. on.Where(k => k != left)];
            var end = Walk(at, edge, -1 * table.Pieces[left].Near(at).Gradient, random);
            if (Corner(end) is { } reached)
            {
                walked.Add((reached, end!.Value.On[^1]));
            }
        }
    }

    private int? Corner((PccPoint At, int[] On)? end)
    {
        if (end is not var (at, on))
        {
            return null;
        }

        var known = corners.FindIndex(corner => (corner.At - at).Length < 1e-5 && Array.TrueForAll(on, corner.On.Contains));
        if (known < 0)
        {
            corners.Add((at, on));
        }

        return known < 0 ? corners.Count - 1 : known;
    }

    /// <summary>Walks on one or two pieces until it meets another, which it adds last; null if it meets none.</summary>
    /// <param name="y">The start.</param>
    /// <param name="on">The pieces to stay on.</param>
    /// <param name="heading">The side to leave to.</param>
    /// <param name="random">Given, the points on the way are kept.</param>
    private (PccPoint At, int[] On)? Walk(PccPoint y, int[] on, PccPoint heading, Random? random)
    {
        var (start, kept) = (y, 0);
        var length = random is null ? 2 * Spacing : Spacing * (0.2 + 0.8 * random.NextDouble());
        Span<double> before = stackalloc double[table.Pieces.Length];
        for (var step = 0; step < MostSteps && length > 1e-9; step++)
        {
            table.At(y).CopyTo(before);
            var normal = table.Slope(on[0]).Unit();
            var tangent = on.Length == 1 ? heading - heading.Dot(normal) * normal : normal.Cross(table.Slope(on[1]));
            tangent = Math.CopySign(1, tangent.Dot(heading)) * tangent.Unit();
            if (Settle(y + length * tangent, on, length) is not { } next)
            {
                length /= 2;
                continue;
            }

            var (met, share) = FirstCrossing(before, table.At(next));
            if (met < 0)
            {
                (y, heading, length) = (next, tangent, Math.Min(2 * length, random is null ? 2 * Spacing : Spacing));
                Keep(y);
            }
            else if (Settle(y + share * (next - y), [.. on, met], length) is { } end && table.Max(end) <= 10 * Exact
                && ((end - start).Length > 1e-8 || share == 0 && table.Slope(met).Dot(tangent) > 0))
            {
                if (kept == 0 && Settle(0.5 * (start + end), on, Spacing) is { } middle && table.Max(middle) <= 10 * Exact)
                {
                    Keep(middle);
                }

                return (end, [.. on, met]);
            }
            else
            {
                length /= 2;
            }
        }

        return null;

        void Keep(PccPoint point)
        {
            if (random is not null)
            {
                points.Add((point, on));
                kept++;
            }
        }
    }

    private static (int Piece, double Share) FirstCrossing(ReadOnlySpan<double> before, ReadOnlySpan<double> after)
    {
        var (met, first) = (-1, double.PositiveInfinity);
        for (var k = 0; k < after.Length; k++)
        {
            if (after[k] > 10 * Exact && (before[k] > -Exact ? 0 : before[k] / (before[k] - after[k])) is var share
                && share < first)
            {
                (met, first) = (k, share);
            }
        }

        return (met, first);
    }

    private PccPoint? Settle(PccPoint from, ReadOnlySpan<int> on, double within) => SurfacePoint.Settle(
        from, ((ReadOnlySpan<Piece>)[table.Pieces[on[0]], table.Pieces[on[on.Length / 2]], table.Pieces[on[^1]]])[..on.Length],
        within);

    /// <summary>Moves a point along a piece's own axis until the piece is 0.</summary>
    private PccPoint Lift(int piece, PccPoint y)
    {
        var (axis, (value, slope)) = (table.Pieces[piece].Axis, table.Pieces[piece].Near(y));
        return y - PccPoint.Axis(axis, value / slope[axis]);
    }
}
