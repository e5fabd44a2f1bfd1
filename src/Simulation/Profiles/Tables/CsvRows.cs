using System.Text.RegularExpressions;
using CsvHelper;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Profiles;

/// <summary>Splits a table into rows, whichever separator it uses.</summary>
internal static partial class CsvRows
{
    public const int SampleRows = 200;

    private const int MaxRowBytes = 4 << 20;
    private const int MaxColumns = 20_000;

    /// <summary>A comma comes last because it also occurs within numbers.</summary>
    private static readonly string[] Separators = ["\t", ";", "|", ","];

    public static Sheet Read(string path) => Of(TextFile.Read(path, Sheet.MaxBytes), path);

    public static Sheet Of(string text, string path)
    {
        var separator = SeparatorOf(path, text);

        // A quote that is never closed must not swallow the rows below it, so a cell spans lines only if all quotes pair up.
        List<Row> rows = [.. Split(path, text, separator, text.AsSpan().Count('"') % 2 == 0).Take(Sheet.MaxRows + 1)];
        return rows.Count <= Sheet.MaxRows
            ? new Sheet(null, rows, separator)
            : throw new InputException(
                path, rows[^1].Line, $"The file has over {Sheet.MaxRows} rows.", "Cut it to the time that you need.");
    }

    /// <summary>
    /// A cell may hold another separator, as BZN|DE does. The right one leaves the most text in whole numbers and times.
    /// </summary>
    private static string SeparatorOf(string path, string text)
    {
        var dividing = Separators
            .Select(separator => (Separator: separator, Rows: Split(path, text, separator, false).Take(SampleRows).ToList()))
            .Where(split => Divides(split.Rows, split.Separator))
            .ToList();
        return dividing.Count == 0 ? "" : dividing.Count == 1 ? dividing[0].Separator : dividing.MaxBy(split => Body(split.Rows)
            .SelectMany(row => row.Cells).Where(IsWhole).Sum(cell => cell.Length)).Separator;

        // The end of an interval is read loosely, and would pass with the next cells stuck to it.
        static bool IsWhole(string cell) =>
            Numbers.IsNumber(cell) || Cells.IsValue(cell) && !cell.Replace(", ", " ").AsSpan().ContainsAny("\t;|,\"");
    }

    private static bool Divides(List<Row> sample, string separator)
    {
        var body = Body(sample);
        var first = sample.FindIndex(row => HalvesOfNumber(row));
        var decimalCommas = separator == "," && first > 0 && sample[first - 1].Count == 1 && body.All(HalvesOfNumber);
        return !decimalCommas && 2 * body.Count(row => row.Count > 1) >= Math.Max(1, body.Count);

        static bool HalvesOfNumber(Row row) => row.Count <= 2 && WholeAndFraction().IsMatch($"{row[0]},{row[1]}");
    }

    /// <summary>The later half of the rows with digits, as a title or a note need not follow the table's form.</summary>
    private static List<Row> Body(List<Row> sample)
    {
        var body = sample.FindAll(row => row.Text.Any(char.IsAsciiDigit));
        return body[(body.Count / 2)..];
    }

    private static IEnumerable<Row> Split(string path, string text, string separator, bool cellsSpanLines)
    {
        var options = new CsvReaderOptions
        {
            Separator = separator is "" ? '\u001f' : separator[0],
            HasHeader = false,
            TrackLineNumbers = true,
            TrimWhitespace = true,
            WhitespaceCharacters = " ",
            AllowLineBreaksInQuotes = cellsSpanLines,
            MaxRecordSize = MaxRowBytes,
        };
        using var reader = CsvReader.FromText(text, options);
        while (Next(path, reader))
        {
            var cells = Enumerable.Range(0, reader.FieldCount).Select(column => reader.GetString(column));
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

    [GeneratedRegex(@"^[-+]?[0-9][0-9. ]*,(?:[0-9]+(?:[eE][-+]?[0-9]+)?)?$")]
    private static partial Regex WholeAndFraction();
}
