using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Profiles;

internal enum CellKind
{
    Missing,
    Text,
    Number,
    Date,
    TimeOfDay,
}

/// <summary>A profile file's data rows, told apart from the titles and headers above them and the notes below.</summary>
internal sealed partial class Table
{
    private readonly List<Row> headers;

    public Table(string path, List<Row> all, string separator, int? headerRows = null)
    {
        (Path, Separator) = (path, separator);
        var sample = all.Take(CsvRows.SampleRows).Where(row => !IsComment(row)).ToList();
        var body = sample.Where(row => Enumerable.Range(0, row.Width).Any(column => KindOf(row[column]) > CellKind.Text))
            .ToList();
        body = body[(body.Count / 2)..];
        Kinds = [.. Enumerable.Range(0, sample.Select(row => row.Width).DefaultIfEmpty().Max()).Select(column => body
            .Select(row => KindOf(row[column])).Where(kind => kind != CellKind.Missing)
            .CountBy(kind => kind).OrderByDescending(kind => kind.Value).ThenByDescending(kind => kind.Key)
            .FirstOrDefault().Key)];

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
            && Columns(CellKind.Number).Any(column => NearlyNumber().IsMatch(all[first - 1][column])))
        {
            first--;
        }

        // A last row that begins like a number is data, however damaged; one such as "Total" or "Source: …" is a note.
        var last = all.FindLastIndex(
            row => IsData(row) || Lead(row) is [>= '0' and <= '9', ..] && !IsNote(row) || NearlyNumber().IsMatch(Lead(row)));
        headers = all[..first];
        Rows = [.. all[first..(Math.Max(first, last) + 1)].Where(row => !IsComment(row) && !headers.Any(row.Repeats))];
        CheckWidths();
    }

    public string Path { get; }

    public string Separator { get; }

    public IReadOnlyList<Row> Rows { get; }

    /// <summary>What most cells of each column hold.</summary>
    public IReadOnlyList<CellKind> Kinds { get; }

    /// <summary>The widest row above the data; null if there is none.</summary>
    public Row? Header =>
        headers.AsEnumerable().Reverse().MaxBy(row => Enumerable.Range(0, row.Width).Count(column => row[column] is not ""));

    /// <summary>A name without its letter case, accents and spacing.</summary>
    public static string Plain(string name)
    {
        var valid = string.Concat(name.TrimStart('#').EnumerateRunes());
        return string.Concat(valid.Normalize(NormalizationForm.FormD).ToLowerInvariant()
            .Where(c => !char.IsWhiteSpace(c) && char.GetUnicodeCategory(c) != UnicodeCategory.NonSpacingMark));
    }

    public IEnumerable<int> Columns(CellKind kind) => Enumerable.Range(0, Kinds.Count).Where(column => Kinds[column] == kind);

    public string NameOf(int column) => Header?[column].TrimStart('#', ' ') ?? "";

    /// <summary>The column of numbers or words that has one of these plain names in a row above the data.</summary>
    public int? Named(params string[] names) => Columns(CellKind.Number).Concat(Columns(CellKind.Text)).Cast<int?>()
        .FirstOrDefault(column => headers.Any(row => names.Contains(Plain(row[column!.Value]))));

    /// <summary>
    /// The column that a scenario asks for: by name, by position if there is no header, or the only one with values.
    /// </summary>
    public int Find(string? name, IReadOnlyCollection<int> timeColumns)
    {
        var candidates = Enumerable.Range(0, Kinds.Count)
            .Where(column => Kinds[column] <= CellKind.Number && !timeColumns.Contains(column)).ToList();
        var line = Header?.Line ?? Rows[0].Line;
        List<string> names = [.. candidates.Select(NameOf).Where(known => known is not "")];
        if (name is null)
        {
            var numbers = candidates.FindAll(column => Kinds[column] == CellKind.Number);
            numbers.RemoveAll(column => Header is not null && candidates.Count > 1 && IsIndex(column));
            return numbers is [var only] ? only : throw new InputException(
                Path, line, $"The file has {numbers.Count} columns of values.",
                Header is null
                    ? "Add a row of names, and pick one with 'column'."
                    : $"Pick one with 'column'. {Spelling.Suggest("", names, "columns")}");
        }

        foreach (var row in headers.AsEnumerable().Reverse())
        {
            var exact = candidates.FindAll(column => row[column] == name.Trim());
            switch (exact.Count > 0 ? exact : candidates.FindAll(column => Plain(row[column]) == Plain(name)))
            {
                case [var only]:
                    return only;
                case [var one, var other, ..]:
                    throw new InputException(
                        Path,
                        row.Line,
                        $"Columns {one + 1} and {other + 1} are both named {Spelling.Quote(name)}.",
                        "Rename one.");
            }
        }

        return Header is null && int.TryParse(name, CultureInfo.InvariantCulture, out var position)
            && candidates.Contains(position - 1)
            ? position - 1
            : throw new InputException(
                Path, line, $"The file has no column {Spelling.Quote(name)}.",
                Header is null
                    ? "It has no row of names: add one, or leave out 'column'."
                    : Spelling.Suggest(name, names, "columns"));
    }

    private static CellKind KindOf(string cell) =>
        Numbers.IsMissing(cell) ? CellKind.Missing
        : Stamps.IsDate(cell) ? CellKind.Date
        : Stamps.ParseTime(cell) is not null ? CellKind.TimeOfDay
        : Numbers.IsNumber(cell) || DamagedNumber().IsMatch(cell) ? CellKind.Number
        : CellKind.Text;

    private static bool IsComment(Row row) =>
        row[0].StartsWith('#') && !Numbers.IsMissing(row[0]) && !NearlyNumber().IsMatch(row[0]);

    private bool IsIndex(int column) =>
        Plain(NameOf(column)) is "" or "index" or "id" or "no" or "nr" or "row" or "t" or "step" or "timestep" or "period";

    private int? TimeColumn => Columns(CellKind.Date).Concat(Columns(CellKind.TimeOfDay)).Cast<int?>().FirstOrDefault();

    private string Lead(Row row) => row[TimeColumn ?? 0];

    private static bool IsNote(Row row) => row.Width == 1 && row[0].Count(char.IsLetter) > 3;

    /// <summary>
    /// A row with a time in its place and a value or, in a table without times, with numbers and no word among them.
    /// </summary>
    private bool IsData(Row row)
    {
        var values = Columns(CellKind.Number).Select(column => (Kind: KindOf(row[column]), Given: row[column] is not ""))
            .ToList();
        var numbers = values.Count(cell => cell.Kind == CellKind.Number || cell is { Kind: CellKind.Missing, Given: true });
        return !IsComment(row) && (TimeColumn is { } time
            ? KindOf(row[time]) == Kinds[time] && (numbers > 0 || row.Count >= Kinds.Count)
            : numbers > 0 && values.All(cell => cell.Kind != CellKind.Text));
    }

    /// <summary>A cell too many or too few shifts the values into other columns.</summary>
    private void CheckWidths()
    {
        var usual = Rows.CountBy(row => row.Count).MaxBy(count => count.Value).Key;
        var most = Header is { } header && (header.Count > 1 || usual == 1) ? header.Count : usual;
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

    /// <summary>A number with a slip in it, such as 0.5x or 1O: it is data to complain about, not a column's name.</summary>
    [GeneratedRegex(@"^[-+]?(?:[0-9]+[.,][0-9]\S*|[0-9]+[^\s0-9][0-9]*)$")]
    private static partial Regex DamagedNumber();

    /// <summary>A decimal number with a short word beside it, an infinity, or a spreadsheet's error.</summary>
    [GeneratedRegex(
        @"^(?:\D{0,8}\d+[.,．]\d+\D{0,1}|[-+]?(?:inf|infinity|∞)|#[A-Z/0]+[!?])$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NearlyNumber();
}
