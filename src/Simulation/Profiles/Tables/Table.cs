using FlexSim.Models.Input;

namespace FlexSim.Simulation.Profiles;

/// <summary>A table's data rows, told apart from the titles and headers above them and the notes below.</summary>
internal sealed class Table
{
    private readonly HashSet<string> keys;

    public Table(string path, Section section, string separator, int? headerRows = null)
    {
        (Path, Separator) = (path, separator);
        List<Row> all = [.. section.Top, .. section.Body];
        var sample = all.Where(row => !Cells.IsComment(row)).Take(CsvRows.SampleRows).ToList();
        var body = sample.FindAll(row => row.Cells.Any(cell => Cells.KindOf(cell) > CellKind.Text));
        body = body[(body.Count / 2)..];
        Kinds = [.. Enumerable.Range(0, sample.Select(row => row.Width).DefaultIfEmpty().Max()).Select(column => body
            .Select(row => Cells.KindOf(row[column])).Where(kind => kind != CellKind.Missing)
            .CountBy(kind => kind).OrderByDescending(kind => kind.Value).ThenByDescending(kind => kind.Key)
            .FirstOrDefault().Key)];
        TimeColumn = Columns(CellKind.Date).Concat(Columns(CellKind.TimeOfDay)).Cast<int?>().FirstOrDefault();

        var first = headerRows ?? all.FindIndex(IsData);
        if (first < 0 || first >= all.Count)
        {
            throw new InputException(
                path,
                all.FirstOrDefault()?.Line ?? 1,
                "The file holds no rows of numbers.",
                "Give a table separated by commas, semicolons or tabs.");
        }

        // Between the header and the data, a row with something like a number is a damaged first row, not a row of units.
        if (headerRows is null && first > 1
            && Columns(CellKind.Number).Any(column => Cells.IsNearlyNumber(all[first - 1][column])))
        {
            first--;
        }

        // A last row that begins like a number is data, however damaged; one such as "Total" or "Source: …" is a note.
        var last = Math.Max(first, all.FindLastIndex(
            row => IsData(row) || Lead(row) is [>= '0' and <= '9', ..] && !IsNote(row) || Cells.IsNearlyNumber(Lead(row))));
        var above = all[..first];
        var repeated = above.Select(row => row.Text).ToHashSet();
        Rows = all[first..(last + 1)].FindAll(row => !Cells.IsComment(row) && !repeated.Contains(row.Text));
        Headers = [.. above.TakeLast(CsvRows.SampleRows)];
        Header = Headers.Reverse().MaxBy(row => (
            !Cells.IsComment(row) && row.Width > 1,
            Enumerable.Range(0, Kinds.Count).Where(column => Kinds[column] != CellKind.Missing && row[column] is not "")
                .DistinctBy(column => row[column]).Count()));
        Notes = [.. section.Above, .. above.TakeWhile(row => row != Header).Take(CsvRows.SampleRows),
            .. Headers.SkipWhile(row => row != Header).Skip(1).Where(Cells.IsComment), .. all.Skip(last + 1).Take(50)];
        keys = [.. Header?.Cells.Select(Cells.Key) ?? []];
        CheckWidths();
    }

    public string Path { get; }

    public string Separator { get; }

    public IReadOnlyList<Row> Rows { get; private set; }

    /// <summary>What most cells of each column hold.</summary>
    public IReadOnlyList<CellKind> Kinds { get; }

    /// <summary>The rows above the data: titles, names and units.</summary>
    public IReadOnlyList<Row> Headers { get; }

    /// <summary>The one of them that tells the most columns apart; null if there is none.</summary>
    public Row? Header { get; }

    /// <summary>The titles, comments and short tables above the header, and the notes below the data.</summary>
    public IReadOnlyList<Row> Notes { get; }

    /// <summary>The first column of dates, or else of times of day.</summary>
    public int? TimeColumn { get; }

    /// <summary>The same table with only some of its rows.</summary>
    public Table With(IReadOnlyList<Row> rows)
    {
        var part = (Table)MemberwiseClone();
        part.Rows = rows;
        return part;
    }

    public IEnumerable<int> Columns(CellKind kind) => Enumerable.Range(0, Kinds.Count).Where(column => Kinds[column] == kind);

    public string NameOf(int column) => Header?[column].TrimStart('#', ' ') ?? "";

    /// <summary>A column's name with what stands below it, such as its unit.</summary>
    public string TitleOf(int column) => string.Join(' ', Headers.SkipWhile(row => row != Header)
        .Where(row => row == Header || !Cells.IsComment(row)).Select(row => row[column].TrimStart('#', ' '))).Trim();

    /// <summary>The column of numbers or words that has one of these plain names in a row above the data.</summary>
    public int? Named(params string[] names) => NumbersAndWords
        .FirstOrDefault(column => Headers.Any(row => names.Contains(Cells.Plain(row[column!.Value]))));

    /// <summary>The column of numbers or words whose name has one of these <see cref="Cells.Key"/>s.</summary>
    public int? Keyed(params string[] names) =>
        NumbersAndWords.FirstOrDefault(column => names.Contains(Cells.Key(NameOf(column!.Value))));

    /// <summary>Whether the header has a name with one of these <see cref="Cells.Key"/>s.</summary>
    public bool Has(params string[] names) => keys.Overlaps(names);

    private IEnumerable<int?> NumbersAndWords => Columns(CellKind.Number).Concat(Columns(CellKind.Text)).Cast<int?>();

    private string Lead(Row row) => row[TimeColumn ?? 0];

    private bool IsNote(Row row) => Lead(row).Count(char.IsLetter) > 3 && (row.Width == 1 || !row.Cells.Any(Cells.IsValue));

    /// <summary>
    /// A row with a time in its place and a value or, in a table without times, with numbers and no word among them.
    /// </summary>
    private bool IsData(Row row)
    {
        var values = Columns(CellKind.Number).Select(column => (Kind: Cells.KindOf(row[column]), Given: row[column] is not ""))
            .ToList();
        var numbers = values.Count(cell => cell.Kind == CellKind.Number || cell is { Kind: CellKind.Missing, Given: true });
        return !Cells.IsComment(row) && (TimeColumn is { } time
            ? Cells.KindOf(row[time]) == Kinds[time] && (numbers > 0 || row.Count >= Kinds.Count)
            : numbers > 0 && values.All(cell => cell.Kind != CellKind.Text));
    }

    /// <summary>A cell too many or too few shifts the values into other columns.</summary>
    private void CheckWidths()
    {
        var usual = Rows.CountBy(row => row.Count).MaxBy(count => count.Value).Key;
        var widest = Headers.Reverse().MaxBy(row => row.Cells.Count());
        var most = widest is not null && (widest.Count > 1 || usual == 1) ? Math.Max(widest.Count, Header!.Count) : usual;
        var least = Rows.Where(row => row.Count >= usual).Min(row => row.Width);
        if (Rows.FirstOrDefault(row => row.Width > most || row.Count < least && row.Width > 1) is { } odd)
        {
            throw new InputException(
                Path, odd.Line, $"The row has {odd.Count} cells, but the table has {most} columns.",
                Separator == "," && odd.Width > most
                    ? "Write numbers with a decimal point, or separate cells with semicolons."
                    : "Give a cell for each column.");
        }
    }
}
