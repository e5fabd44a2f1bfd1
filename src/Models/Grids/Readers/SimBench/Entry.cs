using System.Globalization;
using System.Text.RegularExpressions;
using FlexSim.Models.Grids.Readers.Pandapower;

namespace FlexSim.Models.Grids.Readers.SimBench;

/// <summary>A row of a SimBench table. A bad value is reported and reading goes on.</summary>
internal sealed partial class Entry(
    string table, int index, int line, Dictionary<string, int> columns, string[] cells, Findings findings)
{
    private const int MaxRows = 1_000_000, TitleLines = 10;
    private const double Largest = 1e12;

    public string Id => Text("id");

    /// <summary>Its place in its table, from 1.</summary>
    public int Index => index;

    /// <summary>
    /// A table's rows; none if it is absent. The header is the first line with a cell 'id', and shows the separator.
    /// </summary>
    public static List<Entry> Read(TableSet tables, string table, Findings all)
    {
        var findings = all.In(tables.PathOf(table));
        var lines = tables.Has(table) ? tables.Read(table).Split('\n', MaxRows + 1) : [];
        var header = lines.Take(TitleLines)
            .SelectMany((text, k) => ";,\t".Select(mark => (At: k, Mark: mark, Cells: Split(text, mark))))
            .FirstOrDefault(row => row.Cells.Length > 1 && row.Cells.Contains("id", StringComparer.OrdinalIgnoreCase));
        if (lines.Length > MaxRows)
        {
            findings.Error(0, $"The table has over {MaxRows} lines.", "Check that it is the right file.");
            return [];
        }

        if (header.Cells is null)
        {
            if (!lines.All(string.IsNullOrWhiteSpace))
            {
                findings.Error(
                    1, $"The table has no header with a column 'id'.", "Start it with SimBench's names of the columns.");
            }

            return [];
        }

        var columns = header.Cells.Index().DistinctBy(cell => cell.Item, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(cell => cell.Item, cell => cell.Index, StringComparer.OrdinalIgnoreCase);
        var width = Array.FindLastIndex(header.Cells, cell => cell != "") + 1;
        List<Entry> entries = [];
        foreach (var (k, row) in lines.Select(text => Split(text, header.Mark)).Index().Skip(header.At + 1)
            .Where(row => row.Item.Any(cell => cell != "")))
        {
            if (row.Length < width || row.Skip(width).Any(cell => cell != ""))
            {
                findings.Error(
                    k + 1, $"The row has {row.Length} cells, and the header {width}.",
                    "If the file is cut off, copy it again. Put a cell that holds the separator in quotes.");
            }
            else
            {
                entries.Add(new Entry(table, entries.Count + 1, k + 1, columns, row, findings));
            }
        }

        return entries;
    }

    /// <summary>The cell; empty when it is missing.</summary>
    public string Text(string column) =>
        columns.TryGetValue(column, out var k) && cells[k] is not ("NULL" or "null" or "nan" or "NaN") ? cells[k] : "";

    /// <summary>The cell's number, with a decimal point or comma; null when it is missing.</summary>
    public double? Optional(string column) => Text(column) is not { Length: > 0 } text ? null
        : double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && Math.Abs(value) <= Largest ? value
        : Refuse(column, "a number");

    public double Number(string column) => Optional(column) ?? Refuse(column, "a number");

    public double Positive(string column) =>
        Number(column) is > 1 / Largest and var value ? value : Refuse(column, "a positive number");

    public double Within(string column, double least, double most, double fallback) =>
        (Optional(column) ?? fallback) is var value && value >= least && value <= most
            ? value
            : Refuse(column, FormattableString.Invariant($"a number from {least} to {most}"));

    /// <summary>The row of another table that a cell names; null if there is none.</summary>
    public Entry? Find(string column, IReadOnlyDictionary<string, Entry> others, string otherTable)
    {
        if (!others.TryGetValue(Text(column), out var other))
        {
            Refuse(column, $"an id that {otherTable}.csv has");
        }

        return other;
    }

    /// <summary>The row as one of a pandapower table. Messages about that still name this row.</summary>
    public Element As(string pandapowerTable, int place, (string Column, object? Value)[] values) =>
        Element.Of(pandapowerTable, place, $"{table} {index}", line, findings, [("name", Id), .. values]);

    public void Error(FormattableString cause, string remedy) =>
        findings.Error(line, $"{table} '{Id}' {FormattableString.Invariant(cause)}", remedy);

    public void Warn(FormattableString cause, string remedy) =>
        findings.Warn(line, $"{table} '{Id}' {FormattableString.Invariant(cause)}", remedy);

    public double Refuse(string column, string wanted)
    {
        var text = Text(column)[..Math.Min(60, Text(column).Length)];
        Error($"has {(text == "" ? $"no {column}" : $"{column} '{text}'")}.", $"Give {wanted}.");
        return 1;
    }

    private static string[] Split(string text, char mark) => Array.ConvertAll(
        Quoted().Replace(text, cell => cell.Groups[1].Value.Replace("\"\"", "\"").Replace(mark, '\0')).Split(mark),
        cell => PartNames.Clean(cell.Replace('\0', mark)));

    [GeneratedRegex("""(?<=^|[;,\t])"((?>[^"]+|"")*)"(?=$|[;,\t])""")]
    private static partial Regex Quoted();
}
