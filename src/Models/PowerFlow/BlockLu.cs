using System.Numerics;

namespace FlexSim.Models.PowerFlow;

/// <summary>
/// A sparse matrix of 2×2 blocks, one for each pair of adjacent nodes, and its LU factors in the same place. The pivots are the
/// diagonal blocks in a fixed order, so the pattern is worked out once.
/// </summary>
internal sealed class BlockLu(EliminationOrder order)
{
    private readonly int[] rank = order.Rank, starts = order.Starts, later = order.Later;
    private readonly Block[] diagonal = new Block[order.Rank.Length];
    private readonly Block[] lower = new Block[order.Later.Length], upper = new Block[order.Later.Length];

    /// <summary>The block that couples two nodes, which must be the same or adjacent.</summary>
    public ref Block this[int row, int column]
    {
        get
        {
            int r = rank[row], c = rank[column], first = Math.Min(r, c);
            if (r == c)
            {
                return ref diagonal[r];
            }

            return ref (r < c
                ? upper
                : lower)[Array.BinarySearch(later, starts[first], starts[first + 1] - starts[first], Math.Max(r, c))];
        }
    }

    public void Clear()
    {
        Array.Clear(diagonal);
        Array.Clear(lower);
        Array.Clear(upper);
    }

    /// <summary>Replaces the matrix by L, U and the inverses of U's diagonal blocks.</summary>
    public void Factor()
    {
        for (var step = 0; step < diagonal.Length; step++)
        {
            int start = starts[step], end = starts[step + 1];
            diagonal[step] = Pivot(step).Inverse();
            for (var a = start; a < end; a++)
            {
                lower[a] *= diagonal[step];
            }

            // The rest of this step's pattern is part of each later step's, so one pass finds every place.
            for (var a = start; a < end; a++)
            {
                diagonal[later[a]] -= lower[a] * upper[a];
                for (int b = a + 1, place = starts[later[a]]; b < end; b++)
                {
                    while (later[place] != later[b])
                    {
                        place++;
                    }

                    upper[place] -= lower[a] * upper[b];
                    lower[place] -= lower[b] * upper[a];
                }
            }
        }
    }

    /// <summary>Replaces the right-hand side, given by node, with the solution.</summary>
    public void Solve(Complex[] values)
    {
        var x = new Complex[values.Length];
        for (var node = 0; node < x.Length; node++)
        {
            x[rank[node]] = values[node];
        }

        for (var step = 0; step < x.Length; step++)
        {
            for (var a = starts[step]; a < starts[step + 1]; a++)
            {
                x[later[a]] -= lower[a] * x[step];
            }
        }

        for (var step = x.Length - 1; step >= 0; step--)
        {
            for (var a = starts[step]; a < starts[step + 1]; a++)
            {
                x[step] -= upper[a] * x[later[a]];
            }

            x[step] = diagonal[step] * x[step];
        }

        for (var node = 0; node < x.Length; node++)
        {
            values[node] = x[rank[node]];
        }
    }

    /// <summary>
    /// A series capacitor can cancel a bus's other branches and leave a singular pivot in a regular matrix. The pivot is then
    /// nudged; Newton's next step removes the small error that this makes.
    /// </summary>
    private Block Pivot(int step)
    {
        var (pivot, coupling) = (diagonal[step], 0.0);
        for (var a = starts[step]; a < starts[step + 1]; a++)
        {
            coupling = Math.Max(
                coupling, Math.Abs(upper[a].A) + Math.Abs(upper[a].B) + Math.Abs(upper[a].C) + Math.Abs(upper[a].D));
        }

        var size = Math.Abs(pivot.A) + Math.Abs(pivot.B) + Math.Abs(pivot.C) + Math.Abs(pivot.D);
        var nudge = 1e-8 * coupling;
        return Math.Abs(pivot.Determinant) > 1e-4 * nudge * size ? pivot : pivot + new Block(nudge, 0, 0, nudge);
    }
}
