using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// A minimum-degree order of a graph's nodes, and the sparsity of the factors in that order. Entries are stored in slots:
/// the diagonal first, then the lower triangle by columns, then the upper triangle by rows.
/// </summary>
internal sealed class EliminationPattern
{
    public EliminationPattern(int size, IEnumerable<(int From, int To)> links)
    {
        Size = size;
        var order = new EliminationOrder(size, links);
        var steps = ByHeight(order);
        var place = new int[size];
        Start = new int[size + 1];
        for (var k = 0; k < size; k++)
        {
            place[steps[k]] = k;
            Start[k + 1] = Start[k] + order.Starts[steps[k] + 1] - order.Starts[steps[k]];
        }

        Position = [.. order.Rank.Select(step => place[step])];
        Later = [.. steps.SelectMany(
            step => order.Later[order.Starts[step]..order.Starts[step + 1]].Select(later => place[later]).Order())];
        Earlier = [.. Enumerable.Range(0, size).SelectMany(k => Enumerable.Repeat(k, Start[k + 1] - Start[k]))];
        List<int> updates = [];
        for (var k = 0; k < size; k++)
        {
            for (var e = Start[k]; e < Start[k + 1]; e++)
            {
                for (var f = Start[k]; f < Start[k + 1]; f++)
                {
                    updates.Add(Slot(Later[e], Later[f]));
                }
            }
        }

        Updates = [.. updates];
    }

    public int Size { get; }

    /// <summary>Each node's place in the order. All other members speak of places.</summary>
    public int[] Position { get; }

    /// <summary>Where each pivot's entries begin in <see cref="Later"/>.</summary>
    public int[] Start { get; }

    /// <summary>The later pivots that each pivot is linked to when its turn comes.</summary>
    public int[] Later { get; }

    /// <summary>The pivot that each entry of <see cref="Later"/> belongs to.</summary>
    public int[] Earlier { get; }

    /// <summary>The slot that each product of a lower and an upper entry is subtracted from, in the order of the work.</summary>
    public int[] Updates { get; }

    public int Slots => Size + 2 * Later.Length;

    public int Slot(int row, int column)
    {
        int first = Math.Min(row, column), last = Math.Max(row, column);
        return row == column ? row
            : Size + (row < column ? Later.Length : 0)
                + Array.BinarySearch(Later, Start[first], Start[first + 1] - Start[first], last);
    }

    /// <summary>The pivots that back substitution must visit to get the given ones right, last first.</summary>
    public int[] Ancestors(IEnumerable<int> pivots)
    {
        var needed = new bool[Size];
        foreach (var pivot in pivots)
        {
            for (var k = pivot; k < Size && !needed[k]; k = Start[k] < Start[k + 1] ? Later[Start[k]] : Size)
            {
                needed[k] = true;
            }
        }

        return [.. Enumerable.Range(0, Size).Where(k => needed[k]).Reverse()];
    }

    /// <summary>
    /// The steps sorted by their height in the elimination tree. The factors stay the same, but independent laterals take
    /// turns, so the processor can overlap their work.
    /// </summary>
    private static int[] ByHeight(EliminationOrder order)
    {
        var height = new int[order.Rank.Length];
        for (var step = 0; step < height.Length; step++)
        {
            if (order.Starts[step] < order.Starts[step + 1])
            {
                var parent = order.Later[order.Starts[step]];
                height[parent] = Math.Max(height[parent], height[step] + 1);
            }
        }

        return [.. Enumerable.Range(0, height.Length).OrderBy(step => height[step])];
    }
}
