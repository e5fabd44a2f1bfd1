namespace FlexSim.Cli.Tests;

public class PandapowerRunTests
{
    [SkippableFact]
    public async Task The_CIGRE_grid_with_a_battery_runs_as_a_DSO()
    {
        using var folder = new TempFolder();
        var scenario = folder.Write("scenario.yaml", """
            name: cigre
            tso: {case: pglib/pglib_opf_case57_ieee.m}
            dsos:
              - name: cigre
                pcc_bus: 12
                case: pandapower/cigre_mv_pv_wind.json
                units:
                  - {name: battery, bus: 5, shape: fourquadrant, rating_mw: 1, storage: {capacity_mwh: 2, initial_mwh: 1}}
            """);

        var run = await CliProcess.RunAsync(
            "run", scenario, "--case-path", Repository.Shared("grids"), "--out", folder["run"], "--json");

        Assert.Equal(1, run.Expect(0).Json.GetProperty("feasible_periods").GetInt32());
        Assert.InRange(run.Json.GetProperty("gap_percent").GetDouble(), -1e-4, 0.06);
    }
}
