using System.Globalization;
using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using static FlexSim.Models.Tests.PowerFlow.ValidationCaseTests;

namespace FlexSim.Models.Tests.Grids;

public sealed class SimBenchTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dictionary<string, string> tables = SmallSimBench.Tables();

    public void Dispose() => folder.Dispose();

    /// <summary>Both variants have the same results, whose angles leave out the transformer's shift.</summary>
    [SkippableTheory, InlineData("1-LV-rural1--0-sw"), InlineData("1-LV-rural1--0-no_sw.zip")]
    public void The_power_flow_meets_the_published_one(string name)
    {
        var buses = Solve(Repository.Shared($"grids/simbench/{name}")).Buses.ToDictionary(bus => bus.Name);
        var results = File.ReadLines(Repository.Shared("grids/simbench/1-LV-rural1--0-sw/NodePFResult.csv")).Skip(1)
            .Select(line => line.Split(';')).ToList();

        Assert.Equal(15, results.Count);
        Assert.All(results, row =>
        {
            Assert.Equal(double.Parse(row[1], CultureInfo.InvariantCulture), buses[row[0]].VPu, 1e-5);
            Assert.Equal(
                0, Math.IEEERemainder(double.Parse(row[2], CultureInfo.InvariantCulture) - buses[row[0]].AngleDeg, 150), 1e-3);
        });
    }

    [SkippableFact]
    public void The_grid_with_every_element_solves()
    {
        var flow = Solve(Repository.Shared("grids/simbench/test_network"));

        Assert.Equal(1.02, flow.Buses.Single(bus => bus.Name == "Bus 13").VPu, 1e-9);
        Assert.Equal((3 * 0.988) - 0.025, flow.Generators.Single(generator => generator.Name == "DCL1 to").PMw, 1e-12);
    }

    [SkippableFact]
    public void Its_buses_stand_at_their_coordinates()
    {
        var buses = CaseFile.ReadFeeder(Repository.Shared("grids/simbench/1-LV-rural1--0-no_sw.zip"), new()).Feeder.Grid.Buses;

        Assert.Equal((11.411, 53.6407), buses.Single(bus => bus.Name == "LV1.101 Bus 1").Place);
        Assert.All(buses, bus => Assert.NotNull(bus.Place));
    }

    [Fact]
    public void As_a_feeder_it_has_its_units_stores_and_tap_changer()
    {
        var read = CaseFile.ReadFeeder(tables.Zip(folder), new());
        var (grid, roof, battery) = (read.Feeder.Grid, read.Feeder.Units[0].Capability, read.Feeder.Units[1].Capability);

        Assert.Equal([(1, "Street"), (2, "Upstream"), (3, "Street_1"), (4, "Farm")], grid.Buses.Select(b => (b.Number, b.Name)));
        Assert.Equal(Math.Sqrt(3) * 0.4 * 0.27 * 0.8, grid.Branches[0].RatingMva, 1e-12);
        Assert.Equal(("Station", 1, 1), (read.TapChangers[0].Name, read.TapChangers[0].Branch, read.TapChangers[0].Position));
        Assert.Equal(0.05, roof.MaxPMw, 1e-12);
        Assert.Equal(0.02 * Math.Tan(Math.Acos(0.9)), roof.ReactiveRange(0.02).MaxMvar, 1e-12);
        Assert.Equal(-0.01, battery.MinPMw, 1e-12);
        Assert.All(battery.Vertices, corner => Assert.Equal(0.01, double.Hypot(corner.PMw, corner.QMvar), 1e-9));
        Assert.Equal(new StoredEnergy(0.04, 0.01, 0.95), read.Stores["Battery"]);
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void Tables_as_a_spreadsheet_saves_them_give_the_same_grid()
    {
        var clean = CaseFile.Read(tables.Write(folder)).Grid;
        tables["LineType"] = "sep=;\r\nID;R;X;B;IMAX;;\r\n\r\nAl;0,2;0,08;260;270;;\r\n;;;;;;";
        tables["Line"] =
            "\uFEFF\"id\",nodeA,nodeB,type,length,loadingMax,note\nCable,\"Street_1\",Farm,Al,0.2,80,\"a, \"\"b\"\"\"";
        tables["Load"] = tables["Load"].Replace(';', '\t');
        var saved = CaseFile.Read(Path.Combine(tables.Write(folder), "Node.csv")).Grid;

        Assert.Equal(clean.Branches, saved.Branches);
        Assert.Equal(clean.Buses, saved.Buses);
    }

    [Theory]
    [InlineData("Line", "Farm", "Barn", "Line.csv:2: Line 'Cable' has nodeB 'Barn'. Give an id that Node.csv has.")]
    [InlineData("Load", "0.02;0.01", "0.0", "Load.csv:3: The row has 4 cells, and the header 5.")]
    [InlineData("Node", "Street_1", "Street", "Node.csv:4: Node 'Street' is listed twice.")]
    [InlineData("TransformerType", "2.5;0.5", "2500;0.5",
        "TransformerType.csv:2: TransformerType 'Small' has more copper losses")]
    [InlineData("ExternalNet", "vavm", "pq", "the grid has no slack")]
    [InlineData("RES", "id;", "name;", "RES.csv:1: The table has no header")]
    public void Bad_data_is_named_with_its_file_and_line(string table, string good, string bad, string message)
    {
        tables[table] = tables[table].Replace(good, bad);

        Assert.Contains(message, Assert.Throws<InputException>(() => CaseFile.Read(tables.Write(folder))).Message);
    }

    [Fact]
    public void A_damaged_or_oversized_archive_is_refused()
    {
        var whole = File.ReadAllBytes(tables.Zip(folder));
        byte[] changed = [.. whole], huge = [.. whole];
        changed[whole.AsSpan().IndexOf("0.08;260"u8) + 3] = (byte)'9';

        // The top byte of the unpacked size, in the last entry of the central directory.
        huge[whole.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 27] = 0x7F;

        Assert.Contains("LineType.csv: The packed file is damaged", Refusal(changed));
        Assert.Contains("unpacks to over 1 GB", Refusal(huge));
        Assert.Contains("is cut off", Refusal(whole[..^100]));

        string Refusal(byte[] bytes)
        {
            File.WriteAllBytes(folder["bad.zip"], bytes);
            return Assert.Throws<InputException>(() => CaseFile.Read(folder["bad.zip"])).Message;
        }
    }
}
