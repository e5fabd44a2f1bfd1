using System.Globalization;
using CsCheck;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.ReadModel;
using Microsoft.VisualBasic.FileIO;

namespace FlexSim.Simulation.Tests.Results;

public sealed class CsvTableTests
{
    [Theory]
    [InlineData("north", "north")]
    [InlineData("a,b", "\"a,b\"")]
    [InlineData("a;=1+1", "\"a;=1+1\"")]
    [InlineData("say \"Süd\"\n", "\"say \"\"Süd\"\"\n\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("  @SUM(A1)", "'  @SUM(A1)")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("+49", "'+49")]
    [InlineData(null, "")]
    public void Text_stays_text(string? text, string cell) =>
        Assert.Equal($"a,b\n{cell},{cell}\n", Written(table => table.Text(text).Cells(CsvTable.Encode(text)).EndRow()));

    [Fact]
    public void What_is_no_number_is_an_empty_cell() => Assert.Equal(
        "a,b\n,,,,0,-1.5,0.1\n",
        Written(table => table.Number(null).Number(double.NaN).Single(float.PositiveInfinity).Whole(null).Number(-0.0)
            .Number(-1.5).Single(0.1f).EndRow()));

    [Fact]
    public void Numbers_and_long_texts_read_back_exactly_across_the_buffer() =>
        Gen.Select(Gen.Double.Array[5000], Gen.Int[1, 70_000]).Sample(
        (numbers, length) =>
        {
            var rows = numbers.Where(double.IsFinite)
                .Select((number, i) => (Number: number, Text: new string('ü', i % 1000 == 0 ? length : 1))).ToList();
            using var parser = new TextFieldParser(
                new StringReader(Written(table => rows.ForEach(row => table.Number(row.Number).Text(row.Text).EndRow()))));
            parser.SetDelimiters(",");
            parser.ReadFields();
            Assert.All(rows, row => Assert.Equal(row, parser.ReadFields() is [var number,
                var text] ? (double.Parse(number, CultureInfo.InvariantCulture), text) : default));
        },
        seed: "0000000000a1",
        iter: 5);

    [Fact]
    public void An_unfinished_table_leaves_the_old_one()
    {
        using var folder = new TempFolder();
        var path = folder.Write("table.csv", "a\nold\n");
        using (var table = new CsvTable(path, "a"))
        {
            table.Flush();
        }

        Assert.Equal("a\nold\n", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Path))));
    }

    [Theory]
    [InlineData(101.0, 100.0, 1.0)]
    [InlineData(-99.0, -100.0, 1.0)]
    [InlineData(0.0, 0.0, 0.0)]
    [InlineData(1.0, 0.0, null)]
    [InlineData(null, 100.0, null)]
    public void A_dearer_result_has_a_positive_gap(double? coordinated, double? centralized, double? percent) =>
        Assert.Equal(percent, Comparison.GapPercent(coordinated, centralized));

    [Theory]
    [InlineData(120.0, 75.0)]
    [InlineData(100.0, null)]
    [InlineData(90.0, null)]
    public void Value_is_captured_only_where_there_is_some(double baseline, double? percent) =>
        Assert.Equal(percent, Comparison.ValueCapturedPercent(baseline, 105, 100));

    private static string Written(Action<CsvTable> write)
    {
        using var folder = new TempFolder();
        using (var table = new CsvTable(folder["table.csv"], "a,b"))
        {
            write(table);
            table.Commit();
        }

        return File.ReadAllText(folder["table.csv"]);
    }
}
