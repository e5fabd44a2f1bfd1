using CsCheck;
using NodaTime;
using static System.FormattableString;

namespace FlexSim.Simulation.Tests.Profiles;

public sealed class StampTests : IDisposable
{
    /// <summary>
    /// The ways to stamp a row, from its start, its end, and its number since midnight. Each is written from the instants alone.
    /// </summary>
    private static readonly Dictionary<string, (string Head, int Minutes, Func<ZonedDateTime, ZonedDateTime, int, string> Row)>
        Forms = new()
        {
            ["interval"] = ("MTU", 15, (from, to, _) => Invariant($"{from:dd.MM.uuuu HH:mm} - {to:dd.MM.uuuu HH:mm}")),
            ["lettered repeat"] = ("Zeit von", 15, (from, _, _) =>
                Invariant($"{from:dd.MM.uuuu H}{(from.PlusHours(-1).Hour == from.Hour ? "B" : "")}:{from:mm}")),
            ["end by the new clock"] = ("Interval Ending", 15, (_, to, _) => Invariant($"{to:uuuu-MM-dd HH:mm}")),
            ["hourly end by the new clock"] = ("period_end", 60, (_, to, _) => Invariant($"{to:uuuu-MM-dd HH:mm}")),
            ["end by the old clock"] =
            ("IntervalEnd", 15, (from, _, _) => Invariant($"{from.LocalDateTime.PlusMinutes(15):uuuu-MM-dd HH:mm}")),
            ["end with offset"] = ("end", 30, (_, to, _) => Invariant($"{to.ToOffsetDateTime():G}")),
            ["hour ending as a time"] = ("Date,Hour Ending", 60, (from, _, _) =>
                Invariant($"{from:uuuu-MM-dd},{from.Hour + 1:00}:00")),
            ["hour ending in the date"] = ("Date (HE)", 60, (from, _, _) => Invariant($"{from:uuuu-MM-dd} {from.Hour + 1:00}")),
            ["up to 24:00"] = ("Date,Time", 60, (from, _, _) => Invariant($"{from:uuuu-MM-dd},{from.Hour + 1:00}:00")),
            ["hour ending as a number"] = ("Date,HE", 60, (from, _, _) => Invariant($"{from:uuuu-MM-dd},{from.Hour + 1}")),
            ["hour ending by the new clock"] = ("Date,Hour Ending", 60, (from, to, _) =>
                Invariant($"{from:uuuu-MM-dd},{(to.Offset > from.Offset ? to.Hour : from.Hour + 1)}")),
            ["marked repeat"] = ("Date,Hour Ending", 60, (from, _, _) =>
                Invariant($"{from:uuuu-MM-dd},{from.Hour + 1:00}{(from.PlusHours(-1).Hour == from.Hour ? "X" : "")}")),
            ["hour and interval"] = ("Delivery Date,Delivery Hour,Delivery Interval", 15, (from, _, _) =>
                Invariant($"{from:uuuu-MM-dd},{from.Hour + 1},{from.Minute / 15 + 1}")),
            ["hours from 0"] = ("Date,Hour", 60, (from, _, _) => Invariant($"{from:uuuu-MM-dd},{from.Hour}")),
            ["range of hours"] = ("Date,Hours", 60, (from, _, _) =>
                Invariant($"{from:uuuu-MM-dd},{from.Hour:00} - {(from.Hour + 1) % 24:00}")),
            ["elapsed hours"] = ("Date,Hour", 60, (from, _, n) => Invariant($"{from:uuuu-MM-dd},{n}")),
            ["compact date"] = ("Data,Ora", 60, (from, _, n) => Invariant($"{from:uuuuMMdd},{n}")),
            ["half-hours"] = ("Date,Trading Period", 30, (from, _, n) => Invariant($"{from:uuuu-MM-dd}T00:00:00,{n}")),
            ["quarter-hours"] = ("Year,Month,Day,Period", 15, (from, _, n) =>
                Invariant($"{from.Year},{from.Month},{from.Day},{n}")),
        };

    private readonly ProfileBench bench = new();

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    public void Dispose() => bench.Dispose();

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Each_form_of_stamp_puts_every_row_at_its_time(string form)
    {
        var (head, minutes, write) = Forms[form];
        (string Zone, int Month, int Day)[] changes =
            [("Europe/Rome", 3, 31), ("Europe/London", 10, 27), ("America/Chicago", 3, 10), ("America/Chicago", 11, 3),
                ("Australia/Sydney", 4, 7)];
        Gen.Select(Gen.Int[0, changes.Length - 1].Select(k => changes[k]), Gen.Int[0, 1], Gen.Int[0, 1], Gen.Double.Unit).Sample(
            (change, before, after, share) =>
            {
                var (zone, day, step) =
                    (DateTimeZoneProviders.Tzdb[change.Zone], new LocalDate(2024, change.Month, change.Day),
                        Duration.FromMinutes(minutes));
                var first = zone.AtStartOfDay(day.PlusDays(-before));
                var count = (int)((zone.AtStartOfDay(day.PlusDays(1 + after)) - first) / step);
                var rows = Enumerable.Range(0, count).Select(k => first + step * k)
                    .Select((from, k) =>
                        $"{write(from, from + step, (int)((from - zone.AtStartOfDay(from.Date)) / step) + 1)},{k}");
                var skipped = (int)(share * (count - 1));
                var time =
                    Invariant($"start: '{(first + step * skipped).ToOffsetDateTime():G}', zone: {zone.Id}, step: {minutes}m");

                var values =
                    bench.Quietly($"{head},v¶{string.Join('¶', rows)}", $"{time}, periods: {count - skipped}", "column: v");

                Assert.Equal(Enumerable.Range(skipped, count - skipped).Select(k => (double)k), values);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 16,
            threads: 1);
    }

    /// <summary>Each file holds 1, 2 and 3 for the hours from 22:00.</summary>
    [Theory]
    [InlineData("time,v¶2024-01-15 23:00,1¶2024-01-16 00:00,2¶2024-01-16 01:00,3", "stamps: end")]
    [InlineData("end,v¶2024-01-15 22:00,1¶2024-01-15 23:00,2¶2024-01-16 00:00,3", "stamps: start")]
    [InlineData("# Timestamps mark the end of each interval¶time,v¶2024-01-15 23:00,1¶2024-01-16 00:00,2¶2024-01-16 01:00,3", "")]
    [InlineData(
        "Report for the period ending 16 January 2024¶time,v¶2024-01-15 22:00,1¶2024-01-15 23:00,2¶2024-01-16 00:00,3", "")]
    [InlineData("Time (converted to UTC),v¶2024-01-15 22:00,1¶2024-01-15 23:00,2¶2024-01-16 00:00,3", "")]
    [InlineData("Datum;bis;v¶15.01.2024;23:00;1¶15.01.2024;00:00;2¶16.01.2024;01:00;3", "")]
    [InlineData("Date,Hour Ending,v¶2024-01-15,2300,1¶2024-01-15,2400,2¶2024-01-16,0100,3", "")]
    [InlineData("Times mark the end¶Date,Hour,Minute,v¶2024-01-15,22,30,0¶2024-01-15,23,0,2¶2024-01-15,23,30,2¶2024-01-16,0,0,2¶2024-01-16,0,30,3¶2024-01-16,1,0,3", "")]
    [InlineData("Settlement Period,v¶44,9¶45,1¶46,1¶47,2¶48,2¶1,3¶2,3", "")]
    [InlineData("Hour Ending,v¶23,1¶24,2¶1,3", "")]
    [InlineData("Date,Hour,v¶2024-01-15,22,1¶2024-01-15,23,2¶2024-01-15,24,3", "stamps: start")]
    [InlineData("UTC Timestamp (Interval Ending),Local (Interval Beginning),v¶2024-01-15 23:00,2024-01-15 17:00,1¶2024-01-16 00:00,2024-01-15 18:00,2¶2024-01-16 01:00,2024-01-15 19:00,3", "")]
    [InlineData("PublishTime,StartTime,v¶2024-01-15T23:00Z,2024-01-15T22:00Z,1¶2024-01-16T00:00Z,2024-01-15T23:00Z,2¶2024-01-16T01:00Z,2024-01-16T00:00Z,3", "")]
    [InlineData("Data Date,Hour Number,Local Time at End of Hour,UTC Time at End of Hour,v¶01/15/2024,18,01/15/2024 6:00:00 PM,01/15/2024 11:00:00 PM,1¶01/15/2024,19,01/15/2024 7:00:00 PM,01/16/2024 12:00:00 AM,2¶01/15/2024,20,01/15/2024 8:00:00 PM,01/16/2024 1:00:00 AM,3", "column: v")]
    public void The_stamped_end_is_the_files_or_the_profiles(string text, string keys) =>
        Assert.Equal([1, 2, 3], bench.Quietly(text, "start: 2024-01-15 22:00, zone: UTC, periods: 3", keys));

    [Theory]
    [InlineData("time,v¶2024-01-15 06:00,1¶2024-01-15 12:00,2¶2024-01-15 18:00,3¶2024-01-16 00:00,4", "'stamps: end'")]
    [InlineData("Date,Hour,v¶2024-01-15,7,1¶2024-01-15,8,1¶2024-01-15,9,2", "'stamps: end'")]
    [InlineData("latitude,utc_offset_seconds¶52.5,0¶¶time,shortwave_radiation (W/m²)¶2024-01-15T08:00,1¶2024-01-15T09:00,2",
        "'stamps: end'")]
    public void A_stamp_that_may_be_an_end_is_questioned_until_the_profile_settles_it(string text, string words)
    {
        const string Time = "start: 2024-01-15 08:00, zone: UTC";

        var read = bench.Read(text, Time);

        Assert.Equal([1], read.Values);
        Assert.Contains(words, Assert.Single(read.Warnings).Remedy);
        Assert.Equal([1], bench.Quietly(text, Time, "stamps: start"));
        Assert.Equal([2], bench.Quietly(text, Time, "stamps: end"));
    }

    [Theory]
    [InlineData("start: 2024-07-15 07:00, zone: UTC", 17)]
    [InlineData("start: 2024-07-15 09:00, zone: Europe/Paris", 17)]
    public void Settlement_periods_count_half_hours_from_midnight_in_Britain(string time, int period) =>
        Assert.Equal(
            [period], bench.Quietly(Numbered("SETTLEMENT_DATE,SETTLEMENT_PERIOD", ("15-JUL-2024", 20)), $"{time}, step: 30m"));

    [Fact]
    public void Numbered_hours_keep_their_meaning_in_a_start_and_say_so()
    {
        var read = bench.Read(
            Numbered("Date,Hour", ("2024-10-27", 25)), "start: 2024-10-27 08:00, zone: Europe/Rome", "start: 2024-10-27 09:00");

        Assert.Equal([10], read.Values);
        Assert.Contains("begins at 08:00", Assert.Single(read.Warnings).Cause);
    }

    [Theory]
    [InlineData(12, "Europe/Rome", "'zone: UTC+02'")]
    [InlineData(25, "UTC", "seem to change")]
    public void Numbers_that_do_not_fit_the_day_are_questioned(int hours, string zone, string words)
    {
        var read = bench.Read(Numbered("Date,Hour", ("2024-10-27", hours)), $"start: 2024-10-27 08:00, zone: {zone}");

        Assert.Contains(words, Assert.Single(read.Warnings).ToString());
    }

    [Fact]
    public void Periods_of_days_that_are_all_alike_ignore_the_clock_change() =>
        Assert.Equal(
            [2, 3, 4],
            bench.Quietly(
                Numbered("Date,Period", ("2024-03-31", 24)), "start: 2024-03-31 01:00, zone: Europe/Berlin, periods: 3"));

    [Fact]
    public void Numbered_periods_may_get_shorter() =>
        Assert.Equal(
            [24, 24, 1, 2],
            bench.Quietly(
                Numbered("Fecha,Periodo", ("2025-09-30", 24), ("2025-10-01", 96)),
                "start: 2025-09-30 23:30, zone: Europe/Madrid, step: 15m, periods: 4"));

    /// <summary>The rows hold their place in the file, and the run has the quarter-hours from 23:00.</summary>
    [Theory]
    [InlineData("time", "22:00 23:00 00:00 00:15 00:30 00:45", "1 1 1 1 2 3")]
    [InlineData("time", "23:00 23:15 23:30 23:45 00:00 01:00 02:00", "0 1 2 3 4 4")]
    [InlineData("end", "22:00 23:00 00:00 00:15 00:30 00:45", "2 2 2 2 3 4")]
    [InlineData(
        "time", "23:00-00:00 00:00-00:15 00:15-00:30 00:30-00:45 00:45-01:00 01:00-01:15 01:15-01:30 01:30-01:45", "0 0 0 0 1 2")]
    public void The_resolution_may_change(string head, string times, string rows)
    {
        var text = times.Split(' ').Select((time, k) => $"{(time[0] == '2' ? "30.09" : "01.10")}.2025 {time},{k}");

        var values =
            bench.Quietly($"{head},v¶{string.Join('¶', text)}", "start: 2025-09-30 23:00, zone: UTC, step: 15m, periods: 6");

        Assert.Equal(rows, string.Join(' ', values));
    }

    [Theory]
    [InlineData(20, "start: 2024-01-01 20:00")]
    [InlineData(220, "start: 2024-01-09 13:00")]
    public void A_missing_row_is_a_gap_in_either_part(int missing, string start)
    {
        var times = Enumerable.Range(0, 236)
            .Select(k => new LocalDateTime(2024, 1, 1, 0, 0).PlusMinutes(k < 200 ? 60 * k : 12_000 + 15 * (k - 200)));
        var text = string.Join(
            '¶', times.Select((time, k) => Invariant($"{time:uuuu-MM-dd HH:mm},{k}")).Where((_, k) => k != missing));

        Assert.Contains("gap", bench.Refusal(text, $"{start}, step: 15m").Cause);
        Assert.Equal([19], bench.Quietly(text, "start: 2024-01-01 19:45, step: 15m"));
    }

    /// <summary>Days with their number of rows, each of which holds its own number.</summary>
    private static string Numbered(string head, params (string Date, int Rows)[] days) =>
        string.Join('¶', days.SelectMany(day => Enumerable.Range(1, day.Rows).Select(n => $"{day.Date},{n},{n}"))
            .Prepend($"{head},v"));
}
