using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>What is wrong with a row's time. It matters only if the run needs that row.</summary>
internal enum TimeFault
{
    None,
    Repeated,
    Skipped,
}

/// <summary>The time that a row covers, from Start up to End.</summary>
internal readonly record struct RowSpan(Instant Start, Instant End, int Row, TimeFault Fault = TimeFault.None);

/// <summary>Lays a file's rows out in time.</summary>
internal static class Spans
{
    /// <summary>This many equal steps in a row are a coarser part of the file; fewer are gaps.</summary>
    private const int SteadyRows = 12;

    public static RowSpan[] Even(int rows, Duration step) =>
        [.. Enumerable.Range(0, rows)
            .Select(k => new RowSpan(NodaConstants.UnixEpoch + step * k, NodaConstants.UnixEpoch + step * (k + 1), k))];

    /// <summary>
    /// The spans in order of time. A row lasts until the next, but no longer than the file's step: beyond that is a gap.
    /// </summary>
    /// <param name="stamps">The start of each row.</param>
    /// <param name="zone">The zone of stamps without an offset.</param>
    /// <param name="step">The file's step, if known.</param>
    /// <param name="fallback">The step of a file with one row.</param>
    /// <param name="isBlank">Whether a row has no value at all, as some publishers write for the hour that the clocks
    /// skip.</param>
    public static RowSpan[] Of(
        IReadOnlyList<Stamp> stamps, DateTimeZone zone, Duration? step, Duration fallback, Func<int, bool> isBlank)
    {
        var starts = Starts(stamps, zone).Where(span => span.Row == 0 || span.Fault != TimeFault.Skipped || !isBlank(span.Row));
        RowSpan[] spans = [.. starts.OrderBy(span => span.Start).GroupBy(span => span.Start).Select(Merge)];
        Duration[] gaps = [.. spans.Zip(spans.Skip(1), (row, next) => next.Start - row.Start)];
        var usual = step ?? UsualStep(gaps) ?? fallback;

        // A day is an hour longer when the clocks go back.
        var longest = usual >= Duration.FromDays(1) ? usual + Duration.FromHours(1) : usual;
        var length = usual;
        for (int k = 0, end = 0; k < gaps.Length; k++)
        {
            if (k == end)
            {
                while (end < gaps.Length && gaps[end] == gaps[k])
                {
                    end++;
                }

                length = gaps[k] <= longest || step is null && end - k >= SteadyRows ? gaps[k] : usual;
            }

            spans[k] = spans[k] with { End = spans[k].Start + length };
        }

        spans[^1] = spans[^1] with { End = spans[^1].Start + (gaps.Length > 1 && gaps[^1] == gaps[^2] ? length : usual) };
        return spans;
    }

    private static RowSpan Merge(IEnumerable<RowSpan> same) => same.ToList() switch
    {
        [var only] => only,
        var rows => rows.Find(row => row.Fault == TimeFault.Skipped) is { Fault: TimeFault.Skipped } skipped
            ? skipped
            : rows.MaxBy(row => row.Row) with { Fault = TimeFault.Repeated },
    };

    /// <summary>The shortest distance between rows that is not rare.</summary>
    private static Duration? UsualStep(Duration[] gaps)
    {
        var counts = gaps.CountBy(gap => gap).ToList();
        var most = counts.Select(count => count.Value).DefaultIfEmpty().Max();
        return counts.Where(count => 5 * count.Value >= most).Select(count => (Duration?)count.Key).Min();
    }

    /// <summary>
    /// When the clocks go back, a time means the earlier hour where it first occurs and the later one after that.
    /// </summary>
    private static IEnumerable<RowSpan> Starts(IReadOnlyList<Stamp> stamps, DateTimeZone zone)
    {
        var newestFirst = stamps[0].Local > stamps[^1].Local.PlusHours(1);
        HashSet<LocalDateTime> seen = [];
        foreach (var row in Enumerable.Range(0, stamps.Count).Select(k => newestFirst ? stamps.Count - 1 - k : k))
        {
            var stamp = stamps[row];
            var mapping = stamp.Offset is null ? zone.MapLocal(stamp.Local) : null;
            var start = mapping?.Count == 2 && !seen.Add(stamp.Local) ? mapping.Last().ToInstant() : stamp.In(zone);
            yield return new RowSpan(start, start, row, mapping?.Count == 0 ? TimeFault.Skipped : TimeFault.None);
        }
    }
}
