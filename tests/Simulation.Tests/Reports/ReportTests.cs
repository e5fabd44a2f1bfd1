using System.Globalization;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Reports;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Studies;

namespace FlexSim.Simulation.Tests.Reports;

public sealed partial class ReportTests(Browser browser, ReportedRun run) : IClassFixture<Browser>, IClassFixture<ReportedRun>,
    IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_answer_and_the_figures_equal_the_tables_and_names_stay_text()
    {
        await using var tab = await browser.OpenAsync(run.Report);
        var text = await tab.Page.InnerTextAsync("main");

        Assert.Equal(ReportedRun.Markup, await tab.Page.InnerTextAsync("h1"));
        Assert.Contains("3 of 4", text);
        Assert.Contains(run.Result.Summary.CoordinatedCost!.Value.ToString("N2", CultureInfo.InvariantCulture), text);
        Assert.Contains("<i>passive", await tab.Page.InnerTextAsync("#failures"));
        Assert.Contains("<b>plant</b>", await tab.Page.Locator("#dispatch .legendtext").AllTextContentsAsync());
        Assert.Contains($"offer · {run.Column("communication.csv", "bytes", "town")[0]:N0} bytes",
            await tab.Page.TextContentAsync("#sequence"));

        await AssertEqual("cost", "Coordinated", run.Column("periods.csv", "coordinated_cost"));
        await AssertEqual("cost", "Uncoordinated", run.Column("periods.csv", "baseline_cost"));
        await AssertEqual("gap", "Gap", run.Column("periods.csv", "gap_percent"));
        await AssertEqual("communication", "Offers and setpoints", run.Column("periods.csv", "exchange_bytes"));
        await AssertEqual("rounds", "Rounds", [1, 1, 1, 1]);
        Assert.False(await tab.Page.IsVisibleAsync("#convergence"));
        await AssertEqual("active", "Setpoint", run.Column("setpoints.csv", "p_mw", "town"));
        await AssertEqual("reactive", "Centralized", run.Column("offers.csv", "centralized_q_mvar", "town"));
        await AssertEqual("prices", "town", run.Column("setpoints.csv", "price_per_mwh", "town"));
        await AssertEqual("dispatch", "battery", run.Column("dispatch.csv", "p_mw", "battery"));
        await AssertEqual("energy", "battery", run.Column("dispatch.csv", "stored_mwh", "battery"));
        await AssertEqual("generators", "gen2", run.Column("dispatch.csv", "p_mw", "gen2"));
        Assert.Equal(
            run.Column("offers.csv", "max_p_mw", "town").Max(), (await tab.TraceAsync("active", "Offered", 'y')).Max(), 1e-5);
        Assert.Equal(
            run.Column("voltages.csv", "v_pu", "town").Min(), (await tab.TraceAsync("voltage", "town", 'y')).Min(), 1e-6);
        Assert.Equal(run.Column("loadings.csv", "loading_percent", "town").Max(),
            (await tab.TraceAsync("loading", "town", 'y')).Max(), 1e-4);

        // The hour that the clock skips leaves no hole.
        Assert.Equal(["00", "01", "02", "03"],
            await tab.Page.EvaluateAsync<string[]>("byId('cost').data[0].x.map(time => time.slice(11, 13))"));
        var download = await tab.Page.RunAndWaitForDownloadAsync(
            () => tab.Page.DispatchEventAsync("figure:has(#cost) button", "click"));
        Assert.Contains("Cost (currency/period)", await File.ReadAllTextAsync(await download.PathAsync()));

        async Task AssertEqual(string figure, string trace, double[] table) =>
            Assert.Equal(table, await tab.TraceAsync(figure, trace, 'y'), (a, b) => Math.Abs(a - b) <= 1e-6 * (1 + Math.Abs(a)));
    }

    [Fact]
    public async Task A_stores_plan_is_drawn_against_what_happened()
    {
        using var planned = new ReportedRun { Keys = "outlook: {horizon: 4h}\nforesight: true" };
        await planned.InitializeAsync();
        await using var tab = await browser.OpenAsync(planned.Report);

        foreach (var (figure, trace, column) in new[]
        {
            ("plan", "Stored", "stored_mwh"), ("plan", "Planned", "planned_mwh"),
            ("worth", "Worth of stored energy", "value_per_mwh"),
        })
        {
            Assert.Equal(
                planned.Column("dispatch.csv", column, "battery"), await tab.TraceAsync(figure, trace, 'y'),
                (a, b) => Math.Abs(a - b) < 1e-4);
        }

        Assert.Contains(
            planned.Result.Summary.ForesightCost!.Value.ToString("N2", CultureInfo.InvariantCulture),
            await tab.Page.InnerTextAsync("main"));
        Assert.Contains("outlook ·", await tab.Page.TextContentAsync("#sequence"));
    }

    [Fact]
    public async Task The_slider_and_the_picker_show_each_offer_with_its_setpoint()
    {
        var periods = RunResults.Open(run.Folder).ReadPeriods().ToList();
        await using var tab = await browser.OpenAsync(run.Report);
        foreach (var (period, dso) in new[] { (0, 0), (3, 0), (3, 2), (2, 1), (3, 1) })
        {
            await tab.Page.Locator("#dso").SelectOptionAsync(new Microsoft.Playwright.SelectOptionValue { Index = dso });
            await tab.Page.Locator("#period").FillAsync($"{period}");
            await tab.UntilAsync($"byId('moment').textContent.startsWith('{period} ')");
            if (periods[period].Dsos[dso] is not { Offer: { } offer, Setpoint: { } setpoint })
            {
                Assert.Contains("sent no offer", await tab.Page.TextContentAsync("#region"));
                continue;
            }

            var drawn = await PointsAsync(tab, "Offered");
            Assert.Equal(0, ((await PointsAsync(tab, "Setpoint")).Single() - setpoint).Length, 1e-5);
            Assert.All(drawn, point => Assert.True(offer.Contains(point, tolerance: 0.01), $"{point} is drawn but not offered."));
            Assert.InRange(drawn.Max(point => point.Q) - drawn.Min(point => point.Q), 0.8 * (offer.Max.Q - offer.Min.Q),
                1.01 * (offer.Max.Q - offer.Min.Q));
            Assert.All(await PointsAsync(tab, "Slice"), point => Assert.Equal(setpoint.V, point.V, 1e-6));
        }
    }

    [Fact]
    public async Task An_iterating_run_shows_its_rounds_its_link_time_and_each_periods_convergence()
    {
        using var admm = new ReportedRun { Keys = "scheme: admm\nnetwork: {latency: 100ms}" };
        await admm.InitializeAsync();
        await using var tab = await browser.OpenAsync(admm.Report);
        var rounds = admm.Column("periods.csv", "rounds");
        await tab.Page.Locator("#period").FillAsync("1");
        await tab.UntilAsync("byId('moment').textContent.startsWith('1 ')");

        Assert.Equal(rounds, await tab.TraceAsync("rounds", "Rounds", 'y'));
        Assert.Equal(admm.Column("periods.csv", "link_seconds"), await tab.TraceAsync("link-time", "Link time", 'y'));
        Assert.Equal(
            admm.Column("rounds.csv", "primal_residual")[(int)rounds[0]..][..(int)rounds[1]]
                .Select(value => (double)(float)value),
            await tab.TraceAsync("convergence", "Primal residual", 'y'));
        Assert.Contains($"{rounds[1]} signals", await tab.Page.TextContentAsync("#sequence"));
        Assert.Equal((true, false), (await tab.Page.IsVisibleAsync("#convergence"), await tab.Page.IsVisibleAsync("#region")));
    }

    [SkippableFact]
    public async Task Tap_positions_equal_their_table()
    {
        var path = folder.Write("scenario.yaml", """
            time: {periods: 2}
            centralized: false
            tso: {case: transmission.m}
            dsos:
              - {name: a, pcc_bus: 2, case: substation.m, voltage_limits: [1.06, 1.15], pcc_voltage: [0.95, 1.05], load: 0.3,
                 tap_changers: [{name: main, branch: 1, step_percent: 1.5, positions: [-9, 9]}]}
            """);
        var scenario =
            Simulation.Scenarios.Scenario.Load(path, [Repository.File("scenarios/demo"), Repository.Shared("grids/small")]);
        await Simulation.Hosting.Simulator.RunAsync(scenario, folder["run"]);
        await using var tab = await browser.OpenAsync(folder["run/report.html"]);
        var positions = File.ReadLines(folder["run/taps.csv"]).Skip(1)
            .Select(row => double.Parse(row.Split(',')[5], CultureInfo.InvariantCulture)).ToList();

        Assert.Equal([true, true], positions.Select(position => position < 0));
        Assert.Equal(positions, await tab.TraceAsync("taps", "main", 'y'));
    }

    [Fact]
    public void A_report_is_rebuilt_byte_for_byte()
    {
        using var log = EventLog.Open(run.Folder);
        RunReport.Write(log, folder["again.html"]);

        Assert.True(File.ReadAllBytes(run.Report).AsSpan().SequenceEqual(File.ReadAllBytes(folder["again.html"])));
    }

    [Fact]
    public async Task A_run_beyond_the_budget_keeps_every_total_and_says_what_it_left_out()
    {
        using (var log = EventLog.Open(run.Folder))
        using (var report = new RunReport(log, folder["thin.html"], budgetBytes: 2000))
        {
            Rounds.Read(log).ToList().ForEach(report.Add);
            report.Commit(run.Result.Summary);
        }

        await using var tab = await browser.OpenAsync(folder["thin.html"]);
        Assert.Contains(
            "regions of 1 period and the operators' figures for one period in 2", await tab.Page.InnerTextAsync("main"));
        Assert.Equal(2, (await tab.TraceAsync("active", "Setpoint", 'y')).Length);
        Assert.Equal(
            run.Column("periods.csv", "exchange_bytes"), await tab.TraceAsync("communication", "Offers and setpoints", 'y'));
    }

    [Fact]
    public void A_run_just_within_the_budget_keeps_every_region()
    {
        const int Periods = 96;
        using var log = EventLog.Open(run.Folder);
        var rounds = Rounds.Read(log).ToList();
        string Page(long budgetBytes)
        {
            using (var report = new RunReport(log, folder["day.html"], Periods, budgetBytes))
            {
                Enumerable.Range(0, Periods).ToList().ForEach(period => report.Add(rounds[period % rounds.Count]));
                report.Commit(run.Result.Summary);
            }

            return File.ReadAllText(folder["day.html"]);
        }

        var (whole, least) = (Page(1 << 30), Page(1));

        Assert.Equal(Periods, whole.AsSpan().Count("\"offers\":["));
        Assert.Equal(whole, Page((long)(1.03 * (whole.Length - least.Length))));
    }

    [Fact]
    public async Task A_ball_is_meshed_as_a_ball_and_coloured_by_its_cost()
    {
        var offer = new Offer(new(-3, -1, 0.95), new(1, 5, 1.05), new(-1, 2, 1), new(2, 3, 0.05))
        {
            Region = new([new(2, 0, 0, 1), new(0, 2, 0, 1), new(0, 0, 2, 1), new(0, 0, 0, -0.81)]),
            CostTerms = new([new(0, 1, 1, 7)]),
            CostPlanes = [new(10, new(20, 0, 0)), new(10, new(-5, 0, 0))],
        };
        var samples = new OfferSamples([new(0.8, 2, 1)], [new(-1, 4.7, 1), new(-1, 2, 1.045)], [new(new(0, 2, 1), 21, default)]);
        RegionReport.Write(folder["region.html"], ReportedRun.Markup, new OfferResult(offer, null, new(4, 0, 1, 1), samples));

        await using var tab = await browser.OpenAsync(folder["region.html"]);
        var (surface, costs) = (await PointsAsync(tab, "Offered"),
            await tab.Page.EvaluateAsync<double[]>("byId('region').data[0].intensity"));
        Assert.InRange(surface.Count, 1000, 100_000);
        Assert.All(surface.Concat(await PointsAsync(tab, "Slice")),
            point => Assert.Equal(0.9, offer.Normalize(point).Length, 2e-3));
        Assert.Equal(surface.Select(offer.CostPerHour), costs, (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal(2, (await PointsAsync(tab, "FDS samples")).Count);
        Assert.Equal(20, Assert.Single(await tab.TraceAsync("cost", "Cost model", 'y')));

        // A view that the reader has turned outlasts the next redraw.
        await tab.Page.EvaluateAsync(
            "void byId('region').emit('plotly_relayout', { 'scene.camera': { eye: { x: -2, y: 0, z: 1 } } })");
        await tab.Page.Locator("#level").FillAsync("32");
        await tab.UntilAsync("byId('moment').textContent === '1.0300 pu'");
        Assert.Equal(-2, await tab.Page.EvaluateAsync<double>("byId('region').layout.scene.camera.eye.x"), 1e-6);
        Assert.Equal(-1 + 2 * Math.Sqrt(0.81 - 0.36), (await tab.TraceAsync("slice", "Offered", 'x')).Max(), 1e-2);
    }

    [Fact]
    public void An_empty_region_gets_a_page_that_says_why()
    {
        RegionReport.Write(
            folder["none.html"], "feeder", new OfferResult(null, "The region is <empty>.", new(6, 6, 1, 0), OfferSamples.None));

        Assert.Contains("The region is &lt;empty&gt;.", File.ReadAllText(folder["none.html"]));
    }

    [Fact]
    public async Task A_study_shows_its_gaps_times_and_failures()
    {
        DrawResult[] rows =
        [
            .. Enumerable.Range(0, 8).Select(
                k => new DrawResult(k, DrawResult.Ok) { GapPercent = k / 64.0, ClearingSeconds = 0.25, CentralizedSeconds = 1 }),
            new(8, "clearing_failed") { Cause = ReportedRun.Markup },
        ];
        StudyReport.Write(folder["study.html"], new StudyResult("draws", Vary.Tso, 1, 2, 3, rows));

        await using var tab = await browser.OpenAsync(folder["study.html"]);
        Assert.Contains("8 of 9", await tab.Page.InnerTextAsync(".cards"));
        Assert.Contains(ReportedRun.Markup, await tab.Page.InnerTextAsync("#failures"));
        Assert.Equal(rows[..8].Select(row => row.GapPercent), await tab.TraceAsync("gap", "Gap", 'x'));
        Assert.Equal(Enumerable.Repeat(250.0, 8), await tab.TraceAsync("time", "Clearing", 'x'));
    }

    private static async Task<List<PccPoint>> PointsAsync(Tab tab, string trace) =>
    [
        .. (await tab.TraceAsync("region", trace, 'x'))
            .Zip(await tab.TraceAsync("region", trace, 'y'), await tab.TraceAsync("region", trace, 'z'))
            .Select(point => new PccPoint(point.First, point.Second, point.Third)),
    ];
}
