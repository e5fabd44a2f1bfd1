using FlexSim.Models.Input;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>
/// Turns rows into one value a period: the mean over time, so that finer data is averaged and coarser data is held.
/// </summary>
/// <param name="path">The file, for messages.</param>
/// <param name="spans">The rows in order of time.</param>
/// <param name="values">The value by row; NaN where it is missing.</param>
/// <param name="lineOf">The line of a row.</param>
/// <param name="clock">The zone that the file's times are in; null if it has no dates.</param>
internal sealed class Resampler(string path, RowSpan[] spans, double[] values, Func<int, int> lineOf, DateTimeZone? clock)
{
    private const double MaxRowsVisited = 1e9;

    /// <summary>The filter that would tell a row from another at the same time, if there is one.</summary>
    public Func<int, int, RowFilter?> Difference { get; init; } = (_, _) => null;

    /// <summary>The row that the first period of the last sample begins in.</summary>
    public RowSpan First { get; private set; }

    private string End => clock is null ? $"after {spans.Length} of them" : $"at {Show(spans[^1].End)}";

    /// <param name="origin">The time in the file that meets the first period.</param>
    /// <param name="time">The periods.</param>
    /// <param name="request">How to scale, and whether to repeat.</param>
    public double[] Sample(Instant origin, Timeline time, ProfileRequest request)
    {
        var peak = request.NormalizeToPeak ? Peak() : 1;
        var cycle = spans[^1].End - spans[0].Start;
        if (request.Repeat && time.Step / cycle * time.Periods * spans.Length > MaxRowsVisited)
        {
            throw Error(spans[0], "The rows would repeat too often.", "Give rows that cover a longer time.");
        }

        var now = request.Repeat ? origin - cycle * (long)Math.Floor((origin - spans[0].Start) / cycle) : origin;
        var k = Math.Max(0, Array.FindLastIndex(spans, span => span.Start <= now));
        First = spans[k];
        var sampled = new double[time.Periods];
        for (var period = 0; period < time.Periods; period++)
        {
            // Summing departures from the period's first value keeps a held value exact.
            double first = double.NaN, departure = 0;
            for (var left = time.Step; left > Duration.Zero;)
            {
                if (now >= spans[k].End && (k + 1 < spans.Length || request.Repeat))
                {
                    (k, now) = k + 1 < spans.Length ? (k + 1, now) : (0, now - cycle);
                }

                var value = ValueAt(k, now, period);
                var part = Duration.Min(left, spans[k].End - now);
                first = double.IsNaN(first) ? value : first;
                departure += (value - first) * (part / time.Step);
                (now, left) = (now + part, left - part);
            }

            sampled[period] = (first + departure) / peak * request.Scale;
        }

        return sampled;
    }

    private double Peak() => values.Where(double.IsFinite).DefaultIfEmpty().Max() is > 0 and var peak
        ? peak
        : throw Error(spans[0], "The column has no value above 0, so it has no peak to divide by.", "Leave out 'normalize'.");

    private double ValueAt(int k, Instant now, int period)
    {
        var span = spans[k];
        if (now < spans[0].Start || now >= spans[^1].End)
        {
            throw Uncovered(now, period);
        }

        if (now < span.Start)
        {
            var anHourAtNight = clock is not null && span.Start - spans[k - 1].End == Duration.FromHours(1)
                && span.Start.InZone(clock).Hour <= 4;
            throw Error(
                span,
                $"Period {period} falls in a gap before this row, from {Show(spans[k - 1].End)} to {Show(span.Start)}.",
                anHourAtNight
                    ? $"Add the rows or, if the clocks change here, check that the file's 'zone' is {clock!.Id}."
                    : "Add the missing rows.");
        }

        return span.Fault switch
        {
            TimeFault.Repeated => throw Error(
                span,
                $"The time {Show(span.Start)} occurs twice.",
                Difference(span.Row, span.Twin) is { } filter
                    ? $"If the table holds several series, pick one with 'where', such as {filter}."
                    : "Remove one row or, if the clocks go back here, give the 'zone', such as Europe/Berlin."),
            TimeFault.Skipped => throw Error(
                span,
                $"The clocks in {clock!.Id} skip this row's time.",
                "If the file keeps one offset all year, give the profile a 'zone' such as UTC+1."),
            _ when double.IsNaN(values[span.Row]) =>
                throw Error(span, $"The value is missing, and period {period} needs it.", "Fill it in."),
            _ => values[span.Row],
        };
    }

    private InputException Uncovered(Instant now, int period) =>
        period == 0 && clock is not null && (now < spans[0].Start || now > spans[^1].End)
            ? Error(
                now < spans[0].Start ? spans[0] : spans[^1],
                $"The rows cover {Show(spans[0].Start)} to {Show(spans[^1].End)}, but the first period is at {Show(now)}.",
                "Give the profile a 'start': the time in the file that meets the first period.")
            : now < spans[0].Start
                ? Error(spans[0], "The rows begin after the first period does.", "Add rows, or start later.")
                : Error(
                    spans[^1],
                    $"The values end early, {End}: period {period} is not covered.",
                    "Add values, run fewer periods, or give the profile 'repeat: true'.");

    private string Show(Instant instant) => clock is null
        ? FormattableString.Invariant($"{instant.InUtc().LocalDateTime:HH:mm}")
        : FormattableString.Invariant($"{instant.InZone(clock).LocalDateTime:uuuu-MM-dd HH:mm}");

    private InputException Error(RowSpan at, string cause, string remedy) => new(path, lineOf(at.Row), cause, remedy);
}
