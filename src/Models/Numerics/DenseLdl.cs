using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FlexSim.Models.Numerics;

/// <summary>
/// Symmetric elimination without pivoting, for a matrix whose first rows are positive definite and whose others, if any, are
/// negative definite. Four rows at a time take in all earlier ones while they stay in registers.
/// </summary>
internal static unsafe class DenseLdl
{
    private const int Block = 4;

    [ThreadStatic]
    private static double[]? scratch;

    /// <summary>The length of a row, with its right-hand side and its padding.</summary>
    public static int Stride(int size) => Simd.Pad(size + 1);

    /// <summary>The numbers that a matrix takes up. Those outside the system must be finite.</summary>
    public static int Length(int size) => (size + Block) * Stride(size);

    /// <summary>Solves a system and leaves it as it is. False when a pivot has the wrong sign or is too small.</summary>
    /// <param name="matrix">The rows from the diagonal on, each followed by its right-hand side.</param>
    /// <param name="size">The number of unknowns.</param>
    /// <param name="positive">How many pivots are to be positive.</param>
    /// <param name="leastNegative">How far below zero the others must be.</param>
    /// <param name="solution">Takes the unknowns.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Solve(double* matrix, int size, int positive, double leastNegative, Span<double> solution)
    {
        int stride = Stride(size), needed = Length(size) + (Block + 2) * stride + Simd.Lanes;
        var room = scratch is { } kept && kept.Length >= needed ? kept : scratch = new double[2 * needed];
        fixed (double* unaligned = room)
        {
            var upper = Simd.Align(unaligned);
            double* factors = upper + Length(size), scales = factors + Block * stride, x = scales + stride;
            for (var i = 0; i < size; i += Block)
            {
                for (var k = 0; k < i; k++)
                {
                    (scales[k] * Vector256.Load(upper + k * stride + i)).Store(factors + Block * k);
                }

                if (!Eliminate(matrix, upper, factors, scales, i, size, positive, leastNegative))
                {
                    return false;
                }
            }

            Substitute(upper, scales, x, size);
            new Span<double>(x, size).CopyTo(solution);
            return true;
        }
    }

    /// <summary>Makes the four rows from i on of the upper factor, and their scales, −1 / pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Eliminate(
        double* matrix, double* upper, double* factors, double* scales, int i, int size, int positive, double leastNegative)
    {
        nint stride = Stride(size), first = i & -Simd.Lanes;
        double ba = 0, ca = 0, da = 0, cb = 0, db = 0, dc = 0;
        var sound = true;
        for (var column = first; column < stride; column += Simd.Lanes)
        {
            double* source = matrix + i * stride + column, target = upper + i * stride + column, f = factors;
            Vector512<double> a = Vector512.Load(source), b = Vector512.Load(source + stride);
            Vector512<double> c = Vector512.Load(source + 2 * stride), d = Vector512.Load(source + 3 * stride);
            for (var earlier = upper + column; earlier < target; earlier += stride, f += Block)
            {
                var row = Vector512.Load(earlier);
                a = Simd.Fma(f[0], row, a);
                b = Simd.Fma(f[1], row, b);
                c = Simd.Fma(f[2], row, c);
                d = Simd.Fma(f[3], row, d);
            }

            if (column == first)
            {
                var own = i == first;
                Vector256<double> p = own ? a.GetLower() : a.GetUpper(), q = own ? b.GetLower() : b.GetUpper();
                Vector256<double> r = own ? c.GetLower() : c.GetUpper(), s = own ? d.GetLower() : d.GetUpper();
                var scale = scales[i] = Scale(p[0], i, size, positive, leastNegative, ref sound);
                (ba, ca, da) = (scale * p[1], scale * p[2], scale * p[3]);
                (q, r, s) = (q + ba * p, r + ca * p, s + da * p);
                scale = scales[i + 1] = Scale(q[1], i + 1, size, positive, leastNegative, ref sound);
                (cb, db) = (scale * q[2], scale * q[3]);
                (r, s) = (r + cb * q, s + db * q);
                scale = scales[i + 2] = Scale(r[2], i + 2, size, positive, leastNegative, ref sound);
                dc = scale * r[3];
                scales[i + 3] = Scale(s[3] + dc * r[3], i + 3, size, positive, leastNegative, ref sound);
            }

            b = Simd.Fma(ba, a, b);
            c = Simd.Fma(cb, b, Simd.Fma(ca, a, c));
            d = Simd.Fma(dc, c, Simd.Fma(db, b, Simd.Fma(da, a, d)));
            a.Store(target);
            b.Store(target + stride);
            c.Store(target + 2 * stride);
            d.Store(target + 3 * stride);
        }

        return sound;
    }

    /// <summary>The rows that only fill the last block get a scale of 0, and so take no part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scale(double pivot, int row, int size, int positive, double leastNegative, ref bool sound)
    {
        if (row >= size)
        {
            return 0;
        }

        sound &= row < positive ? pivot > 0 : pivot < -leastNegative;
        return -1 / pivot;
    }

    /// <summary>Back substitution, with the right-hand side as one more unknown of −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Substitute(double* upper, double* scales, double* x, int size)
    {
        nint stride = Stride(size);
        new Span<double>(x, (int)stride).Clear();
        for (var i = (size - 1) & -Block; i >= 0; i -= Block)
        {
            x[size] = -1;
            double* p = upper + i * stride, q = p + stride, r = q + stride, s = r + stride;
            Vector256<double> a = default, b = default, c = default, d = default;
            for (var column = size & -Block; column >= i; column -= Block)
            {
                var known = Vector256.Load(x + column);
                a = Vector256.MultiplyAddEstimate(Vector256.Load(p + column), known, a);
                b = Vector256.MultiplyAddEstimate(Vector256.Load(q + column), known, b);
                c = Vector256.MultiplyAddEstimate(Vector256.Load(r + column), known, c);
                d = Vector256.MultiplyAddEstimate(Vector256.Load(s + column), known, d);
            }

            var fourth = scales[i + 3] * Vector256.Sum(d);
            var third = scales[i + 2] * (Vector256.Sum(c) + r[i + 3] * fourth);
            var second = scales[i + 1] * (Vector256.Sum(b) + q[i + 3] * fourth + q[i + 2] * third);
            var first = scales[i] * (Vector256.Sum(a) + p[i + 3] * fourth + p[i + 2] * third + p[i + 1] * second);
            Vector256.Create(first, second, third, fourth).Store(x + i);
        }
    }
}
