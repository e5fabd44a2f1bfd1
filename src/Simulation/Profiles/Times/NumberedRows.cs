using System.Globalization;
using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>Reads rows that number the hours or periods of a day, or the parts of an hour.</summary>
internal static partial class NumberedRows
{
    private static readonly int[] PeriodsInADay = [24, 48, 96, 144, 288, 1440];

    public static RowTimes Read(Table table, TimeColumns columns, List<Stamp> days, Duration? step, StampSide? side)
    {
        var numbers = columns.Period is { } period ? Whole(table, period) : null;
        if (columns.Hour is not { } hour || numbers is not null && !DividesHours(table, hour, numbers))
        {
            return Periods(table, columns, days, numbers!, step, side);
        }

        var (hours, reading) = Hours(table, columns, hour, side);
        if (numbers is not null)
        {
            var first = Math.Min(1, numbers.Min());
            var count = numbers.Max() - first + 1;
            step ??= count is 1 or 2 or 4 or 6 or 12 or 60 ? Duration.FromMinutes(60 / count) : throw NoLength(table, count);
            hours = [.. hours.Zip(numbers, (start, number) => start + step.Value * (number - first))];
        }

        var stamps = RowTimes.Plus(days, hours);
        return columns.Minute is null
            ? new(TimeKind.Hours, columns.All, stamps)
            {
                Step = step,
                Reading = reading,
                HasCommonNames = columns.HasCommonNames,

                // Hours may also run on for weeks from one date.
                DayOf = hours.Max() < Duration.FromHours(25) ? k => days[k].Local.Date : k => stamps[k].Local.Date,
            }
            : new(TimeKind.Clock, columns.All, stamps)
            {
                Reading = StampReading.Given(side) ?? (NamesSide(table, hour) ? null : StampReading.Stated(table, hour))
                    ?? StampReading.Customary(table, stamps) ?? StampReading.Default,
            };
    }

    public static RowTimes Undated(Table table, TimeColumns columns, int hour, StampSide? side)
    {
        var (hours, reading) = Hours(table, columns, hour, side);
        return new(TimeKind.Undated, columns.All, RowTimes.Rolling(hours))
        {
            Reading = columns.Minute is null ? reading with { Doubt = null } : StampReading.Given(side) ?? StampReading.Default,
        };
    }

    public static RowTimes UndatedPeriods(Table table, TimeColumns columns, int period, Duration? step)
    {
        var numbers = Whole(table, period);
        var first = Math.Min(1, numbers.Min());
        var length = step ?? Length(table, numbers.Max() - first + 1, severalDays: false);
        return new(TimeKind.Undated, columns.All, RowTimes.Rolling(numbers.Select(number => length * (number - first))))
        {
            Step = length,
            Reading = CountingFrom(first),
        };
    }

    /// <summary>Clocks change on Sundays in spring and autumn nearly everywhere.</summary>
    public static bool MayChangeClocks(LocalDate day) =>
        day is { DayOfWeek: IsoDayOfWeek.Sunday, Month: 3 or 4 or 9 or 10 or 11 };

    /// <summary>Beside minutes, an hour's name tells how hours count, and a note which end the whole time marks.</summary>
    private static bool NamesSide(Table table, int hour) => TimeColumns.SideIn(table.TitleOf(hour)) is not null;

    /// <summary>Whether the periods start over with each hour, as ERCOT's and the IESO's do.</summary>
    private static bool DividesHours(Table table, int hour, List<int> numbers) =>
        numbers.Max() is <= 12 or 59 or 60
        && numbers.Select((number, k) => (number, table.Rows[k][hour])).Distinct().Count() > numbers.Distinct().Count();

    /// <summary>The start of each row's hour. Hour 1 is the first unless a row has hour 0 or the file says otherwise.</summary>
    private static (List<Duration> Starts, StampReading Reading) Hours(
        Table table, TimeColumns columns, int hour, StampSide? side)
    {
        var labels = table.Rows.Select(row => HourLabel().Match(row[hour])).ToList();
        var hours = labels.TrueForAll(label => label.Success)
            ? [.. labels.Select(label => double.Parse(label.Groups["hour"].ValueSpan, CultureInfo.InvariantCulture))]
            : Numbers.Read(table, hour, null);
        if (Array.FindIndex(hours, value => value is not (>= 0 and < 1e7)) is >= 0 and var bad)
        {
            throw new InputException(table.Path, table.Rows[bad].Line, "The row has no valid hour.", "Give a number from 0 on.");
        }

        if (hours.Max() is 2300 or 2400 && hours.All(value => value % 100 == 0) && columns.All.Count > 1)
        {
            hours = [.. hours.Select(value => value / 100)];
        }

        var (least, most) = (hours.Min(), hours.Max());
        var isRange = labels[0].Groups["end"].Success;
        var stated = isRange ? new(StampSide.Start, "each row gives its interval")
            : columns.Minute is null ? StampReading.Given(side) ?? StampReading.Stated(table, hour)
            : NamesSide(table, hour) ? StampReading.Stated(table, hour) : null;
        var fromOne = stated?.Side == StampSide.End
            || stated is null && (least == 1 && hours[0] == 1 || least >= 1 && most is 24 or 25);
        var doubt = stated is null && !fromOne && least >= 1
            ? new InputError(
                table.Path, table.Rows[0].Line,
                "No row has hour 0 or 24, so the hours may count from 0, as is assumed, or from 1.",
                "Give the profile 'stamps: start' if hour 8 begins at 08:00, or 'stamps: end' if it ends then.")
            : null;
        var reason = (fromOne ? "hour 1 begins at 00:00" : "hour 0 begins at 00:00")
            + (stated is null ? "" : $", by {stated.Reason}");
        return (
            [.. table.Rows.Select((row, k) =>
                Duration.FromSeconds(Math.Round((hours[k] - (fromOne ? 1 : 0)) * 3600) + 60 * Minute(row)))],
            new StampReading(fromOne ? StampSide.End : StampSide.Start, isRange ? stated!.Reason : reason)
            {
                Doubt = doubt,
                Numbered = true,
            });

        int Minute(Row row) => columns.Minute is { } column ? RowDates.Whole(table, row, column, 0, 59) : 0;
    }

    /// <summary>Periods count from 1 within each day, or from 0 if one has that number.</summary>
    private static RowTimes Periods(
        Table table, TimeColumns columns, List<Stamp> days, List<int> numbers, Duration? step, StampSide? side)
    {
        var first = Math.Min(1, numbers.Min());
        var counts = numbers.Index().GroupBy(row => days[row.Index].Local.Date, row => row.Item - first + 1)
            .Select(day => (Day: day.Key, Count: Ordinary(day.Key, day.Max()))).OrderBy(day => day.Day).ToList();
        var usual = step ?? Length(table, counts.Max(day => day.Count), counts.Count > 1);

        // A market may go from hours to quarter-hours. A lone day with fewer periods, but for the first,
        // is one that is cut short.
        var lengths = counts.Select((day, k) => (day.Day, Length: step is null && PeriodsInADay.Contains(day.Count)
            && counts.Count > 1
            && (k == 0 || counts[k - 1].Count == day.Count || counts.ElementAtOrDefault(k + 1).Count == day.Count)
                ? Duration.FromMinutes(1440 / day.Count)
                : usual)).ToDictionary();
        var stamps = RowTimes.Plus(days, numbers.Select((number, k) => lengths[days[k].Local.Date] * (number - first)));
        return new(TimeKind.Periods, columns.All, stamps)
        {
            Step = lengths.Values.All(length => length == usual) ? usual : null,
            LengthOf = k => lengths[days[k].Local.Date],
            DayOf = k => days[k].Local.Date,
            HasCommonNames = columns.HasCommonNames,
            Reading = CountingFrom(first) with
            {
                Doubt = side is null || side == StampSide.End == (first == 1) ? null : new InputError(
                    table.Path, table.Rows[0].Line, $"Period {first} is the first of its day, so 'stamps' has no effect.",
                    "Leave it out."),
            },
        };
    }

    private static StampReading CountingFrom(int first) =>
        new(first == 1 ? StampSide.End : StampSide.Start, $"period {first} begins at 00:00") { Numbered = true };

    /// <summary>The periods of an ordinary day, if this one has those of 23 or 25 hours.</summary>
    private static int Ordinary(LocalDate day, int count) =>
        Array.Find(PeriodsInADay, whole => MayChangeClocks(day) && 24 * Math.Abs(count - whole) == whole) is > 0 and var found
            ? found
            : count;

    /// <summary>A day has as many periods as the highest number says, if the file shows a whole day.</summary>
    private static Duration Length(Table table, int highest, bool severalDays) =>
        table.Has("settlementperiod") && highest <= 50 && !(severalDays && highest == 24) ? Duration.FromMinutes(30)
        : PeriodsInADay.Contains(highest) || severalDays && 1440 % highest == 0 ? Duration.FromMinutes(1440 / highest)
        : throw NoLength(table, highest);

    private static List<int> Whole(Table table, int column) =>
        [.. table.Rows.Select(row => RowDates.Whole(table, row, column, 0, 86_400))];

    private static InputException NoLength(Table table, int highest) => new(
        table.Path,
        table.Rows[^1].Line,
        $"The periods go up to {highest}, which does not tell how long one is.",
        "Give the profile a 'step', such as 1h.");

    /// <summary>HE01, H3, the repeated hour as 02X, 2* or 3B, or an interval of hours such as 00 - 01.</summary>
    [GeneratedRegex(
        @"^(?:H[EB]? ?)?(?<hour>[0-9]{1,2})(?: ?[*XAB]| ?[-–] ?(?<end>[0-9]{1,2}))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HourLabel();
}
