using System.Buffers.Binary;
using FlexSim.Models.Input;
using static FlexSim.Support.Workbooks;

namespace FlexSim.Simulation.Tests.Profiles;

public sealed class WorkbookTests : IDisposable
{
    private const string Time = "start: 2024-01-15 22:00, zone: UTC, periods: 2";

    /// <summary>15 January 2024, as a workbook counts days.</summary>
    private const int Day = 45_306;

    private readonly ProfileBench bench = new();

    private string Path => bench.Folder["p.xlsx"];

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("column: v", "Stamps", 1.234, 2.5)]
    [InlineData("", "Stamps", 1.234, 2.5)]
    [InlineData("column: v, sheet: hour ending", "Hour ending", 3, 4)]
    [InlineData("column: w", "Numbered", 5, 6)]
    public void The_first_sheet_with_the_column_is_read_unless_another_is_named(
        string keys, string sheet, double first, double second)
    {
        Write(
            Path,
            ("Notes", [Row(Text("Made on"), Number(Day, 1))]),
            ("Empty", []),
            ("Stamps", [Row(Text("time"), Text("v")), Row(Number(Day + 0.9166666, 1), Number(1.234)),
                Row(Number(Day + 23 / 24.0, 1), Number(2.5))]),
            ("Hour ending",
            [
                Row(Text("Date"), Text("Hour Ending"), Text("v")),
                Row(Number(Day, 1), Number(23 / 24.0, 2), Number(3)),
                Row(Number(Day, 1), Number(1, 2), Number(4)),
            ]),
            ("Numbered",
            [
                Row(Text("Date"), Text("Hour"), Text("w")),
                Row(Number(Day, 1), Number(23), Number(5)),
                Row(Number(Day, 1), Number(24), Text("6,0")),
            ]));

        var read = bench.ReadFile("p.xlsx", Time, keys);

        Assert.Equal([first, second], read.Values);
        Assert.Equal((sheet, 2), (read.Account.Sheet, read.Account.FirstPeriod.Line));
        Assert.Empty(read.Warnings);
    }

    [Theory]
    [InlineData("", 9, "Sheet 'Data': The value is missing")]
    [InlineData("sheet: Daten", 0, "Did you mean 'Data'?")]
    public void A_fault_names_the_sheet_and_its_row(string keys, int line, string words)
    {
        Write(Path, ("Data",
        [
            Row(Text("hour"), Text("v")), Row(Number(0), Number(1)), Row(Number(21), Number(1)), Row(Number(22), Number(2)),
            $"<row r='9'>{Number(23)}<c t='e'><v>#DIV/0!</v></c></row>",
        ]));

        var error = Refusal(keys);

        Assert.Equal(line, error.Line);
        Assert.Contains(words, error.ToString());
    }

    /// <summary>The archive's directory is made to give the sheet this size.</summary>
    [Theory]
    [InlineData(600 << 20, "limit of 512 MB")]
    [InlineData(200, "damaged")]
    public void Nothing_is_unpacked_past_the_limit_or_the_declared_size(int size, string words)
    {
        Write(Path, ("Data", Enumerable.Repeat(Row(Number(1)), 1000)));
        var bytes = File.ReadAllBytes(Path);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), size);
        File.WriteAllBytes(Path, bytes);

        Assert.Contains(words, Refusal().Cause);
    }

    [Fact]
    public void A_stray_cell_in_the_far_corner_is_refused()
    {
        Write(Path, ("Data", [Row(Number(1)), "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>"]));

        Assert.Contains("million cells", Refusal().Cause);
    }

    [Theory]
    [InlineData("")]
    [InlineData("time,v\n2024-01-15 22:00,1")]
    public void Another_kind_of_file_is_no_workbook(string text)
    {
        File.WriteAllText(Path, text);

        Assert.Contains("not an .xlsx workbook", Refusal().Cause);
    }

    private InputError Refusal(string keys = "") =>
        Assert.Single(Assert.Throws<InputException>(() => bench.ReadFile("p.xlsx", Time, keys)).Errors);
}
