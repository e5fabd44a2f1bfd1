using System.Globalization;
using System.Text.Json;

namespace FlexSim.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task The_CIGRE_grid_from_pandapower_runs_as_a_DSO_with_a_battery()
    {
        var grids = Repository.Shared("grids/pandapower");
        var scenario = folder.Write("scenario.yaml", """
            time: {step: 1h, periods: 2}
            tso: {case: transmission.m}
            dsos:
              - name: cigre
                pcc_bus: 2
                case: cigre_mv_pv_wind.json
                units:
                  - {name: battery, bus: 5, shape: circle, rating_mw: 1, storage: {capacity_mwh: 2, initial_mwh: 1.5}}
            """);

        await RunAsync(scenario, "--case-path", grids);

        // Its energy is free, so it gives its rating in the first hour and the rest in the second.
        var outputs = File.ReadLines(folder["run/dispatch.csv"]).Select(line => line.Split(','))
            .Where(cells => cells[3] == "battery").Select(cells => double.Parse(cells[5], CultureInfo.InvariantCulture));
        Assert.Collection(outputs, first => Assert.Equal(1, first, 0.05), second => Assert.Equal(0.5, second, 0.05));
    }

    [Fact]
    public async Task A_baseline_without_a_solution_is_told_and_claims_no_figure()
    {
        // The TSO's generators have 180 MW for its own 70 MW and this one's 200 MW, so the engine must run.
        folder.Write("heavy.m", """
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 2 1 200 0 0 0 1 1 0 110 1 1.1 0.9];
            mpc.gen = [1 0 0 300 -300 1 100 1 300 -300];
            mpc.branch = [1 2 0.001 0.005 0 0 0 0 0 0 1];
            """);
        var scenario = folder.Write("scenario.yaml", """
            tso: {case: transmission.m}
            dsos: [{name: heavy, pcc_bus: 2, case: heavy.m, units: [{name: engine, bus: 2, shape: box, rating_mw: 220}]}]
            """);

        var printed = await RunAsync(scenario);

        var summary = JsonElement.Parse(await File.ReadAllTextAsync(folder["run/summary.json"]));
        Assert.Contains("no solution in 1 period", printed);
        Assert.Equal(1, summary.GetProperty("baseline_failed_periods").GetInt32());
        Assert.All(
            (string[])["baseline_cost", "baseline_violations", "value_captured_percent"],
            key => Assert.Equal(JsonValueKind.Null, summary.GetProperty(key).ValueKind));
    }

    private async Task<string> RunAsync(params string[] arguments) =>
        (await CliProcess.RunAsync(["run", .. arguments, "--case-path", Repository.File("scenarios/demo"), "--out", folder["run"]]))
        .Expect(0).Output;
}
