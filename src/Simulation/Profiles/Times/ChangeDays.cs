using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>How a file numbers the hours or periods of a day on which the clocks change.</summary>
internal enum Numbering
{
    /// <summary>Straight through from midnight: 1 to 23, or 1 to 25.</summary>
    Elapsed,

    /// <summary>By the clock, so that a number is left out or comes twice.</summary>
    Clock,

    /// <summary>Like any other day: the file's clock does not change.</summary>
    Unchanged,

    /// <summary>The day is cut short, so it could be elapsed or unchanged.</summary>
    Unknown,
}

/// <summary>Tells from the rows of a day of 23 or 25 hours how they are numbered.</summary>
internal static class ChangeDays
{
    private static readonly Duration Day = Duration.FromDays(1);

    /// <summary>The file's days on which the zone's clocks change before the last row.</summary>
    public static Dictionary<LocalDate, Numbering> Of(RowTimes times, DateTimeZone zone, Func<int, bool> isBlank)
    {
        Dictionary<LocalDate, Numbering> found = [];
        if (times.Kind is not (TimeKind.Hours or TimeKind.Periods))
        {
            return found;
        }

        foreach (var rows in Enumerable.Range(0, times.Stamps.Count).GroupBy(row => times.DayOf(row)))
        {
            var length = zone.AtStartOfDay(rows.Key.PlusDays(1)).ToInstant() - zone.AtStartOfDay(rows.Key).ToInstant();
            if (length != Day && Classify(times, rows.Key, [.. rows], length, zone, isBlank) is { } numbering)
            {
                found[rows.Key] = numbering;
            }
        }

        return found;
    }

    /// <summary>The time from the row's midnight to its stamp, as if the day had 24 hours.</summary>
    public static Duration SinceMidnight(this RowTimes times, int row) =>
        times.Stamps[row].Local.InUtc() - times.DayOf(row).AtMidnight().InUtc();

    private static Numbering? Classify(
        RowTimes times, LocalDate day, List<int> rows, Duration length, DateTimeZone zone, Func<int, bool> isBlank)
    {
        var starts = rows.Select(row => times.SinceMidnight(row)).Order().ToList();
        var end = starts[^1] + (times.LengthOf(rows[0]) ?? times.Step ?? Duration.FromHours(1));
        var affected = rows.FindAll(row => zone.MapLocal(times.Stamps[row].Local).Count != 1);
        var midnight = zone.AtStartOfDay(day);
        if (affected.Count == 0 && zone.GetUtcOffset(midnight.ToInstant() + starts[^1]) == midnight.Offset)
        {
            return null;
        }

        if (length > Day)
        {
            return end > Day ? Numbering.Elapsed
                : starts.Distinct().Count() < starts.Count ? Numbering.Clock
                : end == Day ? Numbering.Unchanged : Numbering.Unknown;
        }

        var hasHole = starts.Skip(1).Where((start, k) => start - starts[k] > end - starts[^1]).Any();
        return hasHole || affected.Count > 0 && affected.TrueForAll(row => isBlank(row)) ? Numbering.Clock
            : end == length ? Numbering.Elapsed
            : end > length ? affected.Count > 0 ? Numbering.Unchanged : Numbering.Clock
            : Numbering.Unknown;
    }
}
