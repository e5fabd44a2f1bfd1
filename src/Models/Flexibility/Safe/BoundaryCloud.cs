using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FlexSim.Models.Flexibility.Safe;

/// <summary>A point of the true boundary with its unit outward normal, both in y.</summary>
internal readonly record struct BoundaryPoint(PccPoint Point, PccPoint Normal)
{
    /// <summary>How far a point lies beyond the tangent plane.</summary>
    public double Height(PccPoint y) => Normal.Dot(y - Point);
}

/// <summary>The boundary points found so far. Their tangent planes guess, without an OPF, how far outside any point is.</summary>
internal sealed class BoundaryCloud
{
    /// <summary>A tangent plane counts for less by this times the squared distance, since the region need not be convex.</summary>
    private const double Fade = 0.6;

    private const int Lanes = 16;

    /// <summary>The witness of an empty cloud, which leaves everything in doubt.</summary>
    private static readonly BoundaryPoint Nowhere = new(new PccPoint(1e3, 1e3, 1e3), new PccPoint(1, 0, 0));

    // For each 16 points, the coefficients of y_p, y_q, y_v and 1 in height − Fade·(distance² − |y|²).
    private readonly List<float> forms = [];
    private readonly List<BoundaryPoint> points = new(1700);

    public IReadOnlyList<BoundaryPoint> Points => points;

    public void Add(BoundaryPoint sample)
    {
        var lane = points.Count % Lanes;
        if (lane == 0)
        {
            forms.AddRange(Enumerable.Repeat(0f, 3 * Lanes));
            forms.AddRange(Enumerable.Repeat(float.MinValue, Lanes));
        }

        var slope = sample.Normal + 2 * Fade * sample.Point;
        for (var axis = 0; axis < 3; axis++)
        {
            forms[^((4 - axis) * Lanes - lane)] = (float)slope[axis];
        }

        forms[^(Lanes - lane)] = (float)-(sample.Normal + Fade * sample.Point).Dot(sample.Point);
        points.Add(sample);
    }

    /// <summary>Walks from a point outside, with its witness, towards one inside, until it is a margin below the tangent planes.</summary>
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BoundaryPoint Witness(PccPoint y)
    {
        var blocks = MemoryMarshal.Cast<float, Vector512<float>>(CollectionsMarshal.AsSpan(forms));
        Vector512<float> p = Vector512.Create((float)y.P), q = Vector512.Create((float)y.Q), v = Vector512.Create((float)y.V);
        Vector512<float> best = Vector512.Create(float.MinValue);
        Vector512<int> where = Vector512<int>.Zero, index = Vector512<int>.Indices;
        for (var b = 0; b + 3 < blocks.Length; b += 4, index += Vector512.Create(Lanes))
        {
            var value = Vector512.MultiplyAddEstimate(blocks[b], p, Vector512.MultiplyAddEstimate(
                blocks[b + 1], q, Vector512.MultiplyAddEstimate(blocks[b + 2], v, blocks[b + 3])));
            where = Vector512.ConditionalSelect(Vector512.GreaterThan(value, best).AsInt32(), index, where);
            best = Vector512.MaxNative(best, value);
        }

        var half = Vector256.MaxNative(best.GetLower(), best.GetUpper());
        var quarter = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        var top = Math.Max(Math.Max(quarter[0], quarter[1]), Math.Max(quarter[2], quarter[3]));
        return points.Count == 0 ? Nowhere : points[where[Vector512.IndexOf(best, top)]];
    }
}
