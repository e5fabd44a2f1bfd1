using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Fitting;

/// <summary>All monomials z_p^i·z_q^j·z_v^k up to a total degree, over some of the three axes, with k running fastest.</summary>
internal sealed unsafe class Monomials
{
    private readonly int mostP, mostQ, mostV;

    /// <summary>For each monomial and axis, the derivative as a multiple of another monomial.</summary>
    private readonly (int Power, int Lower)[] derivatives;

    /// <param name="degree">The highest total degree.</param>
    /// <param name="axes">1 on each axis that may appear, 0 on the others.</param>
    public Monomials(int degree, PccPoint axes)
    {
        (Degree, mostP, mostQ, mostV) = (degree, degree * (int)axes.P, degree * (int)axes.Q, degree * (int)axes.V);
        Powers =
        [
            .. from i in Enumerable.Range(0, mostP + 1)
               from j in Enumerable.Range(0, Math.Min(mostQ, degree - i) + 1)
               from k in Enumerable.Range(0, Math.Min(mostV, degree - i - j) + 1)
               select (i, j, k),
        ];
        derivatives = [.. Powers.SelectMany(power => new[]
        {
            (power.I, IndexOf(power with { I = Math.Max(0, power.I - 1) })),
            (power.J, IndexOf(power with { J = Math.Max(0, power.J - 1) })),
            (power.K, IndexOf(power with { K = Math.Max(0, power.K - 1) })),
        })];
    }

    public static PccPoint AllAxes => new(1, 1, 1);

    public int Degree { get; }

    public (int I, int J, int K)[] Powers { get; }

    public int Count => Powers.Length;

    /// <summary>Each monomial's value at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Row(PccPoint z, Span<double> row)
    {
        var (n, p) = (0, 1.0);
        for (var i = 0; i <= mostP; i++, p *= z.P)
        {
            var pq = p;
            for (var j = 0; j <= Math.Min(mostQ, Degree - i); j++, pq *= z.Q)
            {
                var pqv = pq;
                for (var k = 0; k <= Math.Min(mostV, Degree - i - j); k++, pqv *= z.V)
                {
                    row[n++] = pqv;
                }
            }
        }
    }

    /// <summary>Four rows of equal length: each monomial's value at a point, and its slope along each axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rows(PccPoint z, Span<double> rows)
    {
        var width = rows.Length / 4;
        Row(z, rows);
        for (var n = 0; n < Count; n++)
        {
            for (var axis = 0; axis < 3; axis++)
            {
                var (power, lower) = derivatives[3 * n + axis];
                rows[(axis + 1) * width + n] = power * rows[lower];
            }
        }
    }

    /// <summary>A polynomial's values at many points, by Horner's rule in each axis.</summary>
    public void Evaluate(double[] coefficients, PointColumns points, Span<double> values) =>
        Evaluate(coefficients, Simd.Vectors(points.P), Simd.Vectors(points.Q), Simd.Vectors(points.V), Simd.Vectors(values));

    /// <summary>The same for points in a multiple of four vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(
        double[] coefficients,
        ReadOnlySpan<Vector512<double>> p,
        ReadOnlySpan<Vector512<double>> q,
        ReadOnlySpan<Vector512<double>> v,
        Span<Vector512<double>> result)
    {
        // Four vectors at a time hide the latency of the multiply-adds.
        fixed (double* first = coefficients.AsSpan(0, Count))
        {
            for (var b = 0; b < p.Length; b += 4)
            {
                Vector512<double> v0 = v[b], v1 = v[b + 1], v2 = v[b + 2], v3 = v[b + 3];
                Vector512<double> q0 = q[b], q1 = q[b + 1], q2 = q[b + 2], q3 = q[b + 3];
                var next = first + Count;
                result.Slice(b, 4).Clear();
                for (var i = mostP; i >= 0; i--)
                {
                    Vector512<double> inQ0 = default, inQ1 = default, inQ2 = default, inQ3 = default;
                    for (var j = Math.Min(mostQ, Degree - i); j >= 0; j--)
                    {
                        Vector512<double> inV0 = Vector512.Create(*--next), inV1 = inV0, inV2 = inV0, inV3 = inV0;
                        for (var end = next - Math.Min(mostV, Degree - i - j); next > end;)
                        {
                            var coefficient = Vector512.Create(*--next);
                            inV0 = Simd.Fma(inV0, v0, coefficient);
                            inV1 = Simd.Fma(inV1, v1, coefficient);
                            inV2 = Simd.Fma(inV2, v2, coefficient);
                            inV3 = Simd.Fma(inV3, v3, coefficient);
                        }

                        inQ0 = Simd.Fma(inQ0, q0, inV0);
                        inQ1 = Simd.Fma(inQ1, q1, inV1);
                        inQ2 = Simd.Fma(inQ2, q2, inV2);
                        inQ3 = Simd.Fma(inQ3, q3, inV3);
                    }

                    result[b] = Simd.Fma(result[b], p[b], inQ0);
                    result[b + 1] = Simd.Fma(result[b + 1], p[b + 1], inQ1);
                    result[b + 2] = Simd.Fma(result[b + 2], p[b + 2], inQ2);
                    result[b + 3] = Simd.Fma(result[b + 3], p[b + 3], inQ3);
                }
            }
        }
    }

    /// <summary>A polynomial's values at eight points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> At(double[] coefficients, in PointLanes z)
    {
        Vector512<double> sum = default, q = z.Q, v = z.V;
        fixed (double* first = coefficients.AsSpan(0, Count))
        {
            var next = first + Count;
            for (var i = mostP; i >= 0; i--)
            {
                Vector512<double> inQ = default;
                for (var j = Math.Min(mostQ, Degree - i); j >= 0; j--)
                {
                    var inV = Vector512.Create(*--next);
                    for (var end = next - Math.Min(mostV, Degree - i - j); next > end;)
                    {
                        inV = Simd.Fma(inV, v, Vector512.Create(*--next));
                    }

                    inQ = Simd.Fma(inQ, q, inV);
                }

                sum = Simd.Fma(sum, z.P, inQ);
            }
        }

        return sum;
    }

    /// <summary>A polynomial's values and gradients at eight points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector512<double> At(double[] coefficients, in PointLanes z, out PointLanes gradient)
    {
        Vector512<double> sum = default, byP = default, byQ = default, byV = default, p = z.P, q = z.Q, v = z.V;
        for (int i = mostP, n = Count; i >= 0; i--)
        {
            Vector512<double> inQ = default, inQByQ = default, inQByV = default;
            for (var j = Math.Min(mostQ, Degree - i); j >= 0; j--)
            {
                Vector512<double> inV = Vector512.Create(coefficients[--n]), inVByV = default;
                for (var k = Math.Min(mostV, Degree - i - j); k > 0; k--)
                {
                    inVByV = Simd.Fma(inVByV, v, inV);
                    inV = Simd.Fma(inV, v, Vector512.Create(coefficients[--n]));
                }

                inQByQ = Simd.Fma(inQByQ, q, inQ);
                inQByV = Simd.Fma(inQByV, q, inVByV);
                inQ = Simd.Fma(inQ, q, inV);
            }

            byP = Simd.Fma(byP, p, sum);
            byQ = Simd.Fma(byQ, p, inQByQ);
            byV = Simd.Fma(byV, p, inQByV);
            sum = Simd.Fma(sum, p, inQ);
        }

        gradient = new PointLanes(byP, byQ, byV);
        return sum;
    }

    public double[] Evaluate(double[] coefficients, PointColumns points)
    {
        var values = new double[points.Padded];
        Evaluate(coefficients, points, values);
        return values;
    }

    /// <summary>The coefficients of a polynomial's derivative along an axis.</summary>
    public double[] Derivative(double[] coefficients, int axis)
    {
        var derivative = new double[Count];
        for (var n = 0; n < Count; n++)
        {
            var (power, lower) = derivatives[3 * n + axis];
            derivative[lower] += power * coefficients[n];
        }

        return derivative;
    }

    public int IndexOf((int I, int J, int K) power) => Array.BinarySearch(Powers, power);

    public Polynomial ToPolynomial(IReadOnlyList<double> coefficients) =>
        new([.. Powers.Select((power, n) => new Term(power.I, power.J, power.K, coefficients[n]))]);
}
