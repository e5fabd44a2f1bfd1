using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Hosting;

/// <summary>Whole runs through the public entry point, on the demo's grids.</summary>
public abstract class RunTest : IDisposable
{
    private protected const string Engine = "units: [{name: engine, bus: 5, shape: machine, rating_mw: 4, cost: [1.2, 38, 0]}]";

    private protected TempFolder Temp { get; } = new();

    public void Dispose()
    {
        Temp.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static Scenario Demo(int periods) =>
        Scenario.Load(Repository.File("scenarios/demo.yaml"), periods: periods);

    /// <summary>A DSO on the town's grid.</summary>
    private protected static string Town(string name, int bus, string keys) =>
        $"{{name: {name}, pcc_bus: {bus}, case: town.m, {keys}}}";

    private protected Scenario Write(int periods, string tso, params string[] dsos) => Scenario.Load(
        Temp.Write("scenario.yaml", $$"""
            name: test
            time: {start: 2025-01-01 00:00, step: 1h, periods: {{periods}}}
            tso: {case: transmission.m, {{tso}}}
            dsos: [{{string.Join(", ", dsos)}}]
            """),
        [Repository.File("scenarios/demo")]);

    private protected async Task<(RunSummary Summary, List<PeriodResult> Periods)> RunAsync(
        Scenario scenario, string folder = "run", RunOptions? options = null)
    {
        var run = await Simulator.RunAsync(scenario, Temp[folder], options).WaitAsync(TimeSpan.FromMinutes(10));
        return (run.Summary, [.. RunResults.Open(run.Folder).ReadPeriods()]);
    }

    private protected void AssertSameTables(string expected, string actual)
    {
        var tables = Directory.GetFiles(Temp[expected], "*.csv").Select(Path.GetFileName).ToList();
        Assert.Contains("dispatch.csv", tables);
        Assert.All(
            tables,
            table => Assert.Equal(File.ReadAllText(Temp[$"{expected}/{table}"]), File.ReadAllText(Temp[$"{actual}/{table}"])));
    }
}
