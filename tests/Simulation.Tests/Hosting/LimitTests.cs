using System.Globalization;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Sharing;
using FlexSim.Simulation.Verification;

namespace FlexSim.Simulation.Tests.Hosting;

/// <summary>A solar park of 6 MW and a load of 1 MW behind a line of 2 MVA, with power at 50 upstream.</summary>
public sealed class LimitTests : RunTest
{
    [Theory]
    [InlineData("single-round")]
    [InlineData("admm")]
    public async Task The_line_is_worth_the_upstream_price_while_it_curtails_the_park(string scheme)
    {
        var (summary, periods) = await RunAsync(Park($"scheme: {scheme}", "availability: [1, 0.25]"));

        var limit = Assert.Single(Rows("run/limits.csv"));
        Assert.Equal(["0", "farm", "branch", "1", "", "2"], [limit[0], limit[2], limit[3], limit[4], limit[5], limit[7]]);
        Assert.Equal(2, Number(limit[6]), 0.02);
        Assert.Equal(50, Number(limit[8]), 0.1);
        Assert.Equal([3, 0], periods.Select(period => period.Dispatch[1].CurtailedMw!.Value), (a, b) => Math.Abs(a - b) < 0.02);
        Assert.Null(periods[0].Dispatch[0].CurtailedMw);

        // The periods are half-hours.
        var dearest = Assert.Single(summary.DearestLimits);
        Assert.Equal(1.5, summary.CurtailedMwh!.Value, 0.02);
        Assert.Equal(("farm", "branch", 1, 1), (dearest.Operator, dearest.Limit, dearest.Element, dearest.Periods));
        Assert.Equal(0.02 * 50 * 0.5, dearest.SavingPerPercent, 0.005);
        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
        Assert.Equal((1, 0), (Rows($"{Export("farm")}/limits.csv").Count, Rows($"{Export("tso")}/limits.csv").Count));
    }

    [Fact]
    public async Task A_dso_without_a_region_names_its_conflicting_limits_to_itself_alone()
    {
        // In the second period, 4 MW of load have 2 from the line and 1.5 from the park.
        var (_, periods) = await RunAsync(Park("", "availability: [1, 0.25]", load: "[1, 4]"));

        Assert.Equal("no_region", periods[1].Status);
        Assert.Contains("branch rating at branch 1 (1-2)", periods[1].Cause);
        Assert.Contains("upper active power limit at unit park", periods[1].Cause);
        Assert.Contains(Rows("run/violations.csv"), row => row is ["1", _, "no_region", "farm", ..]);
        Assert.Contains("unit park", File.ReadAllText(Temp[$"{Export("farm")}/periods.csv"]));
        Assert.All(
            Directory.GetFiles(Temp[Export("tso")], "*", SearchOption.AllDirectories),
            file => Assert.DoesNotContain("unit park", File.ReadAllText(file)));
    }

    [Theory]
    [InlineData("cost: [0, 0, 0]", 3.0)]
    [InlineData("cost: [0, 10, 0]", null)]
    public async Task Without_an_availability_only_free_power_counts_as_curtailed(string keys, double? curtailedMw)
    {
        var (_, periods) = await RunAsync(Park("", keys));

        Assert.Equal(curtailedMw, periods[0].Dispatch[1].CurtailedMw is { } mw ? Math.Round(mw, 1) : null);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private List<string[]> Rows(string table) => [.. File.ReadLines(Temp[table]).Skip(1).Select(line => line.Split(','))];

    private string Export(string owner)
    {
        using var log = EventLog.Open(Temp["run"]);
        OperatorLog.Export(log, owner, Temp[owner], default);
        return owner;
    }

    private Scenario Park(string keys, string unitKeys, string load = "1")
    {
        Temp.Write("line.m", """
            mpc.baseMVA = 10;
            mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.05 0.95; 2 1 1 0 0 0 1 1 0 20 1 1.1 0.9];
            mpc.gen = [1 0 0 10 -10 1 10 1 10 -10];
            mpc.branch = [1 2 0.001 0.001 0 2 0 0 0 0 1 -360 360];
            """);
        Temp.Write("upstream.m", """
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1 1; 2 1 20 0 0 0 1 1 0 110 1 1.1 0.9];
            mpc.gen = [1 0 0 100 -100 1 100 1 100 0];
            mpc.branch = [1 2 0 0.01 0 0 0 0 0 0 1 -360 360];
            mpc.gencost = [2 0 0 2 50 0];
            """);
        return Scenario.Load(Temp.Write("park.yaml", $$"""
            time: {start: 2025-06-16 12:00, step: 30m, periods: 2}
            {{keys}}
            tso: {case: upstream.m}
            dsos:
              - name: farm
                pcc_bus: 2
                case: line.m
                load: {{load}}
                units: [{name: park, bus: 2, shape: box, rating_mw: 6, {{unitKeys}}}]
            """));
    }
}
