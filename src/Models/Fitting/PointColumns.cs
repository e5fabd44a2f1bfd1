using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Fitting;

/// <summary>A growing list of points, stored axis by axis and padded, for vector code.</summary>
internal sealed class PointColumns
{
    /// <summary>The arrays' length is always a multiple of this.</summary>
    public const int Batch = 32;

    private double[] p, q, v;

    public PointColumns(int capacity)
    {
        var length = (capacity / Batch + 1) * Batch;
        (p, q, v) = (new double[length], new double[length], new double[length]);
    }

    public PointColumns(IReadOnlyCollection<PccPoint> points)
        : this(points.Count)
    {
        foreach (var point in points)
        {
            Add(point);
        }
    }

    public int Count { get; private set; }

    /// <summary>The count, rounded up to whole batches.</summary>
    public int Padded => (Count + Batch - 1) / Batch * Batch;

    public Span<double> P => p.AsSpan(0, Padded);

    public Span<double> Q => q.AsSpan(0, Padded);

    public Span<double> V => v.AsSpan(0, Padded);

    public PccPoint this[int index]
    {
        get => new(p[index], q[index], v[index]);
        set => (p[index], q[index], v[index]) = value;
    }

    /// <summary>The eight points of one vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointLanes Lanes(int vector) => new(Simd.Vectors(p)[vector], Simd.Vectors(q)[vector], Simd.Vectors(v)[vector]);

    public void Add(PccPoint point)
    {
        if (Count == p.Length)
        {
            Array.Resize(ref p, 2 * Count);
            Array.Resize(ref q, 2 * Count);
            Array.Resize(ref v, 2 * Count);
        }

        this[Count++] = point;
    }
}
