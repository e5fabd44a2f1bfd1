using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Offers;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Sharing;
using FlexSim.Simulation.Tests.Hosting;
using FlexSim.Simulation.Tests.Reports;
using FlexSim.Simulation.Verification;

namespace FlexSim.Simulation.Tests.Forecasts;

public sealed class RebalancingTests : RunTest
{
    private const string Half = "{values: [0.5], repeat: true, forecast: 1}";

    [Theory]
    [InlineData("single-round", 0, 1, "rebalanced")]
    [InlineData("single-round", 0.5, 0, "ok")]
    [InlineData("admm", 0, 1, "rebalanced")]
    [InlineData("admm", 0.5, 0, "ok")]
    public async Task Half_of_a_forecast_2_MW_leaves_1_MWh_unless_half_is_kept_back(
        string scheme, double reserve, double imbalanceMwh, string status)
    {
        var scenario = Park(Half, FormattableString.Invariant($"scheme: {scheme}\noffer: {{reserve: {reserve}}}"));

        var (summary, periods) = await RunAsync(scenario);

        // Either way 1 MW is sold at 50.
        Assert.Equal(imbalanceMwh, summary.ImbalanceMwh!.Value, 0.005);
        Assert.Equal((status, status, 1), (periods[0].Status, periods[0].Dsos[0].Status, summary.FeasiblePeriods));
        Assert.Equal(-50, summary.CoordinatedCost!.Value, 0.25);
        Assert.Equal(-50, summary.CentralizedCost!.Value, 0.01);
        Assert.Equal(-periods[0].Dsos[0].Delivered!.Value.P, periods[0].Dispatch[0].PMw, 1e-5);
        Assert.Equal(2 - 2 * reserve, new PeriodOffer(scenario, scenario.Dsos[0], 0).Job().Feeder.Units[0].Capability.MaxPMw);
    }

    [Fact]
    public async Task Forecasts_that_come_true_leave_the_tables_as_they_are_without()
    {
        await RunAsync(Park("[0.5, 0.7]", periods: 2), "plain");
        await RunAsync(Park("{values: [0.5, 0.7], forecast: [0.5, 0.7]}", periods: 2), "given");
        await RunAsync(Park("{values: [0.5, 0.7], forecast: {error: 0}}", periods: 2), "drawn");

        AssertSameTables("plain", "given");
        AssertSameTables("plain", "drawn");
        Assert.DoesNotContain("delivery", File.ReadAllText(Temp["plain/communication.csv"]));
    }

    [Fact]
    public async Task A_shortfall_that_a_right_forecast_would_not_have_spared_is_a_failure()
    {
        var (summary, periods) = await RunAsync(Park(Half), options: new RunOptions { OfferMethod = new Boasting() });

        Assert.Equal(("shortfall", 0), (periods[0].Status, summary.FeasiblePeriods));
        Assert.Equal(2, summary.ImbalanceMwh!.Value, 1e-3);
    }

    [Fact]
    public async Task A_TSO_whose_generator_cannot_cover_the_shortfall_fails_the_period_and_names_the_limit()
    {
        Temp.Write("line.m", Line.Case);
        Temp.Write("island.m", """
            function mpc = island
            mpc.version = '2';
            mpc.baseMVA = 10;
            mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.05 0.95; 2 1 2.5 0 0 0 1 1 0 110 1 1.05 0.95];
            mpc.gen = [1 0 0 5 -5 1 10 1 1 0];
            mpc.branch = [1 2 0.001 0.01 0 0 0 0 0 0 1 -360 360];
            mpc.gencost = [2 0 0 2 50 0];
            """);
        var solar = $"{{name: solar, bus: 2, shape: pv, rating_mw: 2, availability: {Half} }}";

        var (summary, periods) = await RunAsync(Scenario.Load(Temp.Write("island.yaml", $$"""
            tso: {case: island.m}
            dsos: [{name: park, pcc_bus: 2, case: line.m, units: [{{solar}}]}]
            """)));

        Assert.Equal(("rebalancing_failed", 0), (periods[0].Status, summary.FeasiblePeriods));
        Assert.Matches("rebalancing_failed.*active power", File.ReadAllText(Temp["run/violations.csv"]));
    }

    [Fact]
    public async Task A_forecast_error_is_not_laid_to_a_focused_offer()
    {
        var sun = "{values: [1, 0.99, 0.98, 0.97, 0.2, 0.3], forecast: [1, 0.99, 0.98, 0.97, 0.96, 0.95]}";

        var (summary, _) = await RunAsync(Write(6, "", Town("town", 2, $"profiles: {{sun: {sun}}}, units: [{Roofs}]")));

        using var log = EventLog.Open(Temp["run"]);
        Assert.Contains(log.ReadAll(), entry => entry.Fact is { Period: >= 4, OfferPrepared.Focused: true });
        Assert.Equal((2, 6, 0), (summary.RebalancedPeriods, summary.FeasiblePeriods, summary.DegradedOffers));
    }

    [Fact]
    public async Task The_outlook_plans_by_the_forecast_price()
    {
        Temp.Write("line.m", Line.Case);
        var scenario = Scenario.Load(Temp.Write("store.yaml", """
            time: {periods: 3}
            outlook: {horizon: 3h}
            tso: {price: {values: [50, 50, 50], forecast: [10, 90, 50]}}
            dsos:
              - name: a
                case: line.m
                units: [{name: store, bus: 2, shape: circle, rating_mw: 1, storage: {capacity_mwh: 1, initial_mwh: 0}}]
            """));

        var (_, periods) = await RunAsync(scenario);

        Assert.Equal(1, periods[0].Dispatch[1].PlannedMwh!.Value, 0.01);
        Assert.Equal(0, periods[1].Dispatch[1].PlannedMwh!.Value, 0.01);
        Assert.Equal(50, periods[0].Dsos[0].PricePerMwh!.Value, 1e-3);
    }

    [Theory, InlineData("single-round"), InlineData("admm")]
    public async Task A_DSO_that_falls_back_runs_uncoordinated_and_its_periods_are_audited(string scheme)
    {
        var scenario = Write(
            3,
            "load: [1, 1.02, 1.04], generators: [{name: gen2, ramp_mw_per_hour: 30}]",
            Town("town", 2, $"{Engine}, load: [1, 0.8, 0.6], silent: 1-2, fallback: last"),
            Town("roofs", 3, $"profiles: {{sun: {Half}}}, units: [{Roofs}]"));
        scenario =
            scenario with { Scheme = Actors.Schemes.Catalog.SchemeCatalog.Kinds.Single(kind => kind.Name == scheme).ToData() };

        var (summary, periods) = await RunAsync(scenario);

        Assert.All(periods, period => Assert.Equal("rebalanced", period.Status));
        Assert.All(periods, period => Assert.Equal(periods[0].Dsos[0].Setpoint!.Value.P, period.Dsos[0].Setpoint!.Value.P));
        Assert.Equal(0.2 * 4, periods[2].Dispatch.Single(unit => unit.Unit == "engine").PMw, 1e-9);
        Assert.All(periods, period => Assert.InRange(period.GapPercent!.Value, -0.01, 5));
        Assert.Equal(
            periods.SelectMany(period => period.Dsos).Sum(dso => Math.Abs(dso.Delivered!.Value.P - dso.Setpoint!.Value.P)),
            summary.ImbalanceMwh!.Value,
            1e-3);
        Assert.DoesNotContain(
            File.ReadLines(Temp["run/communication.csv"]), row => row[0] == '2' && row.Contains("coordinated,town"));
        using (var log = EventLog.Open(Temp["run"]))
        {
            Assert.All(ReadModel.Rounds.Read(log), round => Assert.InRange(round.Benchmarked!.Audit.WorstExcessPu, 0, 1e-4));
        }

        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
    }

    [Fact]
    public async Task A_feeder_that_breaks_its_limits_when_left_alone_fails_with_or_without_the_benchmark()
    {
        var scenario = Write(
            1, "", Town("town", 2,
                "silent: 0, fallback: last, units: [{name: park, bus: 13, shape: box, rating_mw: 25, availability: 1}]"));

        var (_, audited) = await RunAsync(scenario, "audited");
        var (_, alone) = await RunAsync(scenario with { Centralized = false }, "alone");

        Assert.Equal(("audit_failed", "audit_failed"), (audited[0].Status, alone[0].Status));
    }

    [SkippableFact]
    public async Task Taps_stores_and_the_outlook_go_with_a_fallback()
    {
        var depot = Taps.Substation.Depot(Temp, "outlook: {horizon: 3h}");
        var dso = depot.Dsos[0] with { FallsBack = true, Plan = depot.Dsos[0].Plan with { Silences = [new(2, 2)] } };

        var (summary, periods) = await RunAsync(depot with { Dsos = [dso] });

        Assert.Equal(["ok", "ok", "rebalanced"], periods.Select(period => period.Status));
        Assert.Equal(0, summary.UnmetMwh);
        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
    }

    [Fact]
    public async Task A_rebalanced_run_resumes_branches_exports_and_is_cleared_again()
    {
        var scenario = Write(
            3,
            "generators: [{name: gen1, ramp_mw_per_hour: 3}]",
            Town("town", 2, $"silent: 1, fallback: last, profiles: {{sun: {Half}}}, units: [{Roofs}]"));
        var (whole, periods) = await RunAsync(scenario);

        using var stop = new CancellationTokenSource();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Simulator.RunAsync(scenario, Temp["cut"], new RunOptions { Progress = new Stopping(stop) }, stop.Token));
        await Simulator.ResumeAsync(Temp["cut"]);
        var branch = await Simulator.BranchAsync(scenario, Temp["run"], 1, Temp["branch"]);
        using var log = EventLog.Open(Temp["run"]);
        var (ofTso, ofDso) =
            (OperatorLog.Export(log, "tso", Temp["tso"], default), OperatorLog.Export(log, "town", Temp["town"], default));
        var again =
            new WhatIf(log, Temp["scenario.yaml"], [Repository.File("scenarios/demo")]).Write(Temp["again"], null, default);

        AssertSameTables("run", "cut");
        Assert.Equal(periods.Skip(1).Select(at => at.CoordinatedCost),
            RunResults.Open(branch.Folder).ReadPeriods().Select(at => at.CoordinatedCost));
        Assert.Equal((whole.ImbalanceMwh, whole.ImbalanceMwh), (ofTso.ImbalanceMwh, ofDso.ImbalanceMwh));
        Assert.Equal((3, 0), (again.Periods, again.FailedPeriods));
        Assert.All(["cut", "branch", "tso", "town", "again"], name =>
            Assert.Empty(new Verifier(Temp[name]) { Recompute = true }.Run().Problems));
    }

    [Fact]
    public async Task The_report_draws_forecast_setpoint_and_delivery()
    {
        await RunAsync(Park(Half));
        var browser = new Browser();
        await browser.InitializeAsync();
        try
        {
            await using var tab = await browser.OpenAsync(Temp["run/report.html"]);
            foreach (var (name, mw) in new[] { ("Forecast surplus", 2), ("Actual surplus", 1), ("Setpoint", 2), ("Delivery", 1) })
            {
                Assert.Equal(mw, (await tab.TraceAsync("forecast", name, 'y')).Single(), 0.005);
            }

            Assert.Equal(-1, (await tab.TraceAsync("imbalance", "Imbalance", 'y')).Single(), 0.005);
            Assert.Contains("1 rebalanced", await tab.Page.InnerTextAsync("main"));
        }
        finally
        {
            await browser.DisposeAsync();
        }
    }

    private static string Roofs => "{name: roofs, bus: 13, shape: inverter, rating_mw: 2, availability: sun}";

    private Scenario Park(string sun, string keys = "", int periods = 1)
    {
        Temp.Write("line.m", Line.Case);
        return Scenario.Load(Temp.Write("park.yaml", $$"""
            time: {periods: {{periods}} }
            {{keys}}
            tso: {price: 50}
            dsos: [{name: park, case: line.m, units: [{name: solar, bus: 2, shape: pv, rating_mw: 2, availability: {{sun}} }]}]
            """));
    }

    /// <summary>Offers 3 MW, which is more than was forecast.</summary>
    private sealed class Boasting : IOfferMethod
    {
        public Offer MakeOffer(Feeder feeder, int seed, CancellationToken cancellation) =>
            new Box(new PccPoint(0, 0, 0.95), new PccPoint(3, 0, 1.05)).ToOffer();
    }

    private sealed class Stopping(CancellationTokenSource stop) : IProgress<RunProgress>
    {
        public void Report(RunProgress value)
        {
            if (value is { Period: 1, Offers: 1 })
            {
                stop.Cancel();
            }
        }
    }
}
