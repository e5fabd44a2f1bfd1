using FlexSim.Models.Input;
using NodaTime;
using static System.FormattableString;

namespace FlexSim.Simulation.Profiles;

/// <summary>
/// Signs that a file is not in the zone that it is read in. They may lie months from the run, whose rows are then an hour off
/// without a gap or a repeat among them.
/// </summary>
internal static class ClockDoubts
{
    public static IEnumerable<InputError> Of(
        Table table, RowTimes times, Marks marks, DateTimeZone zone, Horizon horizon, bool ignoresChanges)
    {
        if (!ignoresChanges && !marks.Days.ContainsValue(Numbering.Unknown) && marks.Evidence() is (false, var row))
        {
            yield return At(
                row, $"The clocks in {zone.Id} change here, but the rows do not, so they may be in another zone.",
                "Give the profile its 'zone', such as UTC or UTC+1.");
        }
        else if (zone.MinOffset == zone.MaxOffset && horizon.HasZone && ChangeIn(times, marks.Rows) is { } change)
        {
            yield return At(
                change, $"The rows seem to change with the clocks here, but they are read in {zone.Id}, where they do not.",
                "Give the profile its 'zone', such as Europe/Berlin.");
        }

        var (first, last) =
            (horizon.Time.Start.InZone(zone).Date, horizon.Time.TimeOf(horizon.Time.Periods - 1).ToInstant().InZone(zone).Date);
        var unsure = (times.Kind == TimeKind.Hours || ignoresChanges) && !marks.Days.ContainsValue(Numbering.Elapsed);
        foreach (var day in marks.Days.Where(day => unsure && day.Value == Numbering.Unknown).Select(day => day.Key)
            .Where(day => day >= first && day <= last))
        {
            yield return At(
                Enumerable.Range(0, times.Stamps.Count).Last(k => times.DayOf(k) == day),
                Invariant(
                    $"The clocks change on {day:uuuu-MM-dd}, and the day's rows end too early to show how they are numbered. ")
                + "They are read by the clock.",
                $"If they count on from midnight, give the profile "
                + $"'zone: {DateTimeZone.ForOffset(zone.AtStartOfDay(day).Offset).Id}'.");
        }

        InputError At(int k, string cause, string remedy) => new(table.Path, table.Rows[k].Line, cause, remedy);
    }

    /// <summary>A row of a 25th hour, or one in the night of a Sunday that comes twice or after a missing hour.</summary>
    private static int? ChangeIn(RowTimes times, RowSpan[] marks)
    {
        for (var k = 2; k < marks.Length; k++)
        {
            var (row, local, step) = (marks[k].Row, times.Stamps[marks[k].Row].Local, marks[k - 1].Start - marks[k - 2].Start);
            var isOdd = marks[k].Fault == TimeFault.Repeated
                || step <= Duration.FromHours(1) && marks[k].Start - marks[k - 1].Start == step + Duration.FromHours(1);
            if (isOdd && local.Hour is >= 1 and <= 4 && NumberedRows.MayChangeClocks(local.Date)
                || times.Kind != TimeKind.Clock && new[] { row, marks[k].Fault == TimeFault.Repeated ? marks[k].Twin : row }
                    .Any(one => times.SinceMidnight(one) >= Duration.FromDays(1)
                        && NumberedRows.MayChangeClocks(times.DayOf(one))))
            {
                return row;
            }
        }

        return null;
    }
}
