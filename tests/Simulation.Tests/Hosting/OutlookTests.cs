using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Sharing;
using FlexSim.Simulation.Verification;

namespace FlexSim.Simulation.Tests.Hosting;

/// <summary>Stores, outlooks and perfect foresight in whole runs.</summary>
public sealed class OutlookTests : RunTest
{
    private const string Battery =
        "{name: marker-battery, bus: 10, shape: fourquadrant, rating_mw: 1, storage: {capacity_mwh: 2, efficiency: 0.9} }";

    private const string Vans = "{name: vans, bus: 5, polygon: [[-1, 0], [0, 0]], connected: [1, 1, 1, 0], "
        + "storage: {capacity_mwh: 3, initial_mwh: 0, final_mwh: 0.5, drain_mw: [0, 0, 0, 1]} }";

    /// <summary>The reference costs are from a separate CasADi and IPOPT model.</summary>
    [SkippableFact]
    public async Task The_storage_day_earns_nearly_all_that_perfect_foresight_does()
    {
        var (summary, periods) = await RunAsync(Scenario.Load(Repository.Shared("study/storage.yaml")));

        Assert.Equal((24, 0), (summary.FeasiblePeriods, summary.UnmetMwh));
        Assert.Equal(1, summary.ForesightCost!.Value / 125_129.668, 1e-5);
        Assert.Equal(1, summary.IdleCost!.Value / 125_378.654, 1e-5);
        Assert.InRange(summary.CoordinatedCost!.Value, 125_129.6, 125_142.1);
        Assert.InRange(summary.ForesightGainPercent!.Value, 95, 100.05);
        Assert.True(Of(periods, "vans")[6].StoredMwh >= 5 - 1e-6);
        Assert.All(Of(periods, "battery"), hour => Assert.Equal(0.3 * hour.PMw * hour.PMw, hour.Cost, 1e-9));
        AssertRamp(Of(periods, "engine"), 1);
    }

    /// <summary>It holds 0.01 MWh, buys 0.01 cheaply, and must end as it began. So it sells 0.95² of that.</summary>
    [Fact]
    public async Task A_SimBench_store_plans_against_a_price()
    {
        SmallSimBench.Tables().Write(Temp);
        var (summary, periods) = await RunAsync(Scenario.Load(Temp.Write("scenario.yaml", """
            time: {periods: 2}
            outlook: {horizon: 2h}
            foresight: true
            tso: {price: [10, 100], voltage_pu: 1.02}
            dsos: [{name: farm, case: grid, tap_changers: case}]
            """)));

        Assert.Equal((2, 0), (summary.FeasiblePeriods, summary.UnmetMwh));
        Assert.Equal([-0.01, 0.009025], Of(periods, "Battery").Select(hour => hour.PMw), (a, b) => Math.Abs(a - b) < 3e-4);
        Assert.InRange(summary.ForesightGainPercent!.Value, 95, 100.05);
    }

    [Theory]
    [InlineData("single-round")]
    [InlineData("admm")]
    public async Task A_rolling_outlook_is_an_exchange_like_any_other(string scheme)
    {
        var scenario = Small($"scheme: {scheme}\noutlook: {{horizon: 4h, every: 2h}}\nforesight: true\nnetwork: {{latency: 1s}}");
        var (summary, periods) = await RunAsync(scenario);

        Assert.Equal((4, 2, 0, 0), (summary.FeasiblePeriods, summary.Outlooks, summary.IncompleteOutlooks, summary.UnmetMwh));
        Assert.InRange(summary.ForesightGainPercent!.Value, 95, 100.05);
        Assert.All(periods, period => Assert.Equal(2 * period.Rounds, period.LinkSeconds));
        Assert.All(Of(periods, "marker-battery"), hour => Assert.Equal(hour.PlannedMwh!.Value, hour.StoredMwh!.Value, 0.05));
        AssertRamp(Of(periods, "gen1"), 6);
        var counted = File.ReadLines(Temp["run/communication.csv"]).Select(line => line.Split(','))
            .Where(row => row[5] == "outlook");
        Assert.Equal(["0", "0", "0", "0", "2", "2", "2", "2"], counted.Select(row => row[0]));
        AssertRecomputes("run");

        using var log = EventLog.Open(Temp["run"]);
        OperatorLog.Export(log, "tso", Temp["tso"], default);
        Assert.All(
            Directory.GetFiles(Temp["tso"], "*", SearchOption.AllDirectories),
            file => Assert.DoesNotContain("marker-battery", File.ReadAllText(file)));
        if (scheme != "admm")
        {
            Assert.Equal(0, new WhatIf(log, Temp["scenario.yaml"], Cases).Write(Temp["again"], null, default).FailedPeriods);
            var branch = await Simulator.BranchAsync(scenario, Temp["run"], 1, Temp["branch"]);
            AssertRamp(Of([periods[0], .. RunResults.Open(branch.Folder).ReadPeriods()], "gen1"), 6);
        }
    }

    [Fact]
    public async Task Without_an_outlook_needs_are_met_and_worth_counts_in_the_gap_alone()
    {
        var (summary, periods) =
            await RunAsync(Small("", Battery.Replace("0.9}", "0.9, value_per_mwh: 1000}", StringComparison.Ordinal)));

        Assert.Equal((4, 0), (summary.FeasiblePeriods, summary.UnmetMwh));
        Assert.Equal(0.5, Of(periods, "vans")[^1].StoredMwh!.Value, 0.02);
        Assert.All(
            Of(periods, "marker-battery"), hour => Assert.Equal((0, 1000, null), (hour.Cost, hour.ValuePerMwh, hour.PlannedMwh)));
        Assert.Equal(1.5, summary.BaselineStoredMwh!.Value, 1e-9);
        Assert.Contains("more than without coordination", Assert.Single(StoreNotes.Of(summary)));
        var rows = File.ReadLines(Temp["run/periods.csv"]).Take(2).Select(line => line.Split(',')).ToList();
        double Cell(string column) =>
            double.Parse(rows[1][Array.IndexOf(rows[0], column)], System.Globalization.CultureInfo.InvariantCulture);
        Assert.Equal(1000 * (Of(periods, "marker-battery")[0].StoredMwh!.Value - 1), Cell("coordinated_worth"), 1e-6);
        var excess =
            Cell("coordinated_cost") - Cell("coordinated_worth") - (Cell("centralized_cost") - Cell("centralized_worth"));
        Assert.Equal(100 * excess / Cell("centralized_cost"), Cell("gap_percent"), 1e-9);
    }

    [Fact]
    public async Task A_need_out_of_reach_is_warned_of_and_counted_with_its_unit_and_period()
    {
        var scenario = Small("outlook: {horizon: 4h}", vans: Vans.Replace("0, 1]}", "0, 2.75]}", StringComparison.Ordinal));
        var (summary, _) = await RunAsync(scenario);

        Assert.Contains("'vans' cannot meet its need in period 3: it lacks 0.25 MWh", Assert.Single(scenario.Warnings).Cause);
        var need = Assert.Single(summary.Unmet);
        Assert.Equal((4, 3, "south", "vans"), (summary.FeasiblePeriods, need.Period, need.Dso, need.Unit));
        Assert.Equal(0.25, summary.UnmetMwh!.Value, 1e-5);
    }

    /// <summary>The TSO's load is beyond its generators in the last period, which only the second outlook covers.</summary>
    [Fact]
    public async Task After_an_outlook_that_fails_the_stores_follow_their_last_plan()
    {
        var (summary, periods) =
            await RunAsync(Small("outlook: {horizon: 3h, every: 2h}\ncentralized: false", tso: "load: [1, 1, 1, 100]"));

        Assert.Equal((3, 2, 1), (summary.FeasiblePeriods, summary.Outlooks, summary.IncompleteOutlooks));
        Assert.Contains("period 2 (failed). The TSO's problem of the outlook", Assert.Single(summary.OutlookFailures));
        Assert.NotNull(Of(periods, "marker-battery")[2].PlannedMwh);
        AssertRecomputes("run");
    }

    [Theory]
    [InlineData("silent: 0", "It is silent", 3)]
    [InlineData("network: {kbit_per_s: 1, gate: 1s}", "Its outlook missed the gate", 4)]
    public async Task A_DSO_whose_part_is_missing_goes_on_without_a_plan(string keys, string cause, int feasible)
    {
        var (summary, periods) = await RunAsync(Small("outlook: {horizon: 4h}\nscheme: admm\ncentralized: false", south: keys));

        Assert.Equal((feasible, 0), (summary.FeasiblePeriods, summary.UnmetMwh));
        Assert.Contains($"(partial). DSO south: {cause}", Assert.Single(summary.OutlookFailures));
        Assert.All(Of(periods, "vans"), hour => Assert.Null(hour.PlannedMwh));
        Assert.All(Of(periods, "marker-battery"), hour => Assert.NotNull(hour.PlannedMwh));
        AssertRecomputes("run");
    }

    [Theory]
    [InlineData("outlook: {every: 2h}", "", "", "horizon")]
    [InlineData("outlook: {horizon: 90m}", "", "", "1.5 periods")]
    [InlineData("outlook: {horizon: 2h, every: 3h}", "", "", "longer than 'horizon'")]
    [InlineData("", "[1, 1, 1, 0]", "[1, 80, 1, 0]", "'connected' is 80 in period 1")]
    [InlineData("", "[0, 0, 0, 1]", "-1", "'drain_mw' is -1")]
    [InlineData("", "final_mwh: 0.5", "min_mwh: 4", "'min_mwh' is 4")]
    [InlineData("", "final_mwh: 0.5", "final_mwh: 4", "final_mwh")]
    public void A_bad_key_is_named(string keys, string text, string replacement, string cause)
    {
        var vans = text == "" ? Vans : Vans.Replace(text, replacement, StringComparison.Ordinal);

        Assert.Contains(cause, Assert.Single(Assert.Throws<InputException>(() => Small(keys, vans: vans)).Errors).Cause);
    }

    [Fact]
    public void Foresight_past_its_size_is_refused_with_the_remedy()
    {
        var path = Temp.Write("long.yaml", $"foresight: true\ntso: {{case: transmission.m}}\ndsos: [{Town("a", 2, Engine)}]");

        var error = Assert.Single(Assert.Throws<InputException>(() => Scenario.Load(path, Cases, periods: 8760)).Errors);

        Assert.Equal(1, error.Line);
        Assert.Matches("Run at most [0-9]+ periods", error.Remedy);
    }

    private static string[] Cases => [Repository.File("scenarios/demo")];

    private static List<UnitDispatch> Of(IEnumerable<PeriodResult> periods, string unit) =>
        [.. periods.SelectMany(period => period.Dispatch.Where(row => row.Unit == unit))];

    private static void AssertRamp(List<UnitDispatch> rows, double mostMw) =>
        Assert.InRange(rows.Zip(rows.Skip(1), (last, next) => Math.Abs(next.PMw - last.PMw)).Max(), 0.9 * mostMw, mostMw + 1e-5);

    private void AssertRecomputes(string folder)
    {
        var verdict = new Verifier(Temp[folder]) { Recompute = true }.Run();
        Assert.Empty(verdict.Problems);
        Assert.Equal(4, verdict.RecomputedPeriods);
    }

    private Scenario Small(
        string keys, string battery = Battery, string vans = Vans, string tso = "load: 1", string south = "") => Scenario.Load(
        Temp.Write("scenario.yaml", $$"""
            time: {start: 2025-01-01 00:00, step: 1h, periods: 4}
            {{keys}}
            tso: {case: transmission.m, {{tso}},
                generators: [{name: gen1, cost: [0.3, [10, -5, 60, 40], 0], ramp_mw_per_hour: 6}]}
            dsos:
              - {{Town("north", 2, $"load: 0.3, units: [{battery}]")}}
              - {{Town("south", 3, $"load: 0.3, units: [{vans}], {south}")}}
            """),
        Cases);
}
