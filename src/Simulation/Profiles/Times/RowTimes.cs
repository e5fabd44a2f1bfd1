using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>How a file tells the time.</summary>
internal enum TimeKind
{
    /// <summary>It does not: each row is one step.</summary>
    None,

    /// <summary>Dates and times on the clock, which may change.</summary>
    Clock,

    /// <summary>Days with numbered hours. The stamps are their starts as if every day had 24 hours.</summary>
    Hours,

    /// <summary>Days with numbered periods, stamped likewise.</summary>
    Periods,

    /// <summary>Times or hours counted from the first midnight, without a date.</summary>
    Undated,
}

/// <summary>The time of each row as the file gives it, in no zone yet.</summary>
/// <param name="Kind">How it tells the time.</param>
/// <param name="Columns">The columns that do so.</param>
/// <param name="Stamps">By row; empty without times.</param>
internal sealed partial record RowTimes(TimeKind Kind, IReadOnlyList<int> Columns, IReadOnlyList<Stamp> Stamps)
{
    /// <summary>The day that undated times fall on.</summary>
    public static LocalDate FirstDay { get; } = new(1970, 1, 1);

    /// <summary>The time that every row covers, where the form of the file says so.</summary>
    public Duration? Step { get; init; }

    /// <summary>The time that one row says it covers, if it does.</summary>
    public Func<int, Duration?> LengthOf { get; init; } = _ => null;

    /// <summary>For numbered rows, the day that each belongs to. The stamp of hour 25 lies on the next.</summary>
    public Func<int, LocalDate> DayOf { get; init; } = _ => FirstDay;

    public StampReading Reading { get; init; } = StampReading.Default;

    /// <inheritdoc cref="TimeColumns.HasCommonNames"/>
    public bool HasCommonNames { get; init; }

    public static RowTimes Read(Table table, DateOrder? order, Duration? step, StampSide? side)
    {
        var columns = new TimeColumns(table);
        if (Days(table, columns, order, step) is not { } days)
        {
            return (columns.Time, columns.Hour) switch
            {
                ({ } time, _) => OnTheClock(table, columns.All, Rolling(TimesOfDay(table, time)), side) with
                {
                    Kind = TimeKind.Undated,
                },
                (_, { } hour) when columns.Counted is null => NumberedRows.Undated(table, columns, hour, side),
                _ when columns is { HasCommonNames: false, Period: { } period } =>
                    NumberedRows.UndatedPeriods(table, columns, period, step),
                _ => Untimed(table, columns, step),
            };
        }

        // A spreadsheet may add 00:00 to plain dates; then the times of day are still in their own columns.
        var whole = columns.Date ?? columns.Counted;
        if (whole is { } column && (days.Any(day => day.Local.TickOfDay > 0)
            || columns.Time is null && table.Rows.Any(row => Profiles.Stamps.HasTime(row[column]) || columns.Date is null)
            && days.Distinct().Count() == days.Count))
        {
            return OnTheClock(table, [column], days, side);
        }

        return (columns.Time, columns.Hour ?? columns.Period) switch
        {
            ({ } time, _) => OnTheClock(table, columns.All, Plus(days, TimesOfDay(table, time)), side),
            (_, not null) => NumberedRows.Read(table, columns, days, step, side),
            _ when days.Count > 2 && days.CountBy(day => day).All(day => day.Value > 1) => throw NoTimeOfDay(table, days),
            _ => new(TimeKind.Clock, columns.All, days) { Reading = StampReading.Given(side) ?? StampReading.Default },
        };
    }

    public static List<Stamp> Plus(IEnumerable<Stamp> days, IEnumerable<Duration> times) =>
        [.. days.Zip(times, (day, time) => day with { Local = day.Local.PlusTicks(time.BclCompatibleTicks) })];

    /// <summary>A time more than half a day before the last one belongs to the next day.</summary>
    public static List<Stamp> Rolling(IEnumerable<Duration> times)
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

    /// <summary>Each row's date, with its time if the same cell has one; null if the table has no dates.</summary>
    private static List<Stamp>? Days(Table table, TimeColumns columns, DateOrder? order, Duration? step) => columns switch
    {
        { Date: { } date } => RowDates.Read(table, date, order),
        { Parts: not [] } => [.. table.Rows.Select(row => RowDates.FromParts(table, row, columns.Parts))],

        // Small numbers only count the rows.
        { Counted: { } counted } when step is null && columns.Time is null
            || Numbers.Parse(table.Rows[0][counted], DecimalMark.Point) >= 20_000 =>
            [.. table.Rows.Select(row => RowDates.FromNumber(table, row, counted))],
        _ => null,
    };

    /// <summary>Rows with a time of day in the first of these columns.</summary>
    private static RowTimes OnTheClock(Table table, List<int> columns, List<Stamp> stamps, StampSide? side)
    {
        var column = columns[0];
        var reading = StampReading.Of(table, column, stamps, side);
        for (var k = 1; k < stamps.Count && reading.Side == StampSide.End; k++)
        {
            // Some write the end of a day as 00:00 of that same day.
            var before = stamps[k - 1].Local;
            if (before.Hour == 23 && stamps[k].Local == before.Date.AtMidnight())
            {
                stamps[k] = stamps[k] with { Local = stamps[k].Local.PlusDays(1) };
            }
        }

        return new(TimeKind.Clock, columns, stamps) { Reading = reading, LengthOf = StatedLengths.Of(table, column) };
    }

    private static InputException NoTimeOfDay(Table table, List<Stamp> days)
    {
        var twin = table.Rows[days.IndexOf(days[0], 1)];
        return new(
            table.Path,
            twin.Line,
            "Each date stands in several rows, and no column tells the time of day.",
            LongTable.Difference(table, table.Rows[0], twin) is { } filter
                ? $"If the table holds several series, pick one with 'where', such as {filter}."
                : "If a column numbers the rows of each day, name it Hour or Period.");
    }

    /// <summary>Times in a form that we do not know must not pass for a file without times.</summary>
    private static RowTimes Untimed(Table table, TimeColumns columns, Duration? step)
    {
        var first = table.Rows[0];
        return step is null && table.Columns(CellKind.Text).Select(column => first[column])
            .FirstOrDefault(LikeTime().IsMatch) is { } cell
            ? throw RowDates.NotATime(table, first, cell)
            : new(TimeKind.None, columns.All, []);
    }

    private static IEnumerable<Duration> TimesOfDay(Table table, int column) => table.Rows.Select(
        row => Profiles.Stamps.ParseTime(row[column]) ?? throw new InputException(
            table.Path, row.Line, $"{Spelling.Quote(row[column])} is not a time of day.", "Write it as 14:30."));

    [GeneratedRegex(@"\d:\d\d|\d{4}.*\D\d|\d\D.*\d{4}")]
    private static partial Regex LikeTime();
}
