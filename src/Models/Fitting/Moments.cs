using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Fitting;

/// <summary>
/// The sums Σ weight·z_p^i·z_q^j·z_v^k over some points. The product of two monomials is a monomial, so the normal equations of
/// degree 8, with their 13,695 entries, hold only the 969 moments up to degree 16.
/// </summary>
internal sealed class Moments(int degree)
{
    /// <summary>This many points are added in one pass over the sums.</summary>
    private const int Batch = 4;

    private readonly int depth = Simd.Pad(degree + 1);
    private readonly double[] sums = new double[(degree + 1) * (degree + 1) * Simd.Pad(degree + 1)];
    private readonly double[] powersOfV = new double[Batch * Simd.Pad(degree + 1)];
    private readonly Vector256<double>[] powersOfQ = new Vector256<double>[degree + 1];
    private readonly (PccPoint Z, double Weight)[] waiting = new (PccPoint, double)[Batch];
    private int waitingCount;

    /// <summary>The sums, each at its <see cref="Place"/>.</summary>
    public ReadOnlySpan<double> Sums
    {
        get
        {
            Flush();
            return sums;
        }
    }

    /// <summary>Where a monomial's sum is. The place of a product is the sum of its factors' places.</summary>
    public int Place((int I, int J, int K) power) => (power.I * (degree + 1) + power.J) * depth + power.K;

    /// <summary>Adds a point; a negative weight takes it out again.</summary>
    public void Add(PccPoint z, double weight)
    {
        waiting[waitingCount++] = (z, weight);
        if (waitingCount == Batch)
        {
            Flush();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Flush()
    {
        if (waitingCount == 0)
        {
            return;
        }

        waiting.AsSpan(waitingCount).Clear();
        waitingCount = 0;
        PccPoint a = waiting[0].Z, b = waiting[1].Z, c = waiting[2].Z, d = waiting[3].Z;
        Vector256<double> q = Vector256.Create(a.Q, b.Q, c.Q, d.Q), v = Vector256.Create(a.V, b.V, c.V, d.V);
        Vector256<double> byQ = Vector256.Create(waiting[0].Weight, waiting[1].Weight, waiting[2].Weight, waiting[3].Weight);
        var byV = Vector256<double>.One;
        for (var k = 0; k <= degree; k++, byQ *= q, byV *= v)
        {
            powersOfQ[k] = byQ;
            (powersOfV[k], powersOfV[depth + k], powersOfV[2 * depth + k], powersOfV[3 * depth + k]) =
                (byV[0], byV[1], byV[2], byV[3]);
        }

        fixed (double* all = sums, inV = powersOfV)
        fixed (Vector256<double>* inQ = powersOfQ)
        {
            for (nint k = 0, step = depth; k <= degree; k += Simd.Lanes)
            {
                Vector512<double> ofA = Vector512.Load(inV + k), ofB = Vector512.Load(inV + step + k);
                Vector512<double> ofC = Vector512.Load(inV + 2 * step + k), ofD = Vector512.Load(inV + 3 * step + k);
                for (nint i = 0; i + k <= degree; i++, ofA *= a.P, ofB *= b.P, ofC *= c.P, ofD *= d.P)
                {
                    double* sum = all + i * (degree + 1) * step + k, last = (double*)(inQ + degree - i - k);
                    for (var f = (double*)inQ; f <= last; f += Batch, sum += step)
                    {
                        var partial = Simd.Fma(f[1], ofB, Simd.Fma(f[0], ofA, Vector512.Load(sum)));
                        Simd.Fma(f[3], ofD, Simd.Fma(f[2], ofC, partial)).Store(sum);
                    }
                }
            }
        }
    }
}
