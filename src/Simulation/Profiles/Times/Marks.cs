using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>The instants that a file's stamps stand for in one zone.</summary>
internal sealed class Marks
{
    private readonly RowTimes times;
    private readonly DateTimeZone zone;

    /// <param name="times">The rows as written.</param>
    /// <param name="zone">The zone of stamps without an offset.</param>
    /// <param name="offsets">By row, the offsets that the file gives apart from its stamps, if it does.</param>
    /// <param name="isBlank">Whether a row has no value at all, as some write for the hour that the clocks skip.</param>
    public Marks(RowTimes times, DateTimeZone zone, IReadOnlyList<Offset>? offsets, Func<int, bool> isBlank)
    {
        (this.times, this.zone) = (times, zone);
        Days = offsets is null ? ChangeDays.Of(times, zone, isBlank) : [];
        var marks = Place(offsets).Where(mark => mark.Row == 0 || mark.Fault != TimeFault.Skipped || !isBlank(mark.Row));
        Rows = [.. marks.OrderBy(mark => mark.Start).GroupBy(mark => mark.Start).Select(Merge)];
    }

    /// <summary>In order of time, one for each instant, and without length.</summary>
    public RowSpan[] Rows { get; }

    /// <summary>For numbered rows, how they are numbered on the days when the clocks change.</summary>
    public Dictionary<LocalDate, Numbering> Days { get; }

    /// <summary>Whether the rows go with the zone's clock changes, and the row that shows it; null if they span none.</summary>
    public (bool Follows, int Row)? Evidence()
    {
        if (Array.FindIndex(Rows, mark => mark.Fault == TimeFault.Skipped) is >= 0 and var skipped)
        {
            return (false, Rows[skipped].Row);
        }

        (bool, int)? found = null;
        var interval = zone.GetZoneInterval(Rows[0].Start);
        for (var k = 1; k < Rows.Length; k++)
        {
            if (!interval.Contains(Rows[k].Start))
            {
                interval = zone.GetZoneInterval(Rows[k].Start);
                var (step, gap) =
                    (k > 1 ? Rows[k - 1].Start - Rows[k - 2].Start : Duration.Zero, Rows[k].Start - Rows[k - 1].Start);
                if (k > 1 && step <= Duration.FromHours(1) && gap == step + Duration.FromHours(1))
                {
                    return (false, Rows[k].Row);
                }

                found ??= gap == step ? (true, Rows[k].Row) : null;
            }
        }

        return found;
    }

    private static RowSpan Merge(IEnumerable<RowSpan> same) => same.ToList() switch
    {
        [var only] => only,
        var rows => rows.Find(row => row.Fault == TimeFault.Skipped) is { Fault: TimeFault.Skipped } skipped
            ? skipped
            : rows.MaxBy(row => row.Row) with { Fault = TimeFault.Repeated, Twin = rows.Min(row => row.Row) },
    };

    private IEnumerable<RowSpan> Place(IReadOnlyList<Offset>? offsets)
    {
        var stamps = times.Stamps;
        var newestFirst = stamps[0].Local > stamps[^1].Local.PlusHours(1);
        var counts = new Lazy<Dictionary<LocalDateTime, int>>(() => stamps.CountBy(stamp => stamp.Local).ToDictionary());
        HashSet<LocalDateTime> seen = [];
        foreach (var row in Enumerable.Range(0, stamps.Count).Select(k => newestFirst ? stamps.Count - 1 - k : k))
        {
            var local = stamps[row].Local;
            var (instant, fault) = (stamps[row].Offset ?? offsets?[row]) is { } offset
                ? (local.WithOffset(offset).ToInstant(), TimeFault.None)
                : IsElapsed(row)
                    ? (zone.AtStartOfDay(times.DayOf(row)).ToInstant() + times.SinceMidnight(row), TimeFault.None)
                    : OnTheClock(local, seen, counts);
            yield return new RowSpan(instant - times.Reading.Inset, instant - times.Reading.Inset, row, fault);
        }
    }

    /// <summary>On a day that is cut short, periods count elapsed time, and hours do if they did on another day.</summary>
    private bool IsElapsed(int row) => Days.Count > 0 && Days.TryGetValue(times.DayOf(row), out var numbering)
        && (numbering == Numbering.Elapsed
            || numbering == Numbering.Unknown && (times.Kind == TimeKind.Periods || Days.ContainsValue(Numbering.Elapsed)));

    /// <summary>
    /// When the clocks go back, a time means the earlier hour where it first occurs and the later one after that.
    /// </summary>
    private (Instant, TimeFault) OnTheClock(
        LocalDateTime local, HashSet<LocalDateTime> seen, Lazy<Dictionary<LocalDateTime, int>> counts)
    {
        var (mapping, shift) = (zone.MapLocal(local), Duration.Zero);
        if (times.Reading.ReachesBack && mapping.Count < 2 && zone.MapLocal(local.PlusSeconds(-1)) is var before
            && (mapping.Count == 0 ? before.Count == 1 : before.Count == 2 && counts.Value[local] > 1))
        {
            // The row that ends as the clocks change may be stamped by the old clock: 02:00, though it has just become 03:00.
            (mapping, shift) = (before, Duration.FromSeconds(1));
        }
        else if (times.Reading is { Numbered: true, Side: StampSide.End } && mapping.Count == 0
            && !counts.Value.ContainsKey(local.PlusHours(-1)) && zone.MapLocal(local.PlusHours(-1)) is { Count: 1 } earlier)
        {
            // Or by the new clock: hour ending 3 then follows hour ending 1.
            mapping = earlier;
        }

        return mapping.Count == 0
            ? (zone.AtLeniently(local).ToInstant(), TimeFault.Skipped)
            : ((mapping.Count == 2 && !seen.Add(local) ? mapping.Last() : mapping.First()).ToInstant() + shift, TimeFault.None);
    }
}
