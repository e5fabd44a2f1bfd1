namespace FlexSim.Simulation.Profiles;

/// <summary>A row's cells, trimmed. They share one string, since a year of a wide file has millions of them.</summary>
internal sealed class Row
{
    private static readonly char[] Unseen = ['\ufeff', '\u200b', '\u200e', '\u001a', ' '];

    private readonly int[] ends;

    public Row(int line, string[] cells)
    {
        (Line, ends) = (line, new int[cells.Length]);
        for (int column = 0, end = 0; column < cells.Length; column++)
        {
            cells[column] = Clean(cells[column]);
            ends[column] = end += cells[column].Length;
            Width = cells[column] is "" ? Width : column + 1;
        }

        Text = string.Concat(cells);
    }

    public int Line { get; }

    /// <summary>The cells with nothing between them.</summary>
    public string Text { get; }

    /// <summary>The number of cells, empty ones included.</summary>
    public int Count => ends.Length;

    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Width { get; }

    /// <summary>The cells that hold something.</summary>
    public IEnumerable<string> Cells => Enumerable.Range(0, Width).Select(column => this[column]).Where(cell => cell is not "");

    public string this[int column] => column >= Count ? "" : Text[(column == 0 ? 0 : ends[column - 1])..ends[column]];

    /// <summary>Drops what cannot be seen: padding, zero-width marks and an end-of-file character.</summary>
    private static string Clean(string cell) =>
        cell.Replace('\u00a0', ' ').Replace('\u202f', ' ').Trim().Trim(Unseen);
}

/// <summary>The rows of a text file or of a workbook's sheet that hold something.</summary>
/// <param name="Name">The sheet's name; null for a text file.</param>
/// <param name="Rows">The rows.</param>
/// <param name="Separator">What divides the cells; empty for a single column and in a workbook.</param>
internal sealed record Sheet(string? Name, List<Row> Rows, string Separator)
{
    public const int MaxBytes = 512 << 20;
    public const int MaxRows = 5_000_000;
}
