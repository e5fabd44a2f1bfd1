using System.Globalization;
using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Profiles;

/// <summary>Reads a column of numbers with a decimal point or comma, and with or without thousands separators.</summary>
internal static partial class Numbers
{
    private static readonly HashSet<string> Blanks = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "-", "--", "–", "—", "?", "NA", "N/A", "#N/A", "#NV", "n/e", "NaN", "null", "None",
    };

    public static bool IsMissing(string cell) => Blanks.Contains(cell);

    public static bool IsNumber(string cell) =>
        Parse(cell, DecimalMark.Point) is not null || Parse(cell, DecimalMark.Comma) is not null;

    /// <summary>The value in each row; NaN where it is missing.</summary>
    public static double[] Read(Table table, int column, DecimalMark? given)
    {
        var mark = given ?? MarkOf(table, column);
        var word = mark == DecimalMark.Point ? "point" : "comma";
        return [.. table.Rows.Select(
            row => IsMissing(row[column]) ? double.NaN : Parse(row[column], mark) ?? throw Unreadable(row))];

        InputException Unreadable(Row row) => new(
            table.Path, row.Line, $"{Spelling.Quote(row[column])} in column {column + 1} is not a number with a decimal {word}.",
            "Write it like the column's other values, without a unit.");
    }

    public static double? Parse(string cell, DecimalMark mark)
    {
        var match = (mark == DecimalMark.Point ? WithPoint() : WithComma()).Match(cell);
        if (!match.Success)
        {
            return null;
        }

        var digits = string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit));
        var value = double.Parse($"0{digits}.{match.Groups["fraction"]}{match.Groups["exponent"]}", CultureInfo.InvariantCulture);
        return value > Magnitude.Largest
            ? null
            : (match.Groups["minus"].Success ? -value : value) / (match.Groups["percent"].Success ? 100 : 1);
    }

    /// <summary>
    /// 1.234 and 1,234 can be read both ways. A cell that cannot settles it, first in this column and then in any other. Failing
    /// that, a point is a decimal point unless semicolons, which go with decimal commas, separate the cells.
    /// </summary>
    private static DecimalMark MarkOf(Table table, int column)
    {
        if (Evidence(table.Rows.Select(row => row[column])) is { } own)
        {
            return own;
        }

        if (table.Rows.FirstOrDefault(
            row => Parse(row[column], DecimalMark.Point) != Parse(row[column], DecimalMark.Comma)) is not { } doubtful)
        {
            return DecimalMark.Point;
        }

        var others = table.Columns(CellKind.Number).ToList();
        return Evidence(table.Rows.Take(10 * CsvRows.SampleRows).SelectMany(row => others.Select(other => row[other])))
            ?? (table.Separator != ";" && doubtful[column].Contains('.') ? DecimalMark.Point : throw new InputException(
                table.Path,
                doubtful.Line,
                $"{Spelling.Quote(doubtful[column])} could have a decimal mark or a thousands separator.",
                "Give the profile 'decimal: point' or 'decimal: comma'."));
    }

    private static DecimalMark? Evidence(IEnumerable<string> cells) => cells
        .Where(cell => cell.AsSpan().ContainsAny('.', ','))
        .Select(cell => (Parse(cell, DecimalMark.Point), Parse(cell, DecimalMark.Comma)) switch
        {
            (not null, null) => DecimalMark.Point,
            (null, not null) => DecimalMark.Comma,
            _ => (DecimalMark?)null,
        })
        .FirstOrDefault(mark => mark is not null);

    [GeneratedRegex(
        @"^(?:(?<minus>[-−–])|\+)?(?=\.?[0-9])(?<whole>[1-9][0-9]{0,2}(?:[, '’][0-9]{3})+|[0-9]*)(?:\.(?<fraction>[0-9]*))?"
        + @"(?<exponent>[eE][-+]?[0-9]{1,3})?(?<percent> ?%)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(
        @"^(?:(?<minus>[-−–])|\+)?(?=,?[0-9])(?<whole>[1-9][0-9]{0,2}(?:[. '’][0-9]{3})+|[0-9]*)(?:,(?<fraction>[0-9]*))?"
        + @"(?<exponent>[eE][-+]?[0-9]{1,3})?(?<percent> ?%)?$")]
    private static partial Regex WithComma();
}
