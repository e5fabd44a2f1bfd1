using System.Text.Json;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Reports;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Sharing;

namespace FlexSim.Simulation.Tests.Reports;

/// <summary>The one-line diagrams.</summary>
public sealed partial class ReportTests
{
    [Fact]
    public async Task The_diagrams_show_the_chosen_periods_voltages_and_loadings_and_no_two_buses_or_lines_meet()
    {
        await using var tab = await browser.OpenAsync(run.Report);
        await tab.Page.Locator("#period").FillAsync("3");
        await tab.UntilAsync("byId('dso-grid-period').textContent === 'of town in period 3'");

        foreach (var (figure, owner) in new[] { ("dso-grid", "town"), ("tso-grid", "tso") })
        {
            var time = "2025-03-30T04:00:00+02:00";
            Assert.Equal(
                run.Column("voltages.csv", "v_pu", time, owner),
                await DrawnAsync(tab, figure, "Buses", "marker.color"),
                (table, drawn) => Math.Abs(table - drawn) < 1e-4);
            Assert.Equal(
                run.Column("loadings.csv", "loading_percent", time, owner),
                await DrawnAsync(tab, figure, "Branches", "customdata.filter((x, k) => !open.has(k))"),
                (table, drawn) => Math.Abs(table - drawn) < 0.1);
        }

        Assert.Contains("<b>plant</b>", await tab.Page.Locator("#dso-grid .annotation-text").AllTextContentsAsync());

        // In a random tree of 533 buses, each bus has its own place, and no drop passes a bus.
        var counts = await tab.Page.EvaluateAsync<int[]>("""
            () => {
              const from = upTo(532).map(k => Math.max(0, k - (k * k * 7919 % 23 < 15 ? 0 : k * 104729 % 97)));
              const { x, y } = layOut({ buses: upTo(533), from, to: upTo(532).map(k => k + 1), open: new Set(), root: 0 });
              const passed = from.filter((a, k) => x.some((at, bus) => at === x[a] && y[bus] < y[a] && y[bus] >= y[k + 1]));
              return [new Set(x.map((at, bus) => `${at} ${y[bus]}`)).size, passed.length];
            }
            """);
        Assert.Equal([533, 0], counts);

        // The file has a transformer's buses 0 and 1 in one place, and a line of length 10 from there.
        var heights = await tab.Page.EvaluateAsync<double[]>("""
            () => {
              const places = btoa(String.fromCharCode(...new Uint8Array(new Float32Array([0, 0, 0, 0, 10, 0]).buffer)));
              return layOut({ buses: upTo(3), from: [0, 1], to: [1, 2], open: new Set(), root: 0, places }).y;
            }
            """);
        Assert.Equal([6, 0, 0], heights);
    }

    [Fact]
    public async Task An_export_draws_its_own_grid_alone_at_the_files_places_with_its_names_and_binding_limit()
    {
        // The line carries 2 MVA of the park's 6 MW.
        folder.Write("net.json", JsonSerializer.Serialize(new
        {
            bus = Frame(["name", "vn_kv", "geo"], ["Gate", 20, """{"coordinates": [0, 0]}"""], ["<b>Barn</b>", 20, null]),
            bus_geodata = Frame(["x", "y"], [0, 0], [300, 400]),
            ext_grid = Frame(["bus", "vm_pu"], [0, 1]),
            line = Frame(
                ["name", "from_bus", "to_bus", "length_km", "r_ohm_per_km", "x_ohm_per_km", "c_nf_per_km", "max_i_ka"],
                [ReportedRun.Markup, 0, 1, 1, 0.2, 0.2, 0, 0.057735]),
        }));
        var path = folder.Write("park.yaml", """
            tso: {case: transmission.m}
            dsos: [{name: farm, pcc_bus: 2, case: net.json, units: [{name: park, bus: 1, shape: box, rating_mw: 6}]}]
            """);
        await Simulator.RunAsync(Scenario.Load(path, [Repository.File("scenarios/demo")]), folder["park"]);
        using (var log = EventLog.Open(folder["park"]))
        {
            OperatorLog.Export(log, "farm", folder["farm"], default);
            OperatorLog.Export(log, "tso", folder["tso"], default);
        }

        await using var tab = await browser.OpenAsync(folder["farm/report.html"]);

        Assert.Equal((true, false), (await tab.Page.IsVisibleAsync("#dso-grid"), await tab.Page.IsVisibleAsync("#tso-grid")));
        Assert.Equal(400, (await tab.TraceAsync("dso-grid", "Buses", 'y'))[1]);
        Assert.Equal(150, Assert.Single(await tab.TraceAsync("dso-grid", "Binding limit", 'x')));
        Assert.Contains($"‘{ReportedRun.Markup}’, rating", await tab.Page.InnerTextAsync("#dso-grid-limits"));
        Assert.Contains($"rating of branch 1 '{ReportedRun.Markup}'", await tab.Page.InnerTextAsync("#limits"));
        await tab.Page.EvaluateAsync(
            "Plotly.Fx.hover('dso-grid', [{ curveNumber: byId('dso-grid').data.findIndex(t => t.name === 'Buses'), pointNumber: 1 }])");
        Assert.Contains("Bus 1 ‘<b>Barn</b>’", await tab.Page.TextContentAsync("#dso-grid .hovertext"));
        Assert.Contains("Barn", File.ReadAllText(folder["farm/report.html"]));
        Assert.DoesNotContain("Barn", File.ReadAllText(folder["tso/report.html"]));

        static object Frame(string[] columns, params object?[][] data) => new Dictionary<string, string>
        {
            ["_class"] = "DataFrame",
            ["_object"] = JsonSerializer.Serialize(new { columns, index = Enumerable.Range(0, data.Length), data }),
        };
    }

    [Theory]
    [InlineData(1_000_000, null)]
    [InlineData(20_000, "periods.")]
    [InlineData(1_000, "1 period and the first 2 DSOs.")]
    public void The_diagrams_keep_to_their_room_and_say_what_they_leave_out(int roomBytes, string? said)
    {
        using var log = EventLog.Open(run.Folder);
        var (rounds, frames, text) = (Rounds.Read(log).ToList(), new GridFrames(log, 2 * roomBytes), new MemoryStream());
        Enumerable.Range(0, 500).ToList().ForEach(period => frames.Add(rounds[period % rounds.Count]));
        using var json = new Utf8JsonWriter(text);
        json.WriteStartObject();

        var note = frames.Write(json, roomBytes);

        Assert.InRange(json.BytesCommitted + json.BytesPending, Math.Min(roomBytes / 2, 100_000), roomBytes + 30);
        Assert.Equal(said, note?[^(said?.Length ?? 0)..]);
    }

    private static async Task<double[]> DrawnAsync(Tab tab, string figure, string trace, string values) =>
        JsonSerializer.Deserialize<double[]>(await tab.Page.EvaluateAsync<string>($$"""
            () => {
              const { open } = ({{(figure == "tso-grid" ? "tso" : "dsos[0]")}}).diagram;
              return JSON.stringify(byId('{{figure}}').data.find(trace => trace.name === '{{trace}}').{{values}}.filter(known));
            }
            """))!;
}
