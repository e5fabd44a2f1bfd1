using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Scenarios;

/// <summary>The profiles that a SimBench case brings.</summary>
public sealed class CaseProfileTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Dictionary<string, string> tables = SmallSimBench.Tables();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("start: 2016-07-11 13:00, zone: Europe/Berlin", "")]
    [InlineData("start: 2016-07-11 11:00, zone: UTC", "")]
    [InlineData("start: 2016-07-11 13:00", "")]
    [InlineData("start: 2024-01-01 00:00, zone: UTC", "case_start: 2016-07-11 13:00")]
    public void Each_load_and_RES_follows_its_own_profile(string time, string more)
    {
        var plan = Load(time, $"load: 2, units: [{{name: Roof, cost: [0, 3, 0]}}], {more}").Dsos[0].Plan.ToData().ToModel();
        var feeder = plan.FeederAt(0, plan.InitialStates, 1);

        Assert.Equal(2 * ((0.01 * 0.6) + (0.02 * 0.8)), feeder.Grid.Buses[3].LoadMw, 1e-12);
        Assert.Equal(2 * ((0.004 * -0.5) + (0.01 * 0.7)), feeder.Grid.Buses[3].LoadMvar, 1e-12);
        Assert.Equal(2 * 0.001, feeder.Grid.Buses.Sum(bus => bus.LoadMw) - feeder.Grid.Buses[3].LoadMw, 1e-12);
        Assert.Equal(0.75 * 0.05, feeder.Units[0].Capability.MaxPMw, 1e-12);
        Assert.Equal(0.95 * 0.01, feeder.Units[1].Capability.MaxPMw, 1e-12);
    }

    [Fact]
    public void The_TSO_gets_them_too_and_a_folder_is_found_below_a_case_path()
    {
        var scenario = Load("step: 1h, periods: 2", "");
        var grid = scenario.Tso.GridAt(1);

        Assert.Equal(0.75 * 0.05, grid.Generators.Single(generator => generator.Name == "Roof").MaxPMw, 1e-12);
        Assert.Equal(0.023, GridSummary.Of("tso", scenario.Tso, 2).PeakLoadMw, 1e-12);
        Assert.Contains(scenario.Warnings, warning => warning.Cause.Contains("stays idle"));
    }

    [Fact]
    public void A_missing_table_is_warned_of_and_another_time_is_refused()
    {
        tables.Remove("RESProfile");

        Assert.Contains(Load("periods: 1", "").Warnings, warning => warning.Cause.Contains("has no RESProfile.csv"));
        Assert.Contains("give 'case_start'", Assert.Throws<InputException>(() => Load("start: 2024-07-11 12:00", "")).Message);
    }

    private Scenario Load(string time, string keys)
    {
        tables.Write(folder);
        var start = keys.Contains("case_start") ? "case_start: 2016-07-11 12:00" : "";
        return Scenario.Load(
            folder.Write("study/day.yaml", $$"""
                time: {{{time}}}
                tso: {case: downloads/grid/, {{start}}}
                dsos: [{name: village, pcc_bus: Upstream, case: ../grid, {{keys}}}]
                """),
            [folder.Path], null);
    }
}
