using System.Globalization;

namespace FlexSim.Cli.Tests;

public sealed class RealGridRunTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <summary>
    /// Night, morning, noon and evening of the manual's day. The limit on the transformer's current binds at noon.
    /// </summary>
    [SkippableFact]
    public async Task The_SimBench_download_runs_below_a_RAW_file_and_its_tables_have_names()
    {
        var scenario = folder.Write("scenario.yaml", """
            time: {start: 2016-07-11 00:00, zone: Europe/Berlin, step: 5h, periods: 4}
            tso:
              case: pm_case14.raw
              generators:
                - {bus: Bus 1 HV, cost: &fuel [0.04, 20, 0]}
                - {name: gen2, cost: *fuel}
              outages: [{generator: gen3}, {generator: gen4}, {generator: gen5}]
              load: 0.5
            dsos:
              - name: rural
                pcc_bus: Bus 4 HV
                case: 1-LV-rural1--0-no_sw.zip
                ratings_mva: {MV1.101-LV1.101-Trafo 1: 0.025}
                branch_limits: current
                load: 0.5
            """);

        var run = await CliProcess.RunAsync(
            "run", scenario, "--case-path", Repository.Shared("grids"), "--out", folder["run"], "--json");
        var loadings = File.ReadLines(folder["run/loadings.csv"]).Select(line => line.Split(','))
            .Where(row => row[^1] == "MV1.101-LV1.101-Trafo 1").Select(row => double.Parse(row[7], CultureInfo.InvariantCulture));

        Assert.Equal(4, run.Expect(0).Json.GetProperty("feasible_periods").GetInt32());
        Assert.InRange(loadings.Max(), 97, 100.01);
        Assert.Contains(File.ReadLines(folder["run/violations.csv"]), line =>
            line.Contains(",branch 14 (15-4),") && line.EndsWith(",MV1.101-LV1.101-Trafo 1", StringComparison.Ordinal));
        var dispatch = File.ReadAllLines(folder["run/dispatch.csv"]).Select(line => line.Split(',')).ToList();
        Assert.Equal("LV1.101 Bus 13", dispatch[^1][Array.IndexOf(dispatch[0], "bus_name")]);
    }
}
