using System.Text.Json;

namespace FlexSim.Cli.Tests;

public sealed class RegionCommandTests : IDisposable
{
    /// <summary>A load of 2 MW and 1 Mvar behind a line.</summary>
    private const string Case = """
        mpc.baseMVA = 10;
        mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 2 1 0 0 1 1 0 20 1 1.1 0.9];
        mpc.gen = [1 0 0 10 -10 1 10 1 10 -10];
        mpc.branch = [1 2 0.01 0.01 0 0 0 0 0 0 1 -360 360];
        """;

    private const string Unit = "units: [{name: roof, bus: 2, polygon: [[0, 0], [2, -1], [2, 1]], cost: [0, 30, 0]}]\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_JSON_has_the_work_and_the_evaluation()
    {
        var json = (await Region(Unit, "--evaluate", "1000", "--json")).Expect(0).Json;

        Assert.Equal(("ok", "safe", "fast"), (Text("status"), Text("method"), Text("solver")));
        Assert.InRange(Number("fallback_solves"), 0, Number("solves") / 100);
        Assert.True(Number("solves") > 6 && Number("sampling_seconds") > 0 && Number("fit_seconds") > 0);
        Assert.InRange(Number("offer_bytes"), 1, 3999);
        Assert.Equal(1, Number("specificity"));
        Assert.InRange(Number("recall"), 0.98, 1);
        Assert.InRange(Number("accuracy"), Number("recall"), 1);
        Assert.InRange(Number("cost_rmse"), Number("cost_mae"), 0.1);
        Assert.Equal(1000, json.GetProperty("confusion_matrix").EnumerateObject().Sum(cell => cell.Value.GetInt32()));

        string? Text(string name) => json.GetProperty(name).GetString();
        double Number(string name) => json.GetProperty(name).GetDouble();
    }

    [Theory, InlineData("safe"), InlineData("paper")]
    public async Task The_written_offer_reads_as_documented(string method)
    {
        (await Region(Unit, "--method", method, "--out", folder["new/offer.json"], "--report")).Expect(0);
        var offer = JsonElement.Parse(File.ReadAllText(folder["new/offer.json"]));

        // The unit's triangle less the load; the losses are a few kW.
        Assert.Equal([-2, -2, 0.95], Numbers(offer.GetProperty("box").GetProperty("min")), (a, b) => Math.Abs(a - b) < 0.03);
        Assert.Equal([0, 0, 1.05], Numbers(offer.GetProperty("box").GetProperty("max")), (a, b) => Math.Abs(a - b) < 0.03);
        Assert.True(Excess([-1.5, -1, 1]) <= 0);
        Assert.True(Excess([-1.1, -0.48, 1]) > 0);
        var (sum, planes) = Parts("cost", "planes", [-1.5, -1, 1]);
        Assert.Equal(15, sum + planes.DefaultIfEmpty().Max(), 0.1);
        Assert.StartsWith("<!doctype html", File.ReadAllText(folder["new/offer.html"]), StringComparison.OrdinalIgnoreCase);

        double Excess(double[] x) => Parts("region", "cuts", x) is var (value, cuts) ? cuts.Append(value).Max() : 0;

        (double Terms, double[] Planes) Parts(string name, string planesName, double[] x)
        {
            double[] center = Numbers(offer.GetProperty("center")), scale = Numbers(offer.GetProperty("scale"));
            double[] z = [.. x.Select((value, axis) => (value - center[axis]) / scale[axis])];
            return (
                Rows("terms").Sum(t => t[3] * Math.Pow(z[0], t[0]) * Math.Pow(z[1], t[1]) * Math.Pow(z[2], t[2])),
                [.. Rows(planesName).Select(g => g[0] + g[1] * z[0] + g[2] * z[1] + g[3] * z[2])]);

            IEnumerable<double[]> Rows(string key) =>
                offer.GetProperty(name).TryGetProperty(key, out var rows) ? rows.EnumerateArray().Select(Numbers) : [];
        }
    }

    [Fact]
    public async Task A_flat_offer_has_equalities_and_replaces_an_earlier_offer()
    {
        (await Region("pcc_voltage: [1, 1]\n", "--out", folder["offer.json"])).Expect(0);
        Assert.Equal([1, 1, 1], Numbers(JsonElement.Parse(File.ReadAllText(folder["offer.json"])).GetProperty("scale")));

        (await Region("", "--out", folder["offer.json"])).Expect(0);
        var region = JsonElement.Parse(File.ReadAllText(folder["offer.json"])).GetProperty("region");
        Assert.NotEmpty(region.GetProperty("equalities").EnumerateArray());
    }

    [Theory, InlineData("--out"), InlineData("--report")]
    public async Task Another_file_is_not_overwritten(string option)
    {
        var result = (await Region(Unit, option, folder.Write("notes.txt", "my notes"))).Expect(2);

        Assert.Contains("not overwritten", result.Errors);
        Assert.Equal("my notes", File.ReadAllText(folder["notes.txt"]));
    }

    [Fact]
    public async Task An_empty_region_exits_with_1_and_writes_no_offer()
    {
        var json = (await Region(Unit + "pcc_voltage: [0.8, 0.81]\n", "--out", folder["offer.json"], "--json")).Expect(1).Json;

        Assert.Equal("failed", json.GetProperty("status").GetString());
        Assert.Contains("empty", json.GetProperty("cause").GetString());
        Assert.False(File.Exists(folder["offer.json"]));
    }

    [Theory]
    [InlineData("units: [{name: roof, bus: 9, shape: pv, rating_mw: 1}]\n", "--fds", "10", "dso.yaml:2")]
    [InlineData(Unit, "--fds", "-1", "--fds")]
    [InlineData(Unit, "--method", "best", "paper")]
    public async Task Bad_input_exits_with_2(string keys, string option, string value, string message) =>
        Assert.Contains(message, (await Region(keys, option, value)).Expect(2).Errors);

    private static double[] Numbers(JsonElement list) => [.. list.EnumerateArray().Select(number => number.GetDouble())];

    private Task<CliResult> Region(string keys, params string[] options)
    {
        folder.Write("line.m", Case);
        return CliProcess.RunAsync(["region", folder.Write("dso.yaml", "case: line.m\n" + keys), "--threads", "1", .. options]);
    }
}
