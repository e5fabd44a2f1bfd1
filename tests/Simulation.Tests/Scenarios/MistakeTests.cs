using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;

namespace FlexSim.Simulation.Tests.Scenarios;

/// <summary>Each likely mistake beside the sound file nearest to it.</summary>
public sealed class MistakeTests : IDisposable
{
    private const string Noon = "{start: 2025-06-16 12:00, periods: 2}";

    /// <summary>1 MW at bus 2, behind 5 MVA. Bus 3 lies behind 0.5 pu on 10 MVA, which carries about 10 MW.</summary>
    private const string Feeder = """
        mpc.baseMVA = 10;
        mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 1 0 0 0 1 1 0 20 1 1.1 0.9; 3 1 0 0 0 0 1 1 0 20 1 1.1 0.9];
        mpc.gen = [1 0 0 9 -9 1 10 1 9 -9];
        mpc.branch = [1 2 0.001 0.001 0 5 0 0 0 0 1; 1 3 0.3 0.4 0 0 0 0 0 0 1];

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("name: u, bus: 2, shape: box, rating_mw: 50", "far beyond the 6 MW",
        "name: u, bus: 2, shape: box, rating_mw: 20")]
    [InlineData("name: u, bus: 3, shape: box, rating_mw: 80", "write 0.08", "name: u, bus: 3, shape: box, rating_mw: 40")]
    [InlineData("name: u, bus: 1, polygon: [[-300, 0], [0, 0]]", "300 times", "name: u, bus: 1, polygon: [[-30, 0], [0, 0]]")]
    [InlineData("name: u, bus: 2, shape: inverter, rating_mw: 1, storage: {capacity_mwh: 2}", "cannot charge",
        "name: u, bus: 2, polygon: [[-1, 0], [0, 0]], storage: {capacity_mwh: 2}")]
    [InlineData("name: u, bus: 2, shape: circle, rating_mw: 1, storage: {capacity_mwh: 2000}", "2000 kWh",
        "name: u, bus: 2, shape: circle, rating_mw: 1, storage: {capacity_mwh: 100}")]
    [InlineData("name: Battery 1, bus: 2, shape: fourquadrant, rating_mw: 1", "no 'storage'",
        "name: link, bus: 2, shape: fourquadrant, rating_mw: 1")]
    [InlineData("name: u, bus: 2, shape: machine, rating_mw: 1", "fuel is free",
        "name: u, bus: 2, shape: machine, rating_mw: 1, cost: [0, 0, 0]")]
    [InlineData("name: u, bus: 2, shape: machine, rating_mw: 1, cost: [0, 0.3, 0]", "write 300",
        "name: u, bus: 2, shape: wind, rating_mw: 1, cost: [0, 0.3, 0]")]
    [InlineData("name: heat pumps, bus: 2, shape: box, rating_mw: 1", "negative p",
        "name: heat pumps, bus: 2, shape: box, rating_mw: 1, cost: [0, 90, 0]")]
    [InlineData("name: u, bus: 2, shape: pv, rating_mw: 1, availability: [80, 90]", "per cent",
        "name: u, bus: 2, shape: pv, rating_mw: 1, availability: {values: [80, 90], scale: 0.01}")]
    public void A_units_mistake_is_named_with_its_line(string wrong, string meaning, string sound)
    {
        AssertWarned($"units: [{{{wrong}}}]", meaning);
        Assert.Empty(Warnings($"units: [{{{sound}}}]"));
    }

    [Theory]
    [InlineData("load: 80", "80 % is 0.8", "load: 3")]
    [InlineData("bus_loads: {2: [60, 70]}", "scale: 0.01", "bus_loads: {2: {values: [60, 70], normalize: peak, scale: 9}}")]
    [InlineData("load: [600, 700]", "normalize: peak", "load: {file: load.csv}")]
    [InlineData("profiles: {demand: [1, 0.5]}", "load: demand", "profiles: {demand: [1, 0.5], spare: [1, 1]}\nload: demand")]
    public void A_loads_mistake_is_named_with_its_line(string wrong, string meaning, string sound)
    {
        AssertWarned(wrong, meaning);
        Assert.Empty(Warnings(sound));
    }

    [Fact]
    public void A_file_of_large_factors_is_sound_only_on_loads_of_one() =>
        Assert.Contains("per cent", Warnings("load: {file: load.csv}", change: "mpc.bus(2, 3) = 1.5;").Single().Cause);

    [Fact]
    public void The_TSOs_load_factor_is_checked_too() =>
        Assert.EndsWith("scenario.yaml", Warnings("", tso: ", load: 90").Single().File);

    [Fact]
    public void An_outage_after_the_end_is_named_unless_the_run_was_cut_short()
    {
        Assert.Contains("never happens", Warnings("", tso: ", outages: [{branch: 1, periods: 2}]").Single().Cause);
        Assert.Empty(Warnings("silent: 5", tso: ", outages: [{branch: 1, periods: 1-9}]"));
        Assert.Empty(Scenario.Load(folder["scenario.yaml"], [Repository.File("scenarios/demo")], periods: 1).Warnings);
    }

    [Fact]
    public void A_case_in_kilowatts_is_named() =>
        Assert.Contains("loads in kW", Warnings("", change: "mpc.bus(2, 3) = 900;").Single().Remedy);

    [Fact]
    public void In_a_mesh_one_weak_branch_is_no_limit() => Assert.Empty(Warnings(
        "units: [{name: u, bus: 2, shape: box, rating_mw: 50}]", change: "mpc.branch(3, :) = [1 2 0.01 0.01 0 60 0 0 0 0 1];"));

    [Theory]
    [InlineData("{periods: 24}", true)]
    [InlineData("{step: 1d}", true)]
    [InlineData("{start: 2025-06-16 20:00, zone: Asia/Tokyo, periods: 3}", true)]
    [InlineData("{start: 2025-06-16 02:00}", true)]
    [InlineData("{start: 2025-06-16 08:00, zone: Asia/Tokyo, step: 15m, periods: 40}", false)]
    [InlineData("{periods: 4}", false)]
    public void Solar_without_availability_is_named_if_the_run_includes_the_night(string time, bool night)
    {
        var warnings = Warnings(
            """
            units:
              - {name: roofs, bus: 2, shape: PV, rating_mw: 1}
              - {name: solar2, bus: 2, shape: inverter, rating_mw: 1}
              - {name: pv3, bus: 2, shape: pv, rating_mw: 1, availability: 1}
              - {name: pv4, bus: 2, shape: pv, rating_mw: 1}
            outages: [{unit: pv4}]
            """,
            time);

        Assert.Equal(night ? [3, 4] : [], warnings.Select(warning => warning.Line));
    }

    [Fact]
    public void The_demo_and_generated_scenarios_are_sound()
    {
        StarterScenario.Write(folder["new"], dsos: 4, periods: 24, seed: 5);

        Assert.Empty(Scenario.Load(Repository.File("scenarios/demo.yaml")).Warnings);
        Assert.Empty(Scenario.Load(folder["new/scenario.yaml"]).Warnings);
    }

    [SkippableTheory]
    [InlineData("day")]
    [InlineData("ts162")]
    [InlineData("ts30-mixed")]
    public void The_papers_systems_are_sound(string name) =>
        Assert.Empty(Scenario.Load(Repository.File($"scenarios/paper/{name}.yaml"), [Repository.Shared("")]).Warnings);

    private void AssertWarned(string keys, string meaning)
    {
        var warning = Assert.Single(Warnings(keys));

        Assert.Equal(("dso.yaml", 2), (Path.GetFileName(warning.File), warning.Line));
        Assert.Contains(meaning, warning.ToString());
    }

    private IReadOnlyList<InputError> Warnings(string keys, string time = Noon, string change = "", string tso = "")
    {
        folder.Write("feeder.m", Feeder + change);
        folder.Write("load.csv", "load\n60\n70\n");
        folder.Write("dso.yaml", $"case: feeder.m\n{keys}\n");
        var scenario = $"time: {time}\ntso: {{case: transmission.m{tso}}}\ndsos: [{{name: d, pcc_bus: 2, file: dso.yaml}}]\n";
        return Scenario.Load(folder.Write("scenario.yaml", scenario), [Repository.File("scenarios/demo")]).Warnings;
    }
}
