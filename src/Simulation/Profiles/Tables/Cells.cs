using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace FlexSim.Simulation.Profiles;

internal enum CellKind
{
    Missing,
    Text,
    Number,
    Date,
    TimeOfDay,
}

/// <summary>What a cell holds, and the forms in which names are compared.</summary>
internal static partial class Cells
{
    public static CellKind KindOf(string cell) =>
        Numbers.IsMissing(cell) ? CellKind.Missing
        : Stamps.IsDate(cell) ? CellKind.Date
        : Stamps.ParseTime(cell) is not null ? CellKind.TimeOfDay
        : Numbers.IsNumber(cell) || DamagedNumber().IsMatch(cell) ? CellKind.Number
        : CellKind.Text;

    /// <summary>A whole, undamaged number, date or time.</summary>
    public static bool IsValue(string cell) =>
        Numbers.IsNumber(cell) || Stamps.IsDate(cell) || Stamps.ParseTime(cell) is not null;

    public static bool IsComment(Row row) =>
        row.Text.StartsWith('#') && row[0] is not "" && !Numbers.IsMissing(row[0]) && !IsNearlyNumber(row[0]);

    /// <summary>A decimal number with a short word beside it, an infinity, or a spreadsheet's error.</summary>
    public static bool IsNearlyNumber(string cell) => NearlyNumber().IsMatch(cell);

    /// <summary>A name without its letter case, accents and spacing.</summary>
    public static string Plain(string name)
    {
        var valid = string.Concat(name.TrimStart('#').EnumerateRunes());
        return string.Concat(valid.Normalize(NormalizationForm.FormD).ToLowerInvariant()
            .Where(c => !char.IsWhiteSpace(c) && char.GetUnicodeCategory(c) != UnicodeCategory.NonSpacingMark));
    }

    /// <summary>The plain letters and digits before any bracket: "Hour_Ending (EST)" gives "hourending".</summary>
    public static string Key(string name) =>
        string.Concat(Plain(name).TakeWhile(c => c is not ('(' or '[')).Where(char.IsLetterOrDigit));

    /// <summary>A name with spaces between its words: "GMTIntervalEnd" gives "GMT Interval End".</summary>
    public static string Words(string name) => WordBreak().Replace(name, " ");

    /// <summary>A number with a slip in it, such as 0.5x or 1O: it is data to complain about, not a column's name.</summary>
    [GeneratedRegex(@"^[-+]?(?:[0-9]+[.,][0-9]\S*|[0-9]+[^\s0-9][0-9]*)$")]
    private static partial Regex DamagedNumber();

    [GeneratedRegex(
        @"^(?:\D{0,8}\d+[.,．]\d+\D{0,1}|[-+]?(?:inf|infinity|∞)|#[A-Z/0]+[!?])$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NearlyNumber();

    [GeneratedRegex(@"_|(?<=[\p{Ll}0-9])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})")]
    private static partial Regex WordBreak();
}
