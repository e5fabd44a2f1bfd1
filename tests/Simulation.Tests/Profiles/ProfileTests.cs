using System.Text;
using CsCheck;
using FlexSim.Models.Input;
using FlexSim.Simulation.Profiles;
using NodaTime;

namespace FlexSim.Simulation.Tests.Profiles;

public sealed class ProfileTests : IDisposable
{
    private static readonly DateTimeZone Berlin = DateTimeZoneProviders.Tzdb["Europe/Berlin"];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <summary>
    /// Each file holds 0.5, 1200 and −3 for the hours from midnight on 13 July 2024 in Berlin. A ¶ ends a line.
    /// </summary>
    [Theory]
    [InlineData("time,load¶2024-07-13 00:00,0.5¶2024-07-13 01:00,1200¶2024-07-13 02:00,-3")]
    [InlineData("time,load¶2024-07-13T00:00:00+02:00,0.5¶2024-07-13T01:00:00.000+0200,1.2e3¶2024-07-13T00:00Z,−3")]
    [InlineData("Time (UTC),load¶2024-07-12 22:00,0.5¶2024-07-12 23:00,\"1,200.0\"¶2024-07-13 00:00,-3")]
    [InlineData("Zeit;LOAD¶13.07.2024 00:00;0,5¶13.07.2024 01:00;1.200¶13.07.2024 02:00;-3")]
    [InlineData("MTU,load¶13.07.2024 00:00 - 13.07.2024 01:00,0.5¶13.07.2024 01:00 - 13.07.2024 02:00,1200¶13.07.2024 02:00 - 13.07.2024 03:00,-3")]
    [InlineData("Zeit;load¶13.07.2024 00:00-01:00;0,5¶13.07.2024 01:00-02:00;1200¶13.07.2024 02:00-03:00;-3")]
    [InlineData("MTU,load¶13/07/2024 00:00 (CEST) - 13/07/2024 01:00 (CEST),0.5¶13/07/2024 01:00,1200¶13/07/2024 02:00,-3")]
    [InlineData(
        "end;start;load¶13.07.24 01:00;13.07.24 00:00;0,5¶13.07.24 02:00;13.07.24 01:00;1 200¶13.07.24 03:00;13.07.24 02:00;-3")]
    [InlineData("Date\tTime\tload¶7/13/2024\t12:00 AM\t0.5¶7/13/2024\t1:00 AM\t1200¶7/13/2024\t2:00 AM\t-3")]
    [InlineData("Datum von;load¶Jul 13, 2024 12:00 AM;0.5¶Jul 13, 2024 1:00 AM;1,200.00¶13-Jul-2024 02:00:00;-3")]
    [InlineData("sep=;¶Export, 2024¶¶time; Load ;note¶;MW;¶2024-07-13;50%;a¶;;¶2024-07-13 01:00;1200;¶# checked¶2024-07-13 02:00;-3;¶Total;1197.5;")]
    [InlineData("load|time¶-3|2024/07/13 02:00¶1200|2024/07/13 01:00¶0.5|2024/07/13 00:00")]
    [InlineData("Year,Month,Day,Period,load¶2024,7,12,24,9¶2024,7,13,1,0.5¶2024,7,13,2,1200¶2024,7,13,3,-3")]
    [InlineData("date,hour,load¶2024-07-13,1,0.5¶2024-07-13,2,1200¶2024-07-13,3,-3")]
    [InlineData("timestamp,load¶1720821600,0.5¶1720825200,1200¶1720828800,-3")]
    [InlineData("time,load¶45486,0.5¶45486.0416667,1200¶45486.0833333,-3")]
    [InlineData("time,load¶00:00,0.5¶01:00,1200¶02:00,-3")]
    [InlineData("time,load¶2024-07-13 00:00,0¶2024-07-13 00:30,1¶2024-07-13 01:00,1100¶2024-07-13 01:30,1300¶2024-07-13 02:00,-3¶2024-07-13 02:30,-3")]
    [InlineData("time,load¶2024-07-12 20:00,-¶2024-07-13 00:00,0.5¶2024-07-13 01:00,1200¶2024-07-13 02:00,-3¶2024-07-13 09:00,")]
    [InlineData("period,load¶0,0.5¶1,1200¶2,-3")]
    [InlineData("A title¶load¶0,5¶¶1200¶-3,0")]
    public void Every_spelling_gives_the_same_values(string text)
    {
        Assert.Equal([0.5, 1200, -3], Sample(text, new ProfileRequest { Column = "load" }));
        Assert.Equal([0.5, 1200, -3], Sample(text, new ProfileRequest()));
    }

    [Theory]
    [InlineData("0.5¶1200¶-3", null)]
    [InlineData("2024-07-13 00:00,9,0.5¶2024-07-13 01:00,9,1200¶2024-07-13 02:00,9,-3", "3")]
    [InlineData("7,12¶1,0.5¶1,1200¶1,-3", "12")]
    public void A_header_may_be_absent_or_made_of_numbers(string text, string? column) =>
        Assert.Equal([0.5, 1200, -3], Sample(text, new ProfileRequest { Column = column }));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("windows-1252")]
    public void Windows_encodings_give_the_same_values(string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        File.WriteAllText(folder["p.csv"], "Börse [€];b\r\n1,5;0\r\n2;0\r\n3;0\r\n", encoding);

        Assert.Equal(
            [1.5, 2, 3],
            ProfileFile.Read(folder["p.csv"]).Sample(new ProfileRequest { Column = "börse [€]" }, Hours(2024, 7, 13, 3)).Values);
    }

    [Theory]
    [InlineData("time,load¶2024-07-13 00:00,1¶2024-07-13 02:00,1¶2024-07-13 03:00,1", 3, "gap")]
    [InlineData("time,load¶2024-07-13 00:00,1¶2024-07-13 01:00,1", 3, "end early")]
    [InlineData("load¶1¶2", 3, "end early")]
    [InlineData("time,load¶2024-07-14 00:00,1¶2024-07-14 01:00,1", 2, "'start'")]
    [InlineData("time,load¶2024-07-13 00:00,1¶2024-07-13 01:00,-¶2024-07-13 02:00,1", 3, "missing")]
    [InlineData("time,load¶2024-07-13 00:00,1¶2024-07-13 01:00,NaN¶2024-07-13 02:00,1", 3, "missing")]
    [InlineData("time,load¶2024-07-13 00:00,1¶2024-07-13 01:00,1¶2024-07-13 01:00,2¶2024-07-13 02:00,1", 4, "twice")]
    [InlineData("Title¶time,lead¶2024-07-13 00:00,1", 2, "Did you mean 'lead'?")]
    [InlineData("time,load,load¶2024-07-13 00:00,1,1", 1, "both named")]
    [InlineData("time,load¶01/02/2024 00:00,1¶01/02/2024 01:00,1", 2, "1 February 2024 or 2 January 2024")]
    [InlineData("time,load¶2024-07-13 00:00,1¶2024-07-32 01:00,1¶2024-07-13 02:00,1", 3, "not a valid date")]
    [InlineData("time;load¶2024-07-13 00:00;1.234¶2024-07-13 01:00;2.345", 2, "'decimal: point'")]
    [InlineData("time;load¶2024-07-13 00:00;0.5¶2024-07-13 01:00;0,5¶2024-07-13 02:00;1", 3, "not a number")]
    [InlineData("time,load¶2024-07-13 00:00,1¶2024-07-13 01:00,0,5¶2024-07-13 02:00,1", 3, "3 cells")]
    [InlineData("when,load¶W28/6 0h 2024,1¶W28/6 1h 2024,1¶W28/6 2h 2024,1", 2, "not a date")]
    [InlineData("Year,Month,Day,Period,load¶2024,7,13,1,1¶2024,7,13,2,1¶2024,7,13,3,1", 4, "'step'")]
    [InlineData("load¶ca. 0.5¶1¶2¶3", 2, "not a number")]
    [InlineData("load¶#DIV/0!¶1¶2¶3", 2, "not a number")]
    [InlineData("date,slot,load¶2024-07-13,1,1¶2024-07-13,2,1¶2024-07-13,3,1", 3, "name it Hour or Period")]
    [InlineData("time,load", 1, "no rows")]
    public void A_fault_is_named_with_its_line(string text, int line, string words)
    {
        var error = Assert.Single(
            Assert.Throws<InputException>(() => Sample(text, new ProfileRequest { Column = "load" })).Errors);

        Assert.Contains(words, error.ToString());
        Assert.Equal((folder["p.csv"], line), (error.File, error.Line));
    }

    [Fact]
    public void Options_settle_what_is_ambiguous()
    {
        var request = new ProfileRequest
        {
            Dates = DateOrder.Mdy,
            Decimal = DecimalMark.Comma,
            Start = new Stamp(new LocalDateTime(2024, 1, 2, 1, 0), null),
            NormalizeToPeak = true,
            Scale = 10,
            Repeat = true,
        };

        Assert.Equal([10, 2.5, 10], Sample("t;v¶01/02/2024 00:00;1.000¶01/02/2024 01:00;4.000", request));
    }

    [Theory]
    [InlineData(3, 31, 92)]
    [InlineData(10, 27, 100)]
    public void A_clock_change_keeps_the_rows_in_file_order(int month, int day, int quarters)
    {
        var horizon = Quarters(2024, month, day, quarters);
        var rows = Enumerable.Range(0, quarters)
            .Select(k => FormattableString.Invariant($"{horizon.Time.TimeOf(k):dd.MM.uuuu HH:mm};{k}"));

        var values = ProfileFile.Read(folder.Write("p.csv", string.Join('\n', rows)))
            .Sample(new ProfileRequest(), horizon).Values;

        Assert.Equal(Enumerable.Range(0, quarters).Select(k => (double)k), values);
    }

    [Theory]
    [InlineData(3, 31, "skip")]
    [InlineData(10, 27, "gap")]
    public void A_file_that_ignores_the_clock_change_needs_its_own_zone(int month, int day, string words)
    {
        var file = ProfileFile.Read(
            folder.Write("p.csv", string.Concat(Enumerable.Range(0, 24).Select(k => $"2024-{month}-{day} {k}:00,{k}\n"))));
        var horizon = Hours(2024, month, day, 23);
        var own = new ProfileRequest { Zone = DateTimeZone.ForOffset(horizon.Time.TimeOf(0).Offset) };

        Assert.Contains(words, Assert.Throws<InputException>(() => file.Sample(new ProfileRequest(), horizon)).Message);
        Assert.Equal(Enumerable.Range(0, 23).Select(k => (double)k), file.Sample(own, horizon).Values);
    }

    [Fact]
    public void An_empty_row_for_the_skipped_hour_is_passed_over()
    {
        var path = folder.Write("p.csv", "t,v\n31.03.2024 00:00,1\n31.03.2024 01:00,2\n31.03.2024 02:00,\n31.03.2024 03:00,3");

        Assert.Equal([1, 2, 3], ProfileFile.Read(path).Sample(new ProfileRequest(), Hours(2024, 3, 31, 3)).Values);
    }

    [Fact]
    public void A_hole_in_a_bare_column_is_announced()
    {
        var file = ProfileFile.Read(folder.Write("p.csv", "load\n1\n\n2\n3\n\n"));

        var sampled = file.Sample(new ProfileRequest(), Hours(2024, 7, 13, 3));

        Assert.Equal(3, Assert.Single(sampled.Warnings).Line);
    }

    [Fact]
    public void Resampling_keeps_the_energy() =>
        Gen.Select(
            Gen.Int[0, 3].Select(k => new[] { 5, 15, 20, 60 }[k]), Gen.Int[0, 3].Select(k => new[] { 10, 15, 45, 180 }[k]),
            Gen.Int[-999, 999].Array[36]).Sample(
            (rowMinutes, periodMinutes, numbers) =>
            {
                var time = Timeline.Default with
                {
                    Step = Duration.FromMinutes(periodMinutes),
                    Periods = 36 * rowMinutes / periodMinutes
                };
                var request = new ProfileRequest { Step = Duration.FromMinutes(rowMinutes) };
                var values = ProfileFile.SampleList(
                    "list", [.. numbers.Select(number => (1, (double)number))], request, Horizon.Of(time));
                Assert.Equal(numbers.Sum() * rowMinutes, values.Sum() * periodMinutes, 1e-6);
            },
            seed: "0N0XIzNsQ0O2",
            iter: 50);

    /// <summary>
    /// The expected values are the files' own cells, split at the separator; the last column of each is sampled at its own step.
    /// </summary>
    [SkippableFact]
    public void Every_public_profile_reads_unchanged()
    {
        var paths = Directory.GetFiles(Repository.Shared("profiles"), "*.csv", SearchOption.AllDirectories);
        Assert.NotEmpty(paths);
        foreach (var path in paths)
        {
            var rows = File.ReadAllLines(path).Select(line => line.Split(path.Contains("rts-gmlc") ? ',' : ';')).ToList();
            var minutes = path.Contains("REAL_TIME") ? 5 : path.Contains("simbench") ? 15 : 60;
            var time = Timeline.Default with { Zone = Berlin, Step = Duration.FromMinutes(minutes), Periods = rows.Count - 1 };

            var values = ProfileFile.Read(path)
                .Sample(new ProfileRequest { Column = rows[0][^1] }, new Horizon(time, HasStart: false)).Values;

            Assert.Equal(
                rows.Skip(1).Select(
                    row => double.Parse(row[^1].Replace(',', '.'), System.Globalization.CultureInfo.InvariantCulture)),
                values);
        }
    }

    [SkippableFact]
    public void Hourly_prices_are_held_through_the_repeated_hour()
    {
        var file = ProfileFile.Read(Repository.Shared("profiles/smard/Grosshandelspreise_dst_autumn.csv"));

        var values = file.Sample(
            new ProfileRequest { Column = "Deutschland/Luxemburg [€/MWh] Berechnete Auflösungen" }, Quarters(2024, 10, 27, 100))
            .Values;

        Assert.Equal([84, 82.23, 82.23, 82.23, 82.23, 80.43, 80.43, 80.43, 80.43, 79.41], values[7..17]);
    }

    private static Horizon Hours(int year, int month, int day, int periods) =>
        new(
            new Timeline(
                Berlin.AtStartOfDay(new LocalDate(year, month, day)).ToInstant(), Berlin, Duration.FromHours(1), periods),
            true);

    private static Horizon Quarters(int year, int month, int day, int periods) =>
        new(Hours(year, month, day, periods).Time with { Step = Duration.FromMinutes(15) }, true);

    private double[] Sample(string text, ProfileRequest request) =>
        ProfileFile.Read(folder.Write("p.csv", text.Replace('¶', '\n'))).Sample(request, Hours(2024, 7, 13, 3)).Values;
}
