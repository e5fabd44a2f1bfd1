using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>A date and time as written, with its offset from UTC if it has one.</summary>
internal readonly record struct Stamp(LocalDateTime Local, Offset? Offset)
{
    /// <summary>The instant. A time that the clocks repeat is the first of the two.</summary>
    public Instant In(DateTimeZone zone) =>
        Offset is { } offset ? Local.WithOffset(offset).ToInstant() : zone.AtLeniently(Local).ToInstant();
}

/// <summary>Reads dates and times as programs and people write them. Of an interval, the start counts.</summary>
internal static partial class Stamps
{
    private const string Time = """
        (?<hour>[0-9]{1,2})(?:[AB]?[:.](?<minute>[0-9]{2})(?:[:.](?<second>[0-9]{2})(?<fraction>[.,][0-9]+)?)?|(?=\s?[ap]\.?m))
        \s?(?:(?<half>[ap])\.?m\.?|Uhr|h)?
        """;

    private const string Date = """
        (?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?
        (?:(?<a>[0-9]{1,4})(?<mark>[-./])\s?(?<b>[0-9]{1,2})\k<mark>\s?(?<c>[0-9]{4}|[0-9]{1,2})\.?
          |(?<a>[0-9]{4})(?<b>[0-9]{2})(?<c>[0-9]{2})(?=[T:\s][0-9])
          |(?<day>[0-9]{1,2})(?:st|nd|rd|th)?[-./\s]*(?<month>\p{L}{3,9})[-./,\s]*(?<year>[0-9]{4}|[0-9]{2})
          |(?<month>\p{L}{3,9})\.?\s+(?<day>[0-9]{1,2})(?:st|nd|rd|th)?,?\s+(?<year>[0-9]{4}))
        """;

    private const string Zone = @"CES?T|MES?Z|(?:Z|UTC|GMT)?(?:[-+−][0-9]{1,2}(?::?[0-9]{2})?)?";

    private const string Label = @"(?:\s*(?:\((?:(?<zone>UTC)|(?<label>[^)]*))\)|\[(?<label>[^\]]*)\]))?";

    /// <summary>After a time: the mark of the repeated hour, or a zone's abbreviation.</summary>
    private const string Suffix = @"(?:\s?(?:[*XAB]|DST|(?<label>(?<bare>(?-i:[A-Z]{1,4}T|MSK)))))??";

    private const RegexOptions Loose =
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace;

    private static readonly string[][] Months =
    [
        ["JAN"], ["FEB"], ["MAR", "MÄR", "MRZ"], ["APR"], ["MAY", "MAI"], ["JUN"],
        ["JUL"], ["AUG"], ["SEP"], ["OCT", "OKT"], ["NOV"], ["DEC", "DEZ"],
    ];

    /// <summary>Whether a text has the form of a date, whether or not that day exists.</summary>
    public static bool IsDate(string text) => Match(text).Success;

    public static bool HasTime(string text) => Match(text).Groups["hour"].Success;

    /// <summary>Dates with dots have the day first wherever they are used.</summary>
    public static bool IsDotted(string text) => Match(text).Groups["mark"].Value == ".";

    /// <summary>Whether the order of day, month and year cannot be told from the form alone.</summary>
    public static bool NeedsOrder(string text) => NeedsOrder(Match(text));

    public static bool HasShortYear(string text) => NeedsOrder(text) && Match(text).Groups["c"].Length < 4;

    /// <summary>The time of day in a stamp or a time, as written: 24:00 is 24 hours.</summary>
    public static Duration? TimeOf(string text) =>
        Match(text) is { Success: true } match ? match.Groups["hour"].Success ? SinceMidnight(match) : null : ParseTime(text);

    /// <summary>Of an interval, the time of day at which it ends.</summary>
    public static Duration? EndOf(string text) =>
        (Match(text) is { Success: true } match ? match : TimeAlone().Match(text)).Groups["end"] is { Success: true } end
            ? TimeOf(end.Value.Trim())
            : text.Length < 100 && GluedEnd().Match(text) is { Success: true } glued && NeedsOrder(text)
                ? ParseTime(glued.Groups[1].Value)
                : null;

    /// <summary>
    /// The words after a stamp that may name its zone, as in 03:00 (CEST) or 01:00 EST; whether they follow the start of an
    /// interval rather than its end; and whether they stand without brackets.
    /// </summary>
    public static (string Text, bool AtStart, bool Bare)? LabelOf(string text) =>
        (text is [.., ']' or 'T' or 'K'] || text.Contains('(')) && Match(text) is var match
        && match.Groups["label"].Captures is [var label, ..]
            ? (label.Value, !match.Groups["end"].Success || label.Index < match.Groups["end"].Index, match.Groups["bare"].Success)
            : null;

    public static Stamp? Parse(string text, DateOrder order)
    {
        var match = Match(text);
        if (!match.Success)
        {
            return null;
        }

        int a = Number(match, "a"), b = Number(match, "b"), c = Number(match, "c");
        var name = match.Groups["month"].Value.ToUpperInvariant();
        var named = Array.FindIndex(
            Months, spellings => spellings.Any(start => name.StartsWith(start, StringComparison.Ordinal)));
        var (year, month, day) = name is not "" ? (Number(match, "year"), named + 1, Number(match, "day"))
            : match.Groups["a"].Length == 4 || order == DateOrder.Ymd ? (a, b, c)
            : order == DateOrder.Dmy ? (c, b, a) : (c, a, b);
        year += year >= 100 ? 0 : year < 70 ? 2000 : 1900;

        // In 13.07.2024 00:00-01:00 the second time ends an interval; only ISO 8601 would mean an offset by it.
        var isInterval = NeedsOrder(match) && !match.Groups["second"].Success
            && match.Groups["zone"].Value is ['-', .., ':', _, _];
        var zone = isInterval ? "" : match.Groups["zone"].Value;
        var offset = zone is "" ? null : ParseOffset(zone) ?? NamedOffset(zone);
        return DateOf(year, month, day) is { } date && SinceMidnight(match) is { } time && (zone is "" || offset is not null)
            ? new Stamp(date.AtMidnight().PlusSeconds((long)time.TotalSeconds), offset)
            : null;
    }

    public static LocalDate? DateOf(int year, int month, int day) =>
        year is >= 1000 and <= 8000 && month is >= 1 and <= 12 && day >= 1
            && day <= CalendarSystem.Iso.GetDaysInMonth(year, month)
            ? new LocalDate(year, month, day)
            : null;

    /// <summary>A time of day without a date.</summary>
    public static Duration? ParseTime(string text) =>
        text.Length < 100 && (text.Contains(':') || text.EndsWith("m", StringComparison.OrdinalIgnoreCase))
        && TimeAlone().Match(text) is { Success: true } match ? SinceMidnight(match) : null;

    /// <summary>Z, UTC, UTC+1, +02:00 or -0500.</summary>
    public static Offset? ParseOffset(string text)
    {
        var match = OffsetAlone().Match(text);
        int hours = Number(match, "hours"), minutes = Number(match, "minutes");
        return match.Success && text is not "" && hours < 18 && minutes < 60
            ? Offset.FromSeconds((match.Groups["sign"].Value == "+" ? 60 : -60) * (hours * 60 + minutes))
            : null;
    }

    private static bool NeedsOrder(Match match) => match.Groups["a"] is { Success: true, Length: < 4 };

    private static Offset? NamedOffset(string name) => name.ToUpperInvariant() switch
    {
        "CET" or "MEZ" => Offset.FromHours(1),
        "CEST" or "MESZ" => Offset.FromHours(2),
        _ => null,
    };

    /// <summary>To the nearest second, since spreadsheets write 00:14:59.999 for 00:15. 24:00 is the end of the day.</summary>
    private static Duration? SinceMidnight(Match match)
    {
        int hour = Number(match, "hour"), minute = Number(match, "minute"), second = Number(match, "second");
        var half = match.Groups["half"].Value.ToUpperInvariant();
        var seconds = (half is "" ? hour : hour % 12 + (half is "P" ? 12 : 0)) * 3600 + minute * 60 + second;
        return minute < 60 && second < 60 && seconds <= 86_400 && (half is "" || hour <= 12)
            ? Duration.FromSeconds(seconds + (match.Groups["fraction"].Value is [_, >= '5', ..] ? 1 : 0))
            : null;
    }

    private static Match Match(string text) =>
        text.Length is >= 6 and < 100 ? DateAndTime().Match(text) : System.Text.RegularExpressions.Match.Empty;

    private static int Number(Match match, string group) =>
        match.Groups[group] is { Success: true } found ? int.Parse(found.ValueSpan, CultureInfo.InvariantCulture) : 0;

    // The end of an interval follows a spaced dash, "to", "bis" or a slash; a label such as "(CET/CEST)" names no offset.
    [GeneratedRegex(
        $$"""
        ^\s*{{Date}}
        (?:(?:T|_|:|,?\s+(?:at\s)?)
           (?:{{Time}}|(?<hour>[0-9]{2})(?:(?<minute>[0-9]{2})(?<second>[0-9]{2})?)?)\s?(?<zone>{{Zone}}){{Suffix}})?
        {{Label}}(?:(?:\s+(?:-|–|to|bis)\s+|/|–)(?<end>[0-9][^(]*){{Label}})?\s*$
        """,
        Loose)]
    private static partial Regex DateAndTime();

    [GeneratedRegex($@"^\s*{Time}(?:\s*[-–]\s*(?<end>[0-9].*)|\s?(?:[*XAB]|DST))?\s*$", Loose)]
    private static partial Regex TimeAlone();

    [GeneratedRegex(@"\s[0-9]{1,2}:[0-9]{2}-([0-9]{1,2}:[0-9]{2})$")]
    private static partial Regex GluedEnd();

    [GeneratedRegex(@"^(?:Z|UTC|GMT)?(?:(?<sign>[-+−])(?<hours>[0-9]{1,2})(?::?(?<minutes>[0-9]{2}))?)?$", Loose)]
    private static partial Regex OffsetAlone();
}
