using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FlexSim.Models.Numerics;

/// <summary>Gaussian elimination with pivoting, in place, for the sampler's nearly singular systems.</summary>
internal static unsafe class DenseLu
{
    /// <summary>
    /// Solves a symmetric system laid out as for <see cref="DenseLdl"/>, with zeros around it. It eliminates by columns, so
    /// that the search for a pivot runs along a row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(double* matrix, int size, int stride, double* solution)
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = i + 1; j <= size; j++)
            {
                matrix[j * stride + i] = matrix[i * stride + j];
            }

            matrix[i * stride + size] = 0;
        }

        // Each stored row is a column of the system. Its entries for equations already used as pivots are masked out.
        var open = stackalloc double[stride + 1];
        var factors = stackalloc double[stride + 1];
        var pivots = stackalloc int[size + 1];
        new Span<double>(open, size).Fill(1);
        for (var k = 0; k < size; k++)
        {
            var column = matrix + k * stride;
            var pivot = pivots[k] = Largest(column, open, stride);
            open[pivot] = 0;
            var inverse = solution[k] = 1 / column[pivot];
            for (var at = 0; at < stride; at += Simd.Lanes)
            {
                (-inverse * Vector512.Load(open + at) * Vector512.Load(column + at)).Store(factors + at);
            }

            Eliminate(column + stride, matrix + size * stride, stride, pivot, factors);
        }

        var right = matrix + size * stride;
        for (var k = size - 1; k >= 0; k--)
        {
            Simd.AddScaled(ref right[0], -(solution[k] *= right[pivots[k]]), ref matrix[k * stride], stride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Largest(double* column, double* open, int stride)
    {
        Vector512<double> most = Vector512.Create(-1.0), where = default, index = Vector512<double>.Indices;
        for (var at = 0; at < stride; at += Simd.Lanes, index += Vector512.Create((double)Simd.Lanes))
        {
            var size = Vector512.Abs(Vector512.Load(column + at)) * Vector512.Load(open + at);
            where = Vector512.ConditionalSelect(Vector512.GreaterThan(size, most), index, where);
            most = Vector512.MaxNative(most, size);
        }

        var half = Vector256.MaxNative(most.GetLower(), most.GetUpper());
        var quarter = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        return (int)where[Math.Max(0, Vector512.IndexOf(most, double.MaxNative(quarter[0], quarter[1])))];
    }

    /// <summary>Adds the factors, times each column's entry in the pivot's equation, to the columns from first to last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate(double* first, double* last, int stride, int pivot, double* factors)
    {
        var column = first;
        for (; column + 3 * stride <= last; column += 4 * stride)
        {
            double* second = column + stride, third = second + stride, fourth = third + stride;
            Vector512<double> a = Vector512.Create(column[pivot]), b = Vector512.Create(second[pivot]);
            Vector512<double> c = Vector512.Create(third[pivot]), d = Vector512.Create(fourth[pivot]);
            for (var at = 0; at < stride; at += Simd.Lanes)
            {
                var factor = Vector512.Load(factors + at);
                Simd.Fma(a, factor, Vector512.Load(column + at)).Store(column + at);
                Simd.Fma(b, factor, Vector512.Load(second + at)).Store(second + at);
                Simd.Fma(c, factor, Vector512.Load(third + at)).Store(third + at);
                Simd.Fma(d, factor, Vector512.Load(fourth + at)).Store(fourth + at);
            }
        }

        for (; column <= last; column += stride)
        {
            Simd.AddScaled(ref column[0], column[pivot], ref factors[0], stride);
        }
    }
}
