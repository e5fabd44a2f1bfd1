using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>How a file tells the time.</summary>
internal enum TimeKind
{
    /// <summary>It does not: each row is one step.</summary>
    None,

    /// <summary>Dates and times on the clock, which may change.</summary>
    Clock,

    /// <summary>Days with numbered periods, which count elapsed time.</summary>
    Elapsed,

    /// <summary>Times or hours counted from the first midnight, without a date.</summary>
    Undated,
}

/// <summary>The time of each row as the file gives it.</summary>
/// <param name="Kind">How it tells the time.</param>
/// <param name="Columns">The columns that do so.</param>
/// <param name="Stamps">By row; empty without times.</param>
/// <param name="Step">The time that a row covers, where the form of the file says so.</param>
internal sealed partial record RowTimes(
    TimeKind Kind, IReadOnlyList<int> Columns, IReadOnlyList<Stamp> Stamps, Duration? Step = null)
{
    private static readonly string[][] DateParts = [["year", "jahr"], ["month", "monat"], ["day", "tag"]];

    private static readonly string[] CountedTimes =
        ["time", "timestamp", "datetime", "date", "zeit", "datum", "epoch", "unixtime"];

    /// <summary>The day that undated times fall on.</summary>
    public static LocalDate FirstDay { get; } = new(1970, 1, 1);

    /// <summary>Whether the header says that the times are UTC.</summary>
    public bool InUtc { get; init; }

    public static RowTimes Read(Table table, DateOrder? order, Duration? step)
    {
        int? date = StartColumn(table, CellKind.Date), time = StartColumn(table, CellKind.TimeOfDay);
        int? hour = table.Named("hour", "stunde", "hr"), minute = table.Named("minute");
        var period = table.Named("period", "periode", "interval");
        int[] ymd = [.. DateParts.Select(names => table.Named(names)).OfType<int>()];
        List<int> used = [.. new[] { date, time, period, hour, minute }.OfType<int>(), .. ymd.Length == 3 ? ymd : []];
        var inUtc = (date ?? time) is { } named && Utc().IsMatch(table.NameOf(named));
        if (date is null && ymd.Length < 3)
        {
            return (time, table.Named(CountedTimes), hour) switch
            {
                (null, { } counted, _) => Counted(table, counted, used, step),
                (null, null, null) => Untimed(table, used, step),
                _ => new(TimeKind.Undated, used, Rolling(SinceMidnight())),
            };
        }

        var days = date is { } column
            ? RowDates.Read(table, column, order)
            : [.. table.Rows.Select(row => RowDates.FromParts(table, row, ymd))];

        // A spreadsheet may add 00:00 to plain dates; then the times of day are still in their own column.
        if (date is { } full && table.Rows.Any(row => Profiles.Stamps.HasTime(row[full]))
            && (time is null || days.Any(day => day.Local.TickOfDay > 0)))
        {
            return new(TimeKind.Clock, [full], days) { InUtc = inUtc };
        }

        return time is null && period is { } numbered
            ? Numbered(table, numbered, used, days, step)
            : new(TimeKind.Clock, used, Plus(days, SinceMidnight())) { InUtc = inUtc };

        List<Duration> SinceMidnight() => (time, hour) switch
        {
            ({ } clock, _) => [.. table.Rows.Select(row => TimeOfDay(table, row, clock))],
            (_, { } hours) => Hours(table, hours, minute),
            _ => [.. table.Rows.Select(_ => Duration.Zero)],
        };
    }

    /// <summary>Periods count from 1 within each day, or from 0 if one has that number.</summary>
    private static RowTimes Numbered(Table table, int column, List<int> used, List<Stamp> days, Duration? step)
    {
        var numbers = table.Rows.Select(row => RowDates.Whole(table, row, column, 0, 86_400)).ToList();
        var first = Math.Min(1, numbers.Min());
        var length = step ?? PeriodLength(table, numbers.Max() - first + 1, days[0].Local.Date != days[^1].Local.Date);
        return new(TimeKind.Elapsed, used, Plus(days, numbers.Select(number => length * (number - first))), length);
    }

    /// <summary>Times in a form that we do not know must not pass for a file without times.</summary>
    private static RowTimes Untimed(Table table, List<int> used, Duration? step)
    {
        var first = table.Rows[0];
        return step is null && table.Columns(CellKind.Text).Select(column => first[column])
            .FirstOrDefault(LikeTime().IsMatch) is { } cell
            ? throw RowDates.NotATime(table, first, cell)
            : new(TimeKind.None, used, []);
    }

    /// <summary>Of a start and an end column, the start.</summary>
    private static int? StartColumn(Table table, CellKind kind) =>
        table.Columns(kind).OrderBy(column => End().IsMatch(table.NameOf(column))).Cast<int?>().FirstOrDefault();

    private static List<Stamp> Plus(IEnumerable<Stamp> days, IEnumerable<Duration> times) =>
        [.. days.Zip(times, (day, time) => day with { Local = day.Local.PlusTicks(time.BclCompatibleTicks) })];

    private static Duration TimeOfDay(Table table, Row row, int column) => Profiles.Stamps.ParseTime(row[column])
        ?? throw new InputException(
            table.Path, row.Line, $"{Spelling.Quote(row[column])} is not a time of day.", "Write it as 14:30.");

    /// <summary>Hours count from 0, or from 1 if no row has hour 0 and the first has hour 1.</summary>
    private static List<Duration> Hours(Table table, int hour, int? minute)
    {
        var hours = Numbers.Read(table, hour, null);
        if (Array.FindIndex(hours, value => value is not (>= 0 and < 1e7)) is >= 0 and var bad)
        {
            throw new InputException(table.Path, table.Rows[bad].Line, "The row has no valid hour.", "Give a number from 0 on.");
        }

        var first = hours.Min() == 1 && (hours[0] == 1 || hours.Max() == 24) ? 1 : 0;
        return [.. table.Rows.Select((row, k) => Duration.FromSeconds(Math.Round((hours[k] - first) * 3600) + 60 * Minute(row)))];

        int Minute(Row row) => minute is { } column ? RowDates.Whole(table, row, column, 0, 59) : 0;
    }

    /// <summary>A time more than half a day before the last one belongs to the next day.</summary>
    private static List<Stamp> Rolling(List<Duration> times)
    {
        var (day, last) = (FirstDay, Duration.Zero);
        List<Stamp> stamps = [];
        foreach (var time in times)
        {
            (day, last) = (last - time > Duration.FromHours(12) ? day.PlusDays(1) : day, time);
            stamps.Add(new Stamp(day.AtMidnight().PlusTicks(time.BclCompatibleTicks), null));
        }

        return stamps;
    }

    /// <summary>A day has as many periods as the highest number says, if the file shows a whole day.</summary>
    private static Duration PeriodLength(Table table, int highest, bool severalDays) =>
        highest is 24 or 48 or 96 or 144 or 288 or 1440 || severalDays && 1440 % highest == 0
            ? Duration.FromMinutes(1440 / highest)
            : throw new InputException(
                table.Path,
                table.Rows[^1].Line,
                $"The periods go up to {highest}, which does not tell how long one is.",
                "Give the profile a 'step', such as 1h.");

    /// <summary>A time column of plain numbers: Unix seconds or milliseconds, or a spreadsheet's days since 1900.</summary>
    private static RowTimes Counted(Table table, int column, List<int> used, Duration? step)
    {
        used.Add(column);
        if (step is not null && Numbers.Parse(table.Rows[0][column], DecimalMark.Point) is null or < 20_000)
        {
            return new(TimeKind.None, used, []);
        }

        return new(TimeKind.Clock, used, [.. table.Rows.Select(row => RowDates.FromNumber(table, row, column))]);
    }

    [GeneratedRegex(
        @"(?<![a-z])(?:end|ende|bis|to|until)(?![a-z])|^end", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex End();

    [GeneratedRegex(@"\d:\d\d|\d{4}.*\D\d|\d\D.*\d{4}")]
    private static partial Regex LikeTime();

    [GeneratedRegex(@"(?<![a-z])(?:utc|gmt)(?![a-z]| ?[-+])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Utc();
}
