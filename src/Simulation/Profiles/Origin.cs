using FlexSim.Models.Input;
using NodaTime;
using static System.FormattableString;

namespace FlexSim.Simulation.Profiles;

/// <summary>Finds the time in a file that meets the first period.</summary>
internal static class Origin
{
    public static Instant Of(
        Table table, RowTimes times, FileClock clock, RowSpan[] spans, ProfileRequest request, Horizon horizon,
        List<InputError> warnings)
    {
        var zone = clock.Zone;
        if (request.Start is not { } start)
        {
            var local = horizon.Time.Start.InZone(zone).LocalDateTime;
            return !horizon.HasStart ? spans[0].Start
                : times.Kind == TimeKind.Undated ? RowTimes.FirstDay.At(local.TimeOfDay).InUtc().ToInstant()
                : clock.IgnoresChanges ? local.InUtc().ToInstant() : horizon.Time.Start;
        }

        if (clock.IgnoresChanges)
        {
            return start.Local.InUtc().ToInstant();
        }

        // With no zone named anywhere, a start reads like the file's own stamps.
        if (start.Offset is null && !horizon.HasStart && request.Zone is null && zone == DateTimeZone.Utc)
        {
            start = start with
            {
                Offset = times.Stamps.MinBy(stamp => Math.Abs((stamp.Local.InUtc() - start.Local.InUtc()).TotalSeconds)).Offset,
            };
        }

        // The scenario's own offset, copied from its start, does not move a stamp of a file that is in another zone.
        var isCopied = start.Offset == horizon.Time.Zone.GetUtcOffset(start.In(zone))
            && start.Offset != zone.GetUtcOffset(start.In(zone));
        if (isCopied && !clock.HasOffsets && request.Zone is null && !TimeColumns.IsUtc(table.NameOf(times.Columns[0])))
        {
            start = start with { Offset = null };
        }

        // A market's numbered periods have no stamp that a start could name, so it is a time on the clock.
        var named = start.In(zone);
        if (times.Reading.Numbered && !times.HasCommonNames && clock.Marks.Days.Count > 0)
        {
            return named;
        }

        // A start names a stamp as the file writes it. That row meets the period, wherever in its interval the stamp lies.
        var (row, stamp) = spans.Select(span => (Span: span, Stamp: times.Stamps[span.Row].In(zone)))
            .MinBy(row => row.Stamp <= named ? (0, named - row.Stamp) : (1, row.Stamp - named));
        if (times.Reading.Numbered && row.Start != stamp && clock.Marks.Days.Count > 0)
        {
            warnings.Add(new InputError(
                table.Path,
                table.Rows[row.Row].Line,
                "The clocks change on this day. 'start' counts its rows as on any other day, so it names this one, "
                + Invariant($"which begins at {row.Start.InZone(zone).TimeOfDay:HH:mm}."),
                "Start at midnight, or leave out 'start'."));
        }

        return named + (row.Start - stamp);
    }
}
