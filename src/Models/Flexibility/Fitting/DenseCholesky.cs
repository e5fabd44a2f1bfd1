using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Flexibility.Fitting;

/// <summary>
/// A symmetric positive definite system, factored in place as UᵀU. The one-sided fit solves dozens of these for each offer,
/// where MathNet's managed Cholesky would take longer than all the OPFs together.
/// </summary>
internal sealed unsafe class DenseCholesky(int capacity)
{
    /// <summary>The columns that one pass keeps in registers.</summary>
    private const int Panel = 4 * Simd.Lanes;

    private readonly double[] rows = new double[capacity * (Simd.Pad(capacity + 1) + Panel)];
    private int size = capacity, stride = Simd.Pad(capacity + 1) + Panel;

    /// <summary>Starts a system of zeros, of at most the capacity.</summary>
    public void Clear(int newSize)
    {
        (size, stride) = (newSize, Simd.Pad(newSize + 1) + Panel);
        Array.Clear(rows, 0, size * stride);
    }

    /// <summary>A row to fill from the diagonal on. Its last entry, past the matrix, is the right-hand side.</summary>
    public Span<double> Row(int row) => rows.AsSpan(row * stride, size + 1);

    /// <summary>Solves the system and destroys it. False when it is not definite to working precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Solve(double[] solution)
    {
        fixed (double* u = rows)
        {
            for (var i = 0; i < size; i++)
            {
                var row = u + i * stride;
                var first = i / Simd.Lanes * Simd.Lanes;
                for (var column = first; column <= size; column += Panel)
                {
                    SubtractEarlierRows(u, i, column);
                }

                if (!(row[i] > 0))
                {
                    return false;
                }

                var scale = 1 / Math.Sqrt(row[i]);
                for (var column = first; column <= size; column += Simd.Lanes)
                {
                    (scale * Vector512.Load(row + column)).Store(row + column);
                }

                new Span<double>(row + first, i - first).Clear();
            }

            for (var i = size - 1; i >= 0; i--)
            {
                var row = u + i * stride;
                var sum = row[size];
                for (var j = i + 1; j < size; j++)
                {
                    sum -= row[j] * solution[j];
                }

                solution[i] = sum / row[i];
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubtractEarlierRows(double* u, int row, int column)
    {
        var target = u + row * stride + column;
        Vector512<double> a = Vector512.Load(target), b = Vector512.Load(target + 8), c = Vector512.Load(target + 16),
            d = Vector512.Load(target + 24);
        for (double* earlier = u, end = u + row * stride; earlier < end; earlier += stride)
        {
            var factor = Vector512.Create(-earlier[row]);
            a = Simd.Fma(factor, Vector512.Load(earlier + column), a);
            b = Simd.Fma(factor, Vector512.Load(earlier + column + 8), b);
            c = Simd.Fma(factor, Vector512.Load(earlier + column + 16), c);
            d = Simd.Fma(factor, Vector512.Load(earlier + column + 24), d);
        }

        a.Store(target);
        b.Store(target + 8);
        c.Store(target + 16);
        d.Store(target + 24);
    }
}
