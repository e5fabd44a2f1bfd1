using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>Where in its interval a row's stamp lies, and how that is known.</summary>
internal sealed partial record StampReading(StampSide Side, string Reason)
{
    public static StampReading Default { get; } = new(StampSide.Start, "the file does not say otherwise");

    /// <summary>How far after the start of its hour a stamp lies, for publishers who stamp the moment of a reading.</summary>
    public Duration Inset { get; init; }

    /// <summary>Whether the side is that of an hour's or period's number, whose stamp is already the start.</summary>
    public bool Numbered { get; init; }

    /// <summary>Whether the stamps are ends, from which the rows reach back.</summary>
    public bool ReachesBack => Side == StampSide.End && !Numbered;

    /// <summary>Why the other reading is likely too.</summary>
    public InputError? Doubt { get; init; }

    public static StampReading? Given(StampSide? side) => side is { } given ? new(given, "the profile's 'stamps'") : null;

    /// <summary>What a column's name or the notes say of its stamps.</summary>
    public static StampReading? Stated(Table table, int column) =>
        TimeColumns.SideIn(table.TitleOf(column)) is { } side
            ? new(side, $"the column {Spelling.Quote(table.NameOf(column))}")
            : table.Notes.FirstOrDefault(row => EndNote().IsMatch(string.Join(' ', row.Cells))) is { } note
                ? new(StampSide.End, $"the note on line {note.Line}")
                : null;

    /// <summary>For a column with times of day, whose rows have these stamps.</summary>
    public static StampReading Of(Table table, int column, List<Stamp> stamps, StampSide? side)
    {
        if (Given(side) is { } given)
        {
            return given;
        }

        if (Stamps.EndOf(table.Rows[0][column]) is not null)
        {
            return new(StampSide.Start, "each row gives its interval");
        }

        if (Stated(table, column) is { } stated)
        {
            return stated;
        }

        var midnights = Enumerable.Range(0, stamps.Count).Where(k => stamps[k].Local.TickOfDay == 0).ToList();
        return Customary(table, stamps)
            ?? (midnights.Count > 0 && midnights.TrueForAll(k => Stamps.TimeOf(table.Rows[k][column]) == Duration.FromDays(1))
                ? new(StampSide.End, "the days end at 24:00 and have no 00:00")
                : Default with { Doubt = LooksLikeEnds(table, stamps) });
    }

    /// <summary>What the file's publisher is known to do.</summary>
    public static StampReading? Customary(Table table, List<Stamp> stamps) => Publisher.Of(table) switch
    {
        { StampsEnds: true } publisher => new(StampSide.End, $"{publisher.Name} stamps the end"),
        { StampsWithinHours: true } publisher when stamps[0].Local.Minute is > 0 and var minute
            && stamps.TrueForAll(stamp => stamp.Local.Minute == minute) =>
            new(StampSide.Start, $"{publisher.Name} stamps each hour at minute {minute}")
            {
                Inset = Duration.FromMinutes(minute),
            },
        _ => null,
    };

    /// <summary>Whole days that begin a step after midnight and end at midnight.</summary>
    private static InputError? LooksLikeEnds(Table table, List<Stamp> stamps)
    {
        var times = stamps.Select(stamp => stamp.Local).Distinct().Order().ToList();
        return times is [var first, var second, _, .., var last]
            && first.TickOfDay > 0 && last.TickOfDay == 0 && second.TickOfDay == 2 * first.TickOfDay
            ? new InputError(
                table.Path,
                table.Rows[0].Line,
                FormattableString.Invariant($"The rows run from {first:HH:mm} to midnight, as if each time marked its row's end.")
                + " They are read as starts.",
                "Give the profile 'stamps: end' or 'stamps: start'.")
            : null;
    }

    // "Period ending 31 March 2024" is a title, so no number or month may follow.
    [GeneratedRegex(
        @"(?:\b(?:hour|period|interval)s?[- _]ending"
        + @"|\bend of (?:the |each |its |their )?(?:[\w-]{1,15} ){0,2}(?:hour|period|interval)"
        + @"|\b(?:time ?stamps?|stamps?|times)\b\W{0,3}(?:\w{1,15} ){0,4}end\b(?! of)"
        + @"|intervallende|ende des (?:\w{0,15}intervalls|zeitraums))"
        + @"(?!\w{0,3}\W{0,4}(?:on |at )?(?:[0-9]{1,2}(?:st|nd|rd|th)?[-./ ]+(?:[0-9]|[a-z]{3,9}\W{1,2}[0-9])"
        + @"|[0-9]{4}|[a-z]{3,9} [0-9]))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex EndNote();
}
