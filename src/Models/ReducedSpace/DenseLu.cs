using System.Runtime.CompilerServices;

namespace FlexSim.Models.ReducedSpace;

/// <summary>Gaussian elimination with partial pivoting for the sampler's small systems, in place and without allocation.</summary>
internal static unsafe class DenseLu
{
    /// <summary>Solves a system whose right-hand side is its column <paramref name="size"/>. Rows are padded to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(double* matrix, int size, int stride, double* solution)
    {
        var rows = stackalloc double*[size + 1];
        for (var i = 0; i < size; i++)
        {
            rows[i] = matrix + i * stride;
        }

        for (var k = 0; k < size; k++)
        {
            var best = k;
            var largest = Math.Abs(rows[k][k]);
            for (var i = k + 1; i < size; i++)
            {
                if (Math.Abs(rows[i][k]) > largest)
                {
                    (best, largest) = (i, Math.Abs(rows[i][k]));
                }
            }

            var pivot = rows[best];
            rows[best] = rows[k];
            rows[k] = pivot;

            // Whole vectors also change a few columns to the left of the pivot, which nothing reads again.
            var inverse = solution[k] = 1 / pivot[k];
            var from = (k + 1) / Simd.Lanes * Simd.Lanes;
            for (var i = k + 1; i < size; i++)
            {
                Simd.AddScaled(ref rows[i][from], -rows[i][k] * inverse, ref pivot[from], stride - from);
            }
        }

        for (var k = size - 1; k >= 0; k--)
        {
            var value = solution[k] *= rows[k][size];
            for (var i = 0; i < k; i++)
            {
                rows[i][size] -= rows[i][k] * value;
            }
        }
    }
}
