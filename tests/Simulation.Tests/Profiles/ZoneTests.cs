namespace FlexSim.Simulation.Tests.Profiles;

public sealed class ZoneTests : IDisposable
{
    private const string Noon = "start: 2024-07-15 12:00, zone: UTC";

    private readonly ProfileBench bench = new();

    public void Dispose() => bench.Dispose();

    /// <summary>Each row holds the hour that it is stamped with, so the value is noon UTC on the file's clock.</summary>
    [Theory]
    [InlineData("MTU (CET/CEST),v", "15.07.2024 {0}:00 - 15.07.2024 {1}:00,{0}", 14)]
    [InlineData("Time (EET/EEST),v", "15.07.2024 {0}:00,{0}", 15)]
    [InlineData("MTU (WET/WEST),v", "15.07.2024 {0}:00,{0}", 13)]
    [InlineData("Time (GMT/BST),v", "15.07.2024 {0}:00,{0}", 13)]
    [InlineData("Area,MTU,v", "BZN|FI,15.07.2024 {0}:00 - 15.07.2024 {1}:00 (EET/EEST),{0}", 15)]
    [InlineData("Delivery Start (CET);Delivery End (CET);v", "15.07.2024 {0}:00:00;15.07.2024 {1}:00:00;{0}", 14)]
    [InlineData("Datum (UTC+1);v", "15.07.2024 {0}:00;{0}", 13)]
    [InlineData("time [America/New_York],v", "2024-07-15 {0}:00,{0}", 8)]
    [InlineData("datetime_beginning_ept,v", "7/15/2024 {0}:00,{0}", 8)]
    [InlineData("Local Timestamp Pacific Time (Interval Beginning),v", "2024-07-15 {0}:00,{0}", 5)]
    [InlineData("HourDK;v", "2024-07-15 {0}:00;{0}", 14)]
    [InlineData("Date,Time (CEST),v", "2024-07-15,{0}:00,{0}", 14)]
    [InlineData("time,v¶UTC+02:00,MW", "2024-07-15 {0}:00,{0}", 14)]
    [InlineData("Time (UTC+3),v", "{0}:00,{0}", 15)]
    [InlineData("time,v", "2024-07-15 {0}:00 EDT,{0}", 8)]
    [InlineData("time,v", "2024-07-15T{0}:00[Europe/Athens],{0}", 15)]
    [InlineData("Time Stamp,Time Zone,v", "07/15/2024 {0}:00:00,EDT,{0}", 8)]
    [InlineData("Datum;von;Zeitzone von;bis;Zeitzone bis;v", "15.07.2024;{0}:00;CEST;{1}:00;CEST;{0}", 14)]
    [InlineData("time,utc_offset,v", "2024-07-15 {0}:00,-03:00,{0}", 9)]
    [InlineData("time,tz,v", "2024-07-15 {0}:00,Asia/Tokyo,{0}", 21)]
    [InlineData("# Time zone: Europe/Lisbon¶time,v", "2024-07-15 {0}:00,{0}", 13)]
    [InlineData("Zeitzone;MESZ¶Einheit;MW¶Zeit;v", "15.07.2024 {0}:00;{0}", 14)]
    [InlineData("All times are in Central Prevailing Time¶time,v", "2024-07-15 {0}:00,{0}", 7)]
    [InlineData("# Times in CET (UTC+1) or CEST (UTC+2)¶time,v", "2024-07-15 {0}:00,{0}", 14)]
    [InlineData("# Units: time in UTC, local_time in Europe/Berlin, v in kW¶local_time,v", "2024-07-15 {0}:00,{0}", 14)]
    [InlineData("Source,Location ID,Time Zone,Elevation,Local Time Zone,Version¶NSRDB,1,-7,20,-6,3¶Year,Month,Day,Hour,Minute,v",
        "2024,7,15,{0},30,{0}", 5)]
    [InlineData(
        "latitude,longitude,utc_offset_seconds,timezone¶52.5,13.4,3600,Europe/Berlin¶¶time,v", "2024-07-15T{0}:00,{0}", 13)]
    [InlineData("Datum von;Datum bis;v;x [MWh] Originalauflösungen", "15.07.2024 {0}:00;15.07.2024 {1}:00;{0};1", 14)]
    [InlineData("Time Stamp,Name,PTID,v", "07/15/2024 {0}:00,WEST,61752,{0}", 8)]
    [InlineData("\\\\Hourly Demand Report,,,¶\\\\Created at 2025-01-31 07:30:13,,,¶Date,Hour,v,Ontario Demand",
        "2024-07-15,{1},{0},1", 7)]
    [InlineData("Interval,GMTIntervalEnd,v", "07/15/2024 {1}:00,07/15/2024 {1}:00,{0}", 12)]
    [InlineData("REGION,SETTLEMENTDATE,v", "NSW1,2024/07/15 {1}:00:00,{0}", 22)]
    public void A_zone_counts_wherever_the_file_states_it(string head, string row, int hour) =>
        Assert.Equal([hour], bench.Quietly(Day(head, row), Noon, "column: v"));

    /// <summary>Noon in Berlin is 10:00 UTC.</summary>
    [Theory]
    [InlineData("HourUTC;v", "2024-07-15 {0}:00;{0}", 10)]
    [InlineData("# Units: time in UTC, local_time in Asia/Tokyo, v in kW¶time,v", "2024-07-15 {0}:00,{0}", 10)]
    [InlineData("Latitude (decimal degrees):\t47.0¶¶time,v", "20240715:{0}10,{0}", 10)]
    [InlineData("STATIONS_ID;MESS_DATUM;v;eor", "44;20240715{0};{0};eor", 10)]
    [InlineData("Report generated: 07/16/2024 13:07:54 EDT¶time,v", "2024-07-15 {0}:00,{0}", 12)]
    [InlineData("# downloaded 2024-07-16T08:00:00 UTC¶time,v", "2024-07-15 {0}:00,{0}", 12)]
    [InlineData("Load in zone WEST, est. by PT¶time,Zone,v,EST", "2024-07-15 {0}:00,WEST,{0},1", 12)]
    [InlineData("Time series of the PST at the border¶Date et heure,v", "2024-07-15 {0}:00,{0}", 12)]
    [InlineData("2024-07-15 00:00 to 2024-07-16 00:00 UTC¶time,v", "2024-07-15 {0}:00,{0}", 10)]
    [InlineData("Time zone: local¶time,v", "2024-07-15 {0}:00,{0}", 12)]
    public void Only_what_speaks_of_the_rows_moves_them(string head, string row, int hour) =>
        Assert.Equal([hour], bench.Quietly(Day(head, row), "start: 2024-07-15 12:00, zone: Europe/Berlin", "column: v"));

    [Theory]
    [InlineData("time,tz,v¶2024-11-03 01:00,EST,3¶2024-11-03 01:00,EDT,2¶2024-11-03 00:00,EDT,1¶2024-11-03 02:00,EST,4")]
    [InlineData("time,v¶2024-11-03 00:00 EDT,1¶2024-11-03 01:00 EST,3¶2024-11-03 01:00 EDT,2¶2024-11-03 02:00 EST,4")]
    [InlineData("local,utc,v¶2024-11-03 00:00,2024-11-03 04:00,1¶2024-11-03 01:00,2024-11-03 06:00,3¶2024-11-03 01:00,2024-11-03 05:00,2¶2024-11-03 02:00,2024-11-03 07:00,4")]
    [InlineData("time (EST),v¶2024-11-02 23:00,0¶2024-11-03 00:00,1¶2024-11-03 01:00,2¶2024-11-03 01:00,3¶2024-11-03 02:00,4")]
    [InlineData("time (EST),v¶2024-11-02 23:00,1¶2024-11-03 00:00,2¶2024-11-03 01:00,3¶2024-11-03 02:00,4")]
    public void The_rows_settle_the_repeated_hour(string text) =>
        Assert.Equal([1, 2, 3, 4], bench.Quietly(text, "start: 2024-11-03 04:00, zone: UTC, periods: 4"));

    [Theory]
    [InlineData("Time (UTC),v", "zone: Europe/Berlin", 14, "'zone' is Europe/Berlin, but the column 'Time (UTC)' says UTC")]
    [InlineData("# times in UTC¶time,v", "zone: UTC+1", 13, "but line 1 says UTC")]
    [InlineData("time (CET),v", "", 14, "'zone: UTC+01' or 'zone: Europe/Berlin'")]
    [InlineData("time (EST),v", "", 7, "'zone: UTC-05' or 'zone: America/New_York'")]
    [InlineData("# Time zone: Atlantis¶time,v", "", 12, "'Atlantis' is unknown")]
    [InlineData("# Prices in CET, weather in UTC¶time,v", "", 12, "could be several")]
    public void What_is_contradicted_or_open_is_said(string head, string keys, int hour, string words)
    {
        var read = bench.Read(Day(head, "2024-07-15 {0}:00,{0}"), Noon, keys);

        Assert.Equal([hour], read.Values);
        Assert.Contains(words, Assert.Single(read.Warnings).ToString());
    }

    [Theory]
    [InlineData("MTU (CET/CEST),v", "zone: Europe/Paris", 14)]
    [InlineData("MTU (CET/CEST),v", "zone: UTC+2", 14)]
    [InlineData("time (CET),v", "zone: UTC+1", 13)]
    [InlineData("# Time zone: Atlantis¶time,v", "zone: UTC+1", 13)]
    public void A_zone_that_agrees_with_the_file_is_taken_quietly(string head, string keys, int hour) =>
        Assert.Equal([hour], bench.Quietly(Day(head, "2024-07-15 {0}:00,{0}"), Noon, keys));

    [Fact]
    public void An_abbreviation_of_the_scenarios_own_zone_means_that_zone() =>
        Assert.Equal(
            [12], bench.Quietly(Day("time (CST),v", "2024-07-15 {0}:00,{0}"), "start: 2024-07-15 12:00, zone: Asia/Shanghai"));

    [Fact]
    public void A_scenario_without_a_zone_keeps_a_publishers_clock_and_is_told_of_a_stated_one()
    {
        const string Row = "15.07.2024 {0}:00;{0}";

        var stated = bench.Read(Day("MTU (CET/CEST);v", Row), "start: 2024-07-15 12:00");

        Assert.Equal([12], bench.Quietly(Day("Datum von;v [MWh] Originalauflösungen", Row), "start: 2024-07-15 12:00"));
        Assert.Equal([14], stated.Values);
        Assert.Contains("names no zone", Assert.Single(stated.Warnings).Cause);
    }

    [Theory]
    [InlineData(
        "2024-03-31 00:00,0¶2024-03-31 01:00,0¶2024-03-31 02:00,0¶2024-03-31 03:00,0", "Europe/Berlin", "the rows do not")]
    [InlineData("2024-03-31 00:00,0¶2024-03-31 01:00,0¶2024-03-31 03:00,0¶2024-03-31 04:00,0", "UTC", "seem to change")]
    public void A_clock_change_far_from_the_run_shows_a_wrong_zone(string spring, string zone, string words)
    {
        var read = bench.Read(Day($"time,v¶{spring}", "2024-07-15 {0}:00,{0}"), $"start: 2024-07-15 12:00, zone: {zone}");

        Assert.Contains(words, Assert.Single(read.Warnings).Cause);
    }

    [Theory]
    [InlineData("# Units: time in UTC¶time,v", "2024-07-15 {0}:00,{0}", "06:00")]
    [InlineData("# Units: time in UTC¶time,v", "2024-07-15 {0}:00,{0}", "06:00+02:00")]
    [InlineData("MTU (EET/EEST),v", "2024-07-15 {0}:00,{0}", "06:00")]
    [InlineData("time,Zeitzone,v", "2024-07-15 {0}:00,UTC,{0}", "06:00")]
    [InlineData("time,v", "20240715:{0}10,{0}", "06:10")]
    [InlineData("REGION,SETTLEMENTDATE,v", "NSW1,2024/07/15 {0}:00:00,{0}", "06:00")]
    [InlineData("Date,Hour Ending,v", "07/15/2024,{0}:00,{0}", "06:00")]
    [InlineData("Date,Hour,v", "07/15/2024,{1},{0}", "06:00")]
    public void A_start_names_the_stamp_as_written(string head, string row, string start) =>
        Assert.Equal(
            [6, 7], bench.Quietly(
                Day(head, row), "start: 2024-07-15 08:00, zone: Europe/Berlin, periods: 2", $"start: 2024-07-15 {start}"));

    /// <summary>A row for each hour of a day, which is {0}; {1} is the next.</summary>
    private static string Day(string head, string row) =>
        string.Join('¶', Enumerable.Range(0, 24)
            .Select(hour => row.Replace("{0}", $"{hour:00}").Replace("{1}", $"{hour + 1:00}")).Prepend(head));
}
