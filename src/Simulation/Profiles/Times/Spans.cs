using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>What is wrong with a row's time. It matters only if the run needs that row.</summary>
internal enum TimeFault
{
    None,
    Repeated,
    Skipped,
}

/// <summary>The time that a row covers, from Start up to End. A repeated row has a twin at the same time.</summary>
internal readonly record struct RowSpan(Instant Start, Instant End, int Row, TimeFault Fault = TimeFault.None, int Twin = 0);

/// <summary>Works out how long each row lasts.</summary>
internal static class Spans
{
    /// <summary>This many equal steps in a row are a part of the file with its own step, wherever they lie.</summary>
    private const int SteadyRows = 12;

    /// <summary>At either end of the file these are enough, since the download may have cut the part short.</summary>
    private const int SteadyRowsAtAnEnd = 4;

    public static RowSpan[] Even(int rows, Duration step) =>
        [.. Enumerable.Range(0, rows)
            .Select(k => new RowSpan(NodaConstants.UnixEpoch + step * k, NodaConstants.UnixEpoch + step * (k + 1), k))];

    /// <summary>
    /// The spans in order of time. A row reaches to its neighbour, but no further than the step of its part of the file:
    /// beyond that is a gap.
    /// </summary>
    /// <param name="marks">The instant of each row's stamp, in order and without length.</param>
    /// <param name="times">The rows as written.</param>
    /// <param name="step">The file's step, if known.</param>
    /// <param name="fallback">The step of a file with one row.</param>
    public static RowSpan[] Of(RowSpan[] marks, RowTimes times, Duration? step, Duration fallback)
    {
        // Rows that reach back are laid out like the others, with time reversed.
        var back = times.Reading.ReachesBack;
        RowSpan[] rows = back ? [.. marks.Reverse()] : marks;
        Duration[] gaps = [.. rows.Zip(rows.Skip(1), (row, next) => back ? row.Start - next.Start : next.Start - row.Start)];
        var usual = step ?? UsualStep(gaps) ?? fallback;
        var lengths = Lengths(gaps, usual, step is null, k => times.Stamps[rows[k].Row].Local.TickOfDay == 0);
        if (step is null)
        {
            TakeStated(lengths, gaps, k => times.LengthOf(rows[k].Row));
        }

        var spans = rows.Select(
            (row, k) => back ? row with { Start = row.End - lengths[k] } : row with { End = row.Start + lengths[k] });
        return back ? [.. spans.Reverse()] : [.. spans];
    }

    private static Duration[] Lengths(Duration[] gaps, Duration usual, bool mayChange, Func<int, bool> isMidnight)
    {
        var lengths = new Duration[gaps.Length + 1];
        var current = usual;
        for (int k = 0, end = 0; k < gaps.Length; k = end)
        {
            var gap = gaps[k];
            while (end < gaps.Length && gaps[end] == gap)
            {
                end++;
            }

            // Markets change their resolution at midnight, so there two equal steps at an end of the file are enough.
            var (count, atAnEnd) = (end - k, k == 0 || end == gaps.Length);
            var isPart = count >= SteadyRows || atAnEnd && gap <= Duration.FromHours(1)
                && count >= (isMidnight(k == 0 ? end : k) ? 2 : SteadyRowsAtAnEnd);
            current = mayChange && isPart ? gap : current;

            // Within a finer part, only a lone distance of whole steps is a gap; irregular readings hold until the next.
            var limit =
                current < usual && (count > 1 || gap.BclCompatibleTicks % current.BclCompatibleTicks != 0) ? usual : current;

            // A day is an hour longer when the clocks go back.
            var longest = limit >= Duration.FromDays(1) ? limit + Duration.FromHours(1) : limit;
            lengths.AsSpan(k, count).Fill(gap <= longest ? gap : limit);
        }

        lengths[^1] = gaps.Length > 1 && gaps[^1] == gaps[^2] ? lengths[^2] : current;
        return lengths;
    }

    /// <summary>
    /// Where the distance between rows changes, a row's own word on its length counts, if that length is a step of the file.
    /// Across a clock change it is none.
    /// </summary>
    private static void TakeStated(Duration[] lengths, Duration[] gaps, Func<int, Duration?> stated)
    {
        var steps = gaps.ToHashSet();
        if (steps.Count > 1)
        {
            for (var k = 0; k < gaps.Length; k++)
            {
                lengths[k] = stated(k) is { } length && length <= gaps[k] && steps.Contains(length) ? length : lengths[k];
            }
        }

        if (stated(gaps.Length) is { TotalMinutes: 5 or 10 or 15 or 30 or 60 } last
            && (steps.Count > 1 || stated(0) == lengths[0]))
        {
            lengths[^1] = last;
        }
    }

    /// <summary>The shortest distance between rows that is not rare.</summary>
    private static Duration? UsualStep(Duration[] gaps)
    {
        var counts = gaps.CountBy(gap => gap).ToList();
        var most = counts.Select(count => count.Value).DefaultIfEmpty().Max();
        return counts.Where(count => 5 * count.Value >= most).Select(count => (Duration?)count.Key).Min();
    }
}
