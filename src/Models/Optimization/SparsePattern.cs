using System.Runtime.CompilerServices;

namespace FlexSim.Models.Optimization;

/// <summary>Takes a sparse matrix's entries, in a dry run for their places and afterwards for their values.</summary>
internal ref struct SparseWriter
{
    private readonly List<(int Row, int Column)>? places;
    private readonly ReadOnlySpan<int> slots;
    private readonly Span<double> values;
    private int next;

    public SparseWriter(List<(int Row, int Column)> places) => this.places = places;

    public SparseWriter(SparsePattern pattern, Span<double> values)
    {
        slots = pattern.Slots;
        this.values = values;
        values.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double value)
    {
        if (places is null)
        {
            values[slots[next++]] += value;
        }
        else
        {
            places.Add((row, column));
        }
    }
}

/// <summary>The distinct places of a sparse matrix, row by row.</summary>
/// <param name="Rows">The row by entry.</param>
/// <param name="Columns">The column by entry.</param>
/// <param name="Slots">The entry that each write adds to.</param>
internal sealed record SparsePattern(int[] Rows, int[] Columns, int[] Slots)
{
    public int Count => Rows.Length;

    /// <summary>Merges the writes that fall on one place, by a counting sort on rows.</summary>
    public static SparsePattern Of(List<(int Row, int Column)> writes, int rowCount, int columnCount)
    {
        var starts = new int[rowCount + 1];
        foreach (var (row, _) in writes)
        {
            starts[row + 1]++;
        }

        for (var row = 0; row < rowCount; row++)
        {
            starts[row + 1] += starts[row];
        }

        var order = new int[writes.Count];
        for (var write = 0; write < order.Length; write++)
        {
            order[starts[writes[write].Row]++] = write;
        }

        List<int> rows = [], columns = [];
        int[] slots = new int[order.Length], lastEntry = new int[columnCount];
        Array.Fill(lastEntry, -1);
        foreach (var write in order)
        {
            var (row, column) = writes[write];
            if (lastEntry[column] < 0 || rows[lastEntry[column]] != row)
            {
                lastEntry[column] = rows.Count;
                rows.Add(row);
                columns.Add(column);
            }

            slots[write] = lastEntry[column];
        }

        return new SparsePattern([.. rows], [.. columns], slots);
    }
}
