using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// The factors L·P·U, in 2 × 2 blocks, of the map x → Y·x + d∘conj(x). Y is the admittance matrix without the PCC. With
/// d = 0 this is the plain sweep's matrix; with d = I / conj(V) it is the Jacobian of the current balance.
/// </summary>
internal sealed unsafe class SweepFactor(EliminationPattern pattern, Block2[] admittance)
{
    private readonly Block2[] blocks = new Block2[pattern.Slots + 1];
    private readonly Vector128<double>[] phasors = new Vector128<double>[pattern.Size];

    /// <summary>Factors the map, with the slopes of any loads of constant current added to Y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(double[] dRe, double[] dIm, (int Node, Block2 Slope)[] slopes)
    {
        int n = pattern.Size, entries = pattern.Later.Length;
        admittance.CopyTo(blocks, 0);
        foreach (var (node, slope) in slopes)
        {
            blocks[node] = new Block2(blocks[node].Left + slope.Left, blocks[node].Right + slope.Right);
        }

        fixed (Block2* pivots = blocks)
        fixed (int* start = pattern.Start, updates = pattern.Updates)
        {
            Block2* lower = pivots + n, upper = lower + entries;
            var update = updates;
            for (var k = 0; k < n; k++)
            {
                var inverse = (pivots[k] - new Block2(-dRe[k], -dIm[k], -dIm[k], dRe[k])).Inverse();
                pivots[k] = inverse;
                int first = start[k], end = start[k + 1];
                if (end == first + 1)
                {
                    // Most buses hang on one branch when their turn comes.
                    Block2 down = lower[first], up = upper[first] = inverse * upper[first];
                    pivots[*update++] -= down * up;
                    lower[first] = down * inverse;
                    continue;
                }

                for (var e = first; e < end; e++)
                {
                    upper[e] = inverse * upper[e];
                }

                for (var e = first; e < end; e++)
                {
                    var entry = lower[e];
                    for (var f = first; f < end; f++)
                    {
                        pivots[*update++] -= entry * upper[f];
                    }

                    lower[e] = entry * inverse;
                }
            }
        }
    }

    /// <summary>Solves in place for one right-hand side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] real, double[] imaginary)
    {
        nint n = pattern.Size, entries = pattern.Later.Length;
        fixed (Block2* pivots = blocks)
        fixed (int* start = pattern.Start, earlier = pattern.Earlier, later = pattern.Later)
        fixed (double* re = real, im = imaginary)
        fixed (Vector128<double>* x = phasors)
        {
            Block2* lower = pivots + n, upper = lower + entries;
            for (nint k = 0; k < n; k++)
            {
                x[k] = Vector128.Create(re[k], im[k]);
            }

            for (nint e = 0; e < entries; e++)
            {
                x[later[e]] = Subtract(x[later[e]], lower + e, (double*)(x + earlier[e]));
            }

            for (nint k = n - 1, e = entries - 1; k >= 0; k--)
            {
                var sum = pivots[k] * x[k];
                for (nint first = start[k]; e >= first; e--)
                {
                    sum = Subtract(sum, upper + e, (double*)(x + later[e]));
                }

                (x[k], re[k], im[k]) = (sum, sum[0], sum[1]);
            }
        }
    }

    /// <summary>Solves the transposed system in place for eight sparse right-hand sides at once.</summary>
    /// <param name="values">Real and imaginary vectors by turns; zero wherever <paramref name="touched"/> is false.</param>
    /// <param name="touched">The pivots with a right-hand side. On return, those that hold anything.</param>
    /// <param name="wanted">The pivots whose solution is needed, from <see cref="EliminationPattern.Ancestors"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveTransposed(Vector512<double>[] values, bool[] touched, int[] wanted)
    {
        var n = pattern.Size;
        fixed (Block2* pivots = blocks)
        fixed (int* start = pattern.Start, later = pattern.Later)
        fixed (Vector512<double>* x = values)
        {
            Block2* lower = pivots + n, upper = lower + pattern.Later.Length;
            for (var k = 0; k < n; k++)
            {
                if (!touched[k])
                {
                    continue;
                }

                Vector512<double> re = -x[2 * k], im = -x[2 * k + 1];
                for (int e = start[k], end = start[k + 1]; e < end; e++)
                {
                    var target = x + 2 * later[e];
                    touched[later[e]] = true;
                    target[0] = Simd.Fma(upper[e].A, re, Simd.Fma(upper[e].C, im, target[0]));
                    target[1] = Simd.Fma(upper[e].B, re, Simd.Fma(upper[e].D, im, target[1]));
                }
            }

            foreach (var k in wanted)
            {
                var re = Simd.Fma(pivots[k].A, x[2 * k], pivots[k].C * x[2 * k + 1]);
                var im = Simd.Fma(pivots[k].B, x[2 * k], pivots[k].D * x[2 * k + 1]);
                for (int e = start[k], end = start[k + 1]; e < end; e++)
                {
                    var source = x + 2 * later[e];
                    re -= Simd.Fma(lower[e].A, source[0], lower[e].C * source[1]);
                    im -= Simd.Fma(lower[e].B, source[0], lower[e].D * source[1]);
                }

                x[2 * k] = re;
                x[2 * k + 1] = im;
                touched[k] = true;
            }
        }
    }

    /// <summary>sum − block·phasor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Subtract(Vector128<double> sum, Block2* block, double* phasor) =>
        Vector128.MultiplyAddEstimate(-block->Left, Vector128.Create(phasor[0]),
            Vector128.MultiplyAddEstimate(-block->Right, Vector128.Create(phasor[1]), sum));
}
