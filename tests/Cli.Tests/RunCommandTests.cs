using System.Text.Json;

namespace FlexSim.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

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

        var run = await CliProcess.RunAsync(
            "run", scenario, "--case-path", Repository.File("scenarios/demo"), "--out", folder["run"]);

        Assert.Contains("no solution in 1 period", run.Expect(0).Output);
        var summary = JsonElement.Parse(await File.ReadAllTextAsync(folder["run/summary.json"]));
        Assert.Equal(1, summary.GetProperty("baseline_failed_periods").GetInt32());
        Assert.All(
            (string[])["baseline_cost", "baseline_violations", "value_captured_percent"],
            key => Assert.Equal(JsonValueKind.Null, summary.GetProperty(key).ValueKind));
    }
}
