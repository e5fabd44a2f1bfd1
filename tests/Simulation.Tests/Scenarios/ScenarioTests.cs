using System.Text;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Scenarios;

public sealed class ScenarioTests : IDisposable
{
    /// <summary>Uses every kind of key once. The grids are the demo's.</summary>
    public const string Full = """
        name: 'a <b> / "c"'
        seed: 7
        time: {start: 2024-10-27 01:00, zone: Europe/Berlin, step: 1h, periods: 3}
        centralized: false
        offer: {method: paper, fds: 50, gammas: [0.99, 1.01, 1.1]}
        offer_deadline: 1m30s
        tso:
          case: transmission.m
          profiles: {price: [10, 20, 30]}
          load: 0.5
          generators: [{bus: 4, availability: 0.25, cost: [0, price, 0]}]
          outages: [{generator: gen1, periods: 2}, {branch: [5, 2], periods: [0, 2-9]}]
        dsos:
          - &north
            name: north
            pcc_bus: 2
            case: town.m
            pcc_voltage: 1.02
            profiles: {demand: {values: [2, 4], normalize: peak, repeat: true}}
            load: demand
            bus_loads: {3: 0}
            units:
              - {name: pv, bus: 5, shape: pv, rating_mw: 2, availability: [0, 0.5, 1]}
              - {name: store, bus: 6, shape: circle, rating_mw: 1, storage: {capacity_mwh: 4}, ramp_mw_per_hour: 3}
            outages: [{unit: store, periods: 1}]
          - {<<: *north, name: south, silent: 1-2, offer: {fds: 70, cost_model: planes}}
        """;

    private static readonly string[] Demo = [Repository.File("scenarios/demo")];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Every_key_reaches_the_plans()
    {
        var scenario = Load(Full);

        Assert.Equal(
            ("a <b> / \"c\"", 7, false, TimeSpan.FromSeconds(90)),
            (scenario.Name, scenario.Seed, scenario.Centralized, scenario.OfferDeadline));
        Assert.Equal(
            ["2024-10-27T02:00:00+02:00", "2024-10-27T02:00:00+01:00"],
            [scenario.Time.TimeOf(1).ToIso(), scenario.Time.TimeOf(2).ToIso()]);
        var grids = Enumerable.Range(0, 3).Select(scenario.Tso.GridAt).ToList();
        Assert.Equal(
            [(true, false, 10), (true, true, 20), (false, false, 30)],
            grids.Select(g => (g.Generators[0].InService, g.Branches[6].InService, g.Generators[1].ActiveCost.At(1))));
        Assert.Equal((4, 20), (grids[0].Buses[0].LoadMw, grids[0].Generators[1].MaxPMw));
        var (north, south) = (scenario.Dsos[0].Plan, scenario.Dsos[1].Plan);
        var feeders = Enumerable.Range(0, 3).Select(period => north.FeederAt(period, north.InitialStates, 1)).ToList();
        Assert.Equal(
            [(0, 0.45, 0, -1), (0, 0.9, 1, 0), (0, 0.45, 2, -1)],
            feeders.Select(
                f => (f.Grid.Buses[2].LoadMw, f.Grid.Buses[3].LoadMw, f.Units[0].Capability.MaxPMw,
                    f.Units[1].Capability.MinPMw)));
        Assert.Equal((1.02, 1.02), (feeders[0].Pcc.MinVoltagePu, feeders[0].Pcc.MaxVoltagePu));
        Assert.Equal((new Storage(4, 2, 1), 3), (north.Units[1].Storage, north.Units[1].RampMwPerHour));
        Assert.Equal(
            (OfferMethod.Paper, 50, 70, CostModelKind.Planes, 1.1),
            (south.Offer.Method, north.Offer.Fds, south.Offer.Fds, south.Offer.CostModel, south.Offer.Gammas[2]));
        Assert.Equal((false, false, true), (north.IsSilent(1), south.IsSilent(0), south.IsSilent(2)));
        Assert.Empty(scenario.Warnings);
    }

    [Theory]
    [InlineData("seed: 7", "sede: 7", 2, "Did you mean 'seed'?")]
    [InlineData("seed: 7", "name: again", 2, "already given on line 1")]
    [InlineData("seed: 7", "seed: [7", 2, "not valid YAML")]
    [InlineData("  load: 0.5", "\tload: 0.5", 10, "not tabs")]
    [InlineData("load: 0.5", "load: .nan", 10, "finite number")]
    [InlineData("load: 0.5", "load: NaN", 10, "finite number")]
    [InlineData("load: 0.5", "load: 0,5", 10, "decimal point")]
    [InlineData("Europe/Berlin", "Europe/Berlim", 3, "Did you mean 'Europe/Berlin'?")]
    [InlineData("step: 1h", "step: 15", 3, "with its unit")]
    [InlineData("periods: 3", "periods: 0", 3, "from 1 to")]
    [InlineData("2024-10-27 01:00", "2024-03-31 02:30", 3, "skip")]
    [InlineData("2024-10-27 01:00", "01/02/2024 00:00", 3, "day or its month first")]
    [InlineData("method: paper", "method: papre", 5, "Did you mean 'paper'?")]
    [InlineData("[0.99,", "[1.5,", 5, "gammas")]
    [InlineData("transmission.m", "transmision.m", 8, "is not in")]
    [InlineData("[10, 20, 30]", "[10, 20]", 9, "period 2 is not covered")]
    [InlineData("bus: 4,", "bus: 3,", 11, "has 0 generators")]
    [InlineData("0.25", "25", 11, "from 0 to 1")]
    [InlineData("[0, price, 0]", "[0, prize, 0]", 11, "Did you mean 'price'?")]
    [InlineData("[0, price, 0]", "[-1, price, 0]", 11, "not convex")]
    [InlineData("[0, price, 0]", "[price, 0]", 11, "[a, b, c]")]
    [InlineData("gen1", "gen9", 12, "no generator 'gen9'")]
    [InlineData("[5, 2]", "[5, 1]", 12, "No branch in service")]
    [InlineData("2-9", "9-2", 12, "counted from 0")]
    [InlineData("pcc_bus: 2", "pcc_bus: 77", 16, "Bus 77 does not exist")]
    [InlineData("pcc_voltage: 1.02", "pcc_voltage: [1.05, 0.95]", 18, "[lowest, highest]")]
    [InlineData("bus: 5,", "bus: 55,", 23, "Bus 55 does not exist")]
    [InlineData("bus: 5, ", "", 23, "has no 'bus'")]
    [InlineData("shape: pv, rating_mw: 2", "polygon: [[0, 0], [2, -1], [1, 0], [2, 1]]", 23, "not convex at [1, 0]")]
    [InlineData("shape: pv,", "shape: pv, polygon: [[0, 0]],", 23, "one capability")]
    [InlineData("name: pv,", "name: store,", 24, "line 23 is named 'store' too")]
    [InlineData("capacity_mwh: 4", "capacity_mwh: 4, initial_mwh: 5", 24, "from 0 to 4")]
    [InlineData("ramp_mw_per_hour", "ramp", 24, "Did you mean 'ramp_mw_per_hour'?")]
    [InlineData("unit: store", "unit: stroe", 25, "Did you mean 'store'?")]
    [InlineData("name: south", "name: north", 26, "named 'north' too")]
    [InlineData("name: south", "name: TSO", 26, "cannot be named")]
    public void A_mistake_is_named_with_its_line(string right, string wrong, int line, string words)
    {
        var error = Assert.Single(Assert.Throws<InputException>(() => Load(Full.Replace(right, wrong))).Errors);

        Assert.Contains(words, error.ToString());
        Assert.Equal((folder["s.yaml"], line), (error.File, error.Line));
    }

    [Fact]
    public void The_errors_of_all_files_come_together_and_once()
    {
        folder.Write("d.yaml", "case: town.m\nlod: 1\nunits: [{name: a, bus: 99, shape: box, rating_mw: 1}]");

        var errors = Assert.Throws<InputException>(() => Load("""
            tso: {case: transmission.m}
            dsos:
              - {name: a, pcc_bus: 9, file: d.yaml}
              - {name: b, pcc_bus: 2, file: d.yaml}
              - {name: c, pcc_bus: 2, file: e.yaml}
            """)).Errors;

        Assert.Equal(
            ["s.yaml:3", "s.yaml:5", "d.yaml:2", "d.yaml:3"],
            errors.Select(error => $"{Path.GetFileName(error.File)}:{error.Line}"));
    }

    [Fact]
    public void A_shared_file_is_read_once_and_an_entry_may_override_it()
    {
        var dsos = Load("""
            tso: {case: transmission.m}
            dsos:
              - {name: a, pcc_bus: 2, file: town.yaml}
              - {name: b, pcc_bus: 2, file: town.yaml, silent: 0}
              - {name: c, pcc_bus: 2, file: town.yaml, profiles: {homes: [3]}}
            """).Dsos.Select(dso => dso.Plan).ToList();

        Assert.Same(dsos[0].Units, dsos[1].Units);
        Assert.Same(dsos[0].Network.Grid, dsos[2].Network.Grid);
        Assert.Equal(3, dsos[2].Network.Load[0]);
        Assert.Equal(dsos[0].Network.BusLoads[3][0], dsos[2].Network.BusLoads[3][0]);
    }

    [Fact]
    public void A_file_saved_on_Windows_reads_the_same()
    {
        Directory.CreateDirectory(folder["Grids"]);
        File.Copy(Repository.File("scenarios/demo/town.m"), folder["Grids/Süd.m"]);
        File.WriteAllText(folder["d.yaml"], "case: .\\grids\\süd.M\r\nload: 2\r\n", Encoding.Unicode);

        Assert.Equal(2.2, DsoFile.Load(folder["d.yaml"], []).Feeder.Grid.Buses[2].LoadMw);
    }

    [Fact]
    public void An_outage_that_cuts_buses_off_is_announced()
    {
        var path = folder.Write("d.yaml", "case: farms.m\noutages:\n  - {branch: [6, 10]}");

        var warning = Assert.Single(DsoFile.Load(path, Demo).Warnings);

        Assert.Equal((3, "From period 0, outages cut off buses 10, 11."), (warning.Line, warning.Cause));
    }

    [Theory]
    [InlineData("{case: transmission.m, load: [1, 2, 3]}", 2)]
    [InlineData("{tso: {case: transmission.m, load: [1, 2, 3]}, dsos: [{name: north, pcc_bus: 6, file: gone.yaml}]}", 6)]
    public void The_TSO_part_loads_without_any_DSO_file(string text, int northBus)
    {
        var file = TsoFile.Load(
            folder.Write("t.yaml", text), Demo, Load(Full).Time, new Dictionary<string, int> { ["north"] = 2, ["south"] = 3 });

        Assert.Equal((northBus, 3, 24), (file.PccBuses["north"], file.PccBuses["south"], file.Plan.GridAt(2).Buses[0].LoadMw));
    }

    [Fact]
    public void Another_grid_must_have_the_recorded_buses()
    {
        var fault = Assert.Throws<InputException>(
            () => TsoFile.Load(
                folder.Write("t.yaml", "case: transmission.m"),
                Demo,
                Timeline.Default,
                new Dictionary<string, int> { ["north"] = 48 }));

        Assert.Contains("no bus 48 in service, where 'north' connects", fault.Message);
    }

    [Fact]
    public void Deep_nesting_and_swelling_aliases_are_refused()
    {
        var aliases = Enumerable.Range(1, 12)
            .Select(k => $"a{k}: &a{k} [{string.Join(", ", Enumerable.Repeat($"*a{k - 1}", 9))}]");

        Assert.Contains(
            "nested", Assert.Throws<InputException>(() => Load($"a: {new string('[', 500)}{new string(']', 500)}")).Message);
        Assert.Contains("expand", Assert.Throws<InputException>(() => Load($"a0: &a0 1\n{string.Join('\n', aliases)}")).Message);
    }

    [SkippableTheory]
    [InlineData("ts162.yaml", "grids/matpower", "grids/pglib")]
    [InlineData("ts57.yaml", "grids")]
    [InlineData("ts30-mixed.yaml", ".")]
    [InlineData("day.yaml", ".")]
    public void The_paper_files_find_the_public_data_and_equal_the_study(string name, params string[] casePaths)
    {
        var ours = FileSummary.Check(Repository.File($"scenarios/paper/{name}"), [.. casePaths.Select(Repository.Shared)], null);

        Assert.Equivalent(FileSummary.Check(Repository.Shared($"study/{name}"), [], null).Grids, ours.Grids, strict: true);
        Assert.Equal([33, 136, 533], ours.Grids.Skip(1).Select(grid => grid.Buses));
    }

    [SkippableFact]
    public void The_named_shapes_are_those_of_the_study()
    {
        var units = DsoFile.Load(Repository.Shared("study/ds33.yaml"), []).Feeder.Units;

        Assert.All(units, unit => Assert.Equal(
            unit.Capability.Vertices,
            Shapes.Of(Enum.Parse<Shape>(unit.Name[..^1], ignoreCase: true), unit.Capability.MaxPMw, false).Vertices,
            (a, b) => double.Hypot(a.PMw - b.PMw, a.QMvar - b.QMvar) < 1e-12));
    }

    [SkippableFact]
    public void A_DSO_file_alone_takes_the_first_hour_of_its_profiles()
    {
        var units = DsoFile.Load(Repository.Shared("study/ds33-day.yaml"), []).Feeder.Units;

        Assert.Equal(0.4 * 81.62, units[^1].ActiveCost.Coefficients[1], 1e-12);
        Assert.Equal(0, units[0].Capability.MaxPMw);
    }

    private Scenario Load(string text) => Scenario.Load(folder.Write("s.yaml", text), Demo);
}
