using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Offers.Safe;

/// <summary>A point of the true boundary, in y.</summary>
/// <param name="Point">The point.</param>
/// <param name="Normal">Its unit outward normal.</param>
/// <param name="Bend">How sharply the boundary is known to curve outward around it, as a factor on the squared distance.</param>
internal readonly record struct BoundaryPoint(PccPoint Point, PccPoint Normal, double Bend = 0)
{
    /// <summary>How far a point lies beyond the tangent plane, bent as far as it has to be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Height(PccPoint y) => (Normal - Bend * (y - Point)).Dot(y - Point);
}

/// <summary>
/// The boundary points found so far. Their tangent planes guess, without an OPF, how far outside any point is. The region need
/// not be convex, so each speaks only for a ball outside it, which shrinks until it holds no point known to be feasible.
/// </summary>
internal sealed unsafe class BoundaryCloud
{
    /// <summary>A tangent plane counts for less by this times the squared distance. The ball's diameter is the inverse.</summary>
    private const double Fade = 0.6;

    /// <summary>How deep a feasible point may lie in a ball, since local optima differ a little.</summary>
    private const double Noise = 0.006;

    private const int Lanes = 16;
    private const int Terms = 5;

    /// <summary>The witness of an empty cloud, which leaves everything in doubt.</summary>
    private static readonly BoundaryPoint Nowhere = new(new PccPoint(1e3, 1e3, 1e3), new PccPoint(1, 0, 0));

    private readonly List<BoundaryPoint> points = new(1700);
    private readonly PointColumns feasible = new(2000);

    /// <summary>Holds <see cref="Forms"/>. It is pinned, so that they stay on cache lines.</summary>
    private float[] room = GC.AllocateArray<float>(Terms * 2000, pinned: true);

    public IReadOnlyList<BoundaryPoint> Points => points;

    /// <summary>For each 16 points, the coefficients of y_p, y_q, y_v, |y|² and 1 in height − Fade·distance².</summary>
    private Span<float> Forms =>
        new(Simd.Align((float*)Unsafe.AsPointer(ref room[0])), (points.Count + Lanes - 1) / Lanes * Terms * Lanes);

    public BoundaryPoint this[int index] => points.Count == 0 ? Nowhere : points[index];

    public void Add(BoundaryPoint sample)
    {
        if (Terms * (points.Count + 2 * Lanes) > room.Length)
        {
            var old = Forms;
            room = GC.AllocateArray<float>(2 * room.Length, pinned: true);
            old.CopyTo(Forms);
        }

        points.Add(default);
        if (points.Count % Lanes == 1)
        {
            Forms[^Lanes..].Fill(float.MinValue);
        }

        Set(points.Count - 1, sample with { Bend = LeastBend(sample) });
    }

    /// <summary>Takes note of a feasible point.</summary>
    public void Admit(PccPoint y)
    {
        feasible.Add(y);
        for (var count = 0; count < points.Count; count++)
        {
            var index = Strongest(y);
            var (point, normal, bend) = points[index];
            var needed = (normal.Dot(y - point) - Noise) / (y - point).Dot(y - point) - Fade;
            if (!(needed > bend))
            {
                return;
            }

            Set(index, new BoundaryPoint(point, normal, 1.1 * needed + 0.1));
        }
    }

    /// <summary>
    /// Walks from a point outside, with its witness, towards one inside, until it is a margin below the tangent planes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PccPoint Entry(PccPoint outside, BoundaryPoint witness, PccPoint inside, double margin)
    {
        for (var step = 0; step < 3; step++)
        {
            witness = step == 0 ? witness : Witness(outside);
            double above = witness.Height(outside) + margin, below = witness.Height(inside) + margin;
            if (above <= 1e-6)
            {
                break;
            }

            outside += (below < 0 ? above / (above - below) : 0.5) * (inside - outside);
        }

        return outside;
    }

    /// <summary>The boundary point that speaks most strongly for y being outside.</summary>
    public BoundaryPoint Witness(PccPoint y) => this[Strongest(y)];

    /// <summary>The index of y's <see cref="Witness"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Strongest(PccPoint y)
    {
        var blocks = MemoryMarshal.Cast<float, Vector512<float>>(Forms);
        Vector512<float> p = Vector512.Create((float)y.P), q = Vector512.Create((float)y.Q), v = Vector512.Create((float)y.V);
        Vector512<float> square = Vector512.Create((float)y.Dot(y)), best = Vector512.Create(float.MinValue);
        Vector512<int> where = Vector512<int>.Zero, index = Vector512<int>.Indices;
        for (; blocks.Length >= Terms; blocks = blocks[Terms..], index += Vector512.Create(Lanes))
        {
            var value = Vector512.MultiplyAddEstimate(blocks[0], p, Vector512.MultiplyAddEstimate(blocks[1], q, blocks[4]))
                + Vector512.MultiplyAddEstimate(blocks[2], v, blocks[3] * square);
            where = Vector512.ConditionalSelect(Vector512.GreaterThan(value, best).AsInt32(), index, where);
            best = Vector512.MaxNative(best, value);
        }

        var half = Vector256.MaxNative(best.GetLower(), best.GetUpper());
        var quarter = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        var top = float.MaxNative(float.MaxNative(quarter[0], quarter[1]), float.MaxNative(quarter[2], quarter[3]));
        return where[Math.Max(0, Vector512.IndexOf(best, top))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LeastBend(BoundaryPoint sample)
    {
        var (point, needed) = (PointLanes.All(sample.Point), Vector512.Create(Fade));
        for (var b = 0; b < feasible.Count / Simd.Lanes; b++)
        {
            var away = feasible.Lanes(b) - point;
            Vector512<double> height = away.Dot(sample.Normal) - Vector512.Create(Noise), square = away.Dot(away);
            needed = Vector512.GreaterThanAny(height, needed * square) ? Vector512.Max(needed, height / square) : needed;
        }

        return Simd.Max(needed) - Fade;
    }

    private void Set(int index, BoundaryPoint sample)
    {
        var (fade, first) = (Fade + sample.Bend, index / Lanes * Terms * Lanes + index % Lanes);
        var slope = sample.Normal + 2 * fade * sample.Point;
        ReadOnlySpan<double> form = [slope.P, slope.Q, slope.V, -fade, -(sample.Normal + fade * sample.Point).Dot(sample.Point)];
        for (var term = 0; term < Terms; term++)
        {
            Forms[first + term * Lanes] = (float)form[term];
        }

        points[index] = sample;
    }
}
