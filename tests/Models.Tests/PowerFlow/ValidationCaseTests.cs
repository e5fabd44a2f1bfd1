using System.Globalization;
using System.Text.Json;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.Tests.PowerFlow;

/// <summary>
/// Power flows against values from elsewhere. To add a case, add a folder with a <c>case.*</c> and an <c>expected.json</c>.
/// </summary>
public class ValidationCaseTests
{
    private static readonly string Folder = Repository.File("tests/Models.Tests/PowerFlow/Cases");

    public static TheoryData<string> Cases => [.. Directory.GetDirectories(Folder).Select(path => Path.GetFileName(path))];

    [Theory, MemberData(nameof(Cases))]
    public void Power_flow_matches_the_reference(string name)
    {
        var expected = JsonElement.Parse(File.ReadAllText(Path.Combine(Folder, name, "expected.json")));
        var tolerance = expected.GetProperty("tolerance").GetDouble();

        var flow = Solve(Directory.GetFiles(Path.Combine(Folder, name), "case.*").Single());

        Assert.Equal("converged", flow.Status);
        Assert.Equal(expected.GetProperty("load_mw").GetDouble(), flow.LoadMw, tolerance);
        Assert.Equal(expected.GetProperty("losses_mw").GetDouble(), flow.LossesMw, tolerance);
        Assert.Equal(expected.GetProperty("min_voltage_pu").GetDouble(), flow.MinVoltagePu, tolerance);
        if (expected.TryGetProperty("voltages_pu", out var voltages))
        {
            Assert.All(flow.Buses, bus => Assert.Equal(voltages.GetProperty($"{bus.Bus}").GetDouble(), bus.VPu, tolerance));
        }
    }

    [SkippableFact]
    public void Public_cases_match_MATPOWER()
    {
        var rows = File.ReadLines(Repository.Shared("reference/cases.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            var grid = CaseFile.Read(Repository.Shared($"grids/{row[0]}")).Grid;
            var flow = new PowerFlowSummary(grid, NewtonPowerFlow.Solve(grid));

            Assert.Equal(row[4] == "" ? "not_converged" : "converged", flow.Status);
            double[] actual = [grid.Buses.Count, flow.LoadMw, flow.LoadMvar, flow.LossesMw, flow.MinVoltagePu];
            Assert.All(row[1..6].Zip(actual), pair =>
                Assert.Equal(pair.First == ""
                    ? double.NaN
                    : double.Parse(pair.First, CultureInfo.InvariantCulture), pair.Second, 1e-5));
        });
    }

    [SkippableFact]
    public void Every_published_MATPOWER_file_reads()
    {
        var files = Directory.GetFiles(Repository.Shared("grids"), "*.m", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.NotEmpty(CaseFile.Read(file).Grid.Branches));
    }

    internal static PowerFlowSummary Solve(string path)
    {
        var read = CaseFile.Read(path);
        return new PowerFlowSummary(read.Grid, CasePowerFlow.Solve(read.Grid, read.Rules));
    }
}
