using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Flexibility.Fitting;

/// <summary>
/// The sums Σ weight·z_p^i·z_q^j·z_v^k over some points. The product of two monomials is a monomial, so the normal equations of
/// degree 8, with their 13,695 entries, hold only the 969 moments up to degree 16.
/// </summary>
internal sealed class Moments(int degree)
{
    private readonly int depth = Simd.Pad(degree + 1);
    private readonly double[] sums = new double[(degree + 1) * (degree + 1) * Simd.Pad(degree + 1)];
    private readonly double[] powers = new double[Simd.Pad(degree + 1)];

    /// <summary>The sum at a <see cref="Place"/>.</summary>
    public double this[int place] => sums[place];

    /// <summary>Where a monomial's sum is. The place of a product is the sum of its factors' places.</summary>
    public int Place((int I, int J, int K) power) => (power.I * (degree + 1) + power.J) * depth + power.K;

    public void Clear() => Array.Clear(sums);

    /// <summary>Adds a point; a negative weight takes it out again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(PccPoint z, double weight)
    {
        var power = 1.0;
        for (var k = 0; k <= degree; k++, power *= z.V)
        {
            powers[k] = power;
        }

        Span<Vector512<double>> all = Simd.Vectors(sums), inV = Simd.Vectors(powers);
        for (var part = 0; part < inV.Length; part++)
        {
            var (left, byP) = (degree - part * Simd.Lanes, weight * inV[part]);
            for (var i = 0; i <= left; i++, byP *= z.P)
            {
                var byQ = 1.0;
                for (int j = 0, place = i * (degree + 1) * inV.Length + part; j <= left - i; j++, byQ *= z.Q, place += inV.Length)
                {
                    all[place] = Simd.Fma(byQ, byP, all[place]);
                }
            }
        }
    }
}
