using System.Text.RegularExpressions;
using CsvHelper;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Profiles;

/// <summary>A row's cells, trimmed. They share one string, since a year of a wide file has millions of them.</summary>
internal sealed class Row
{
    private readonly string text;
    private readonly int[] ends;

    public Row(int line, string[] cells)
    {
        var end = 0;
        (Line, text, ends) = (line, string.Concat(cells), [.. cells.Select(cell => end += cell.Length)]);
        Width = Array.FindLastIndex(cells, cell => cell is not "") + 1;
    }

    public int Line { get; }

    /// <summary>The number of cells, empty ones included.</summary>
    public int Count => ends.Length;

    /// <summary>The number of cells up to the last that holds something.</summary>
    public int Width { get; }

    public string this[int column] => column >= Count ? "" : text[(column == 0 ? 0 : ends[column - 1])..ends[column]];

    public bool Repeats(Row other) => text == other.text;
}

/// <summary>Splits a table into rows, whichever separator it uses.</summary>
internal static partial class CsvRows
{
    public const int SampleRows = 200;

    private const int MaxBytes = 512 << 20;
    private const int MaxRows = 5_000_000;
    private const int MaxRowBytes = 4 << 20;
    private const int MaxColumns = 20_000;

    /// <summary>A comma comes last because it also occurs within numbers.</summary>
    private static readonly string[] Separators = ["\t", ";", "|", ","];

    /// <summary>The rows that hold something, and the separator, which is empty for a single column.</summary>
    public static (List<Row> Rows, string Separator) Read(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".XLS" or ".ODS" or ".PARQUET")
        {
            throw new InputException(path, 0, "A profile must be a text file.", "Save the sheet as CSV.");
        }

        var text = TextFile.Read(path, MaxBytes);
        var separator = Separators.FirstOrDefault(
            candidate => Divides([.. Split(path, text, candidate).Take(SampleRows)], candidate)) ?? "";
        List<Row> rows = [.. Split(path, text, separator).Take(MaxRows + 1)];
        return rows.Count <= MaxRows
            ? (rows, separator)
            : throw new InputException(
                path, rows[^1].Line, $"The file has over {MaxRows} rows.", "Cut it to the time that you need.");
    }

    /// <summary>Judges by the rows with digits, as a title or a note need not follow the table's form.</summary>
    private static bool Divides(List<Row> sample, string separator)
    {
        var body = sample.Where(row => Enumerable.Range(0, row.Width).Any(column => row[column].Any(char.IsAsciiDigit))).ToList();
        body = body[(body.Count / 2)..];
        var first = sample.FindIndex(row => HalvesOfNumber(row));
        var decimalCommas = separator == "," && first > 0 && sample[first - 1].Count == 1 && body.All(HalvesOfNumber);
        return !decimalCommas && 2 * body.Count(row => row.Count > 1) >= Math.Max(1, body.Count);

        static bool HalvesOfNumber(Row row) => row.Count <= 2 && WholeAndFraction().IsMatch($"{row[0]},{row[1]}");
    }

    private static IEnumerable<Row> Split(string path, string text, string separator)
    {
        // A quote that is never closed must not swallow the rows below it, so a cell spans lines only if all quotes pair up.
        var options = new CsvReaderOptions
        {
            Separator = separator is "" ? '\u001f' : separator[0],
            HasHeader = false,
            TrackLineNumbers = true,
            TrimWhitespace = true,
            WhitespaceCharacters = " ",
            AllowLineBreaksInQuotes = text.AsSpan().Count('"') % 2 == 0,
            MaxRecordSize = MaxRowBytes,
        };
        using var reader = CsvReader.FromText(text, options);
        while (Next(path, reader))
        {
            var cells = Enumerable.Range(0, reader.FieldCount).Select(column => Clean(reader.GetString(column)));
            if (new Row((int)reader.LineNumber, [.. cells]) is { Width: > 0 } row)
            {
                yield return row;
            }
        }
    }

    private static bool Next(string path, CsvReader reader)
    {
        try
        {
            return reader.Read() && (reader.FieldCount <= MaxColumns ? true : throw TooWide());
        }
        catch (CsvFormatException)
        {
            throw TooWide();
        }

        InputException TooWide() => new(
            path,
            (int)reader.LineNumber,
            $"A row has over {MaxColumns} cells or {MaxRowBytes >> 20} MB.",
            "Check its quotes, and give a row for each time.");
    }

    /// <summary>Drops what cannot be seen: padding, zero-width marks and an end-of-file character.</summary>
    private static string Clean(string cell) =>
        cell.Replace('\u00a0', ' ').Replace('\u202f', ' ').Trim().Trim('\ufeff', '\u200b', '\u200e', '\u001a', ' ');

    [GeneratedRegex(@"^[-+]?[0-9][0-9. ]*,(?:[0-9]+(?:[eE][-+]?[0-9]+)?)?$")]
    private static partial Regex WholeAndFraction();
}
