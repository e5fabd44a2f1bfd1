using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Variants;

namespace FlexSim.Simulation.Tests.Scenarios;

public sealed class OverrideTests : IDisposable
{
    private const string Top = """
        name: top
        time: {periods: 2}
        scheme: admm
        tso: {case: transmission.m, generators: [{bus: 4, availability: 0.5}]}
        dsos:
          - {name: a, pcc_bus: 2, file: dso.yaml}
          - {name: St. Mary, pcc_bus: 3, file: dso.yaml, load: 0.7, profiles: {sun: [1, 0]}}
        """;

    private const string Dso = """
        case: town.m
        load: 0.9
        profiles: {sun: [0.5, 1], wind: {values: [1, 0.2]}}
        units:
          - {name: pv, bus: 5, shape: pv, rating_mw: 2, availability: sun}
          - {name: mill, bus: 4, shape: wind, rating_mw: 1, availability: wind}
          - {name: store, bus: 6, shape: circle, rating_mw: 1, cost: [1, 40, 0], storage: {capacity_mwh: 4}}
        """;

    private static readonly string[] Demo = [Repository.File("scenarios/demo")];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("seed=5", "name: top", "name: top\nseed: 5")]
    [InlineData("scheme.max_rounds=9", "scheme: admm", "scheme: {name: admm, max_rounds: 9}")]
    [InlineData("network.latency=5ms", "name: top", "name: top\nnetwork: {latency: 5ms}")]
    [InlineData("tso.generators.0.availability=0.2", "availability: 0.5", "availability: 0.2")]
    [InlineData("tso.generators.gen1.cost=[0, 9, 0]", "0.5}]", "0.5}, {name: gen1, cost: [0, 9, 0]}]")]
    [InlineData("dsos.a.load=0.1", "name: a,", "name: a, load: 0.1,")]
    [InlineData("dsos.St. Mary.load=0.1", "load: 0.7", "load: 0.1")]
    [InlineData("dsos.\"St. Mary\".load=null", "load: 0.7", "load: 1")]
    [InlineData("dsos.St. Mary.profiles.sun.1=0.3", "[1, 0]", "[1, 0.3]")]
    [InlineData("dsos.a=null", "  - {name: a, pcc_bus: 2, file: dso.yaml}\n", "")]
    [InlineData("dsos.*.profiles.wind.scale=0.5", "0.2]}", "0.2], scale: 0.5}")]
    [InlineData("dsos.*.units.store.cost[1]=-7", "[1, 40, 0]", "[1, -7, 0]")]
    [InlineData("dsos.*.units.*.storage.capacity_mwh=8", "capacity_mwh: 4", "capacity_mwh: 8")]
    [InlineData("dsos.*.units.pv={bus: 5, shape: box, rating_mw: 3}", "pv, rating_mw: 2, availability: sun", "box, rating_mw: 3")]
    [InlineData("dsos.*.units.x={bus: 2, polygon: [[1, 0]]}", "4}}", "4}}\n  - {name: x, bus: 2, polygon: [[1, 0]]}")]
    [InlineData("dsos.*.offer.degree=4", "load: 0.9", "load: 0.9\noffer: {degree: 4}")]
    [InlineData("dsos.a.load=0.1|dsos.a.file=dso.yaml", "name: a,", "name: a, load: 0.1,")]
    [InlineData("dsos.a.load=late|dsos.a.profiles.late=[0, 1]", "name: a,", "name: a, load: [0, 1],")]
    public void An_override_gives_what_the_same_edit_of_the_files_gives(string sets, string before, string after)
    {
        var (plain, set) = (Variant.DigestOf(Load("")), Variant.DigestOf(Load(sets)));

        Assert.Equal(Variant.DigestOf(Load("", text => text.Replace(before, after))), set);
        Assert.NotEqual(plain, set);
    }

    [Theory]
    [InlineData("sede=5", "Did you mean 'seed'?")]
    [InlineData("sede=null", "Did you mean 'seed'?")]
    [InlineData("dsos.St. Marx.load=1", "The choices are a, St. Mary.")]
    [InlineData("dsos.a.unitz.store.bus=1", "Did you mean 'units'?")]
    [InlineData("dsos.a.units.stor.storage.capacity_mwh=8", "There is no 'stor' in dsos.a.units. Did you mean 'store'?")]
    [InlineData("dsos.*.units.stor.rating_mw=8", "Did you mean 'store'?")]
    [InlineData("dsos.a.units.stor=null", "Did you mean 'store'?")]
    [InlineData("dsos.a.units.0.bus=2", "The choices are pv, mill, store.")]
    [InlineData("dsos.a.units.store.storage.capacity=8", "Did you mean 'capacity_mwh'?")]
    [InlineData("dsos.a.units.store.cost.3=1", "There is no '3'")]
    [InlineData("dsos.a.profiles.sunn=[1, 1]", "Did you mean 'sun'?")]
    [InlineData("dsos.a.load.scale=2", "set dsos.a.load as a whole")]
    [InlineData("dsos.a.units.store.rating_mw=1,5", "decimal point")]
    [InlineData("dsos.a.file=lost.yaml", "the current folder")]
    [InlineData("tso.generators.gen9.availability=1", "The case has no generator 'gen9'.")]
    [InlineData("dsos.a.load=[1, 2", "is not a YAML value")]
    [InlineData("seed=", "The value is empty.")]
    public void A_wrong_override_is_one_error_that_names_it(string set, string message)
    {
        var error = Assert.Single(Assert.Throws<InputException>(() => Load(set)).Errors).ToString();

        Assert.StartsWith($"--set {set.Split('=')[0]}: ", error);
        Assert.Contains(message, error);
    }

    [Fact]
    public void A_default_that_a_DSO_replaces_is_warned_of()
    {
        var scenario = Load("offer.degree=4", text => text.Replace("load: 0.9", "offer: {degree: 6}"));

        Assert.Contains(scenario.Warnings, warning => warning.Remedy.Contains("dsos.*.offer.degree"));
    }

    [Fact]
    public void In_a_DSOs_file_paths_start_at_its_keys_and_a_what_if_takes_only_the_TSOs()
    {
        Load("");
        Dictionary<string, int> buses = new() { ["a"] = 2, ["St. Mary"] = 3 };
        TsoFile Tso(string set) => TsoFile.Load(folder["s.yaml"], Demo, Timeline.Default, buses, Parse(set));

        var dso = DsoFile.Load(folder["dso.yaml"], Demo, overrides: Parse("units.store.storage.capacity_mwh=9"));

        Assert.Equal(9, dso.Plan.Units[2].Storage!.CapacityMwh);
        Assert.Equal(5, Tso("dsos.a.pcc_bus=5").PccBuses["a"]);
        Assert.Equal([1, 1], Tso("tso={price: 50}").PccBuses.Values);
        Assert.Contains("do not change", Assert.Throws<InputException>(() => Tso("dsos.a.load=2")).Message);
    }

    [Fact]
    public void Values_are_parted_at_commas_outside_brackets_and_quotes() => Assert.Equal(
        ["-1", "[0, [1, 2]]", "{a: 'x]', b: 2}", "\"p, q\"", "it's", "Bob's"],
        Override.Parse("--vary", "k=-1, [0, [1, 2]],{a: 'x]', b: 2},\"p, q\",it's,Bob's").Alternatives().Select(x => x.Value));

    [Fact]
    public void Any_override_changes_the_inputs_or_is_an_input_error()
    {
        string[] starts = ["", "dsos.a.", "dsos.*.units.", "dsos.a.units.store."], values = ["0.37", "[0.37]", "{x: 0.37}", "*"];
        string[] steps =
            ["dsos", "a", "*", "units", "store", "storage", "cost", "1", "profiles", "sun", "tso", "load", "x", "name"];
        var (random, plain) = (new Random(1), Variant.DigestOf(Load("")));
        var sets = Enumerable.Range(0, 200).Select(k =>
            $"{starts[k % 4]}{string.Join('.', random.GetItems(steps, 1 + k % 3))}={values[random.Next(4)]}");

        Assert.All(sets, set =>
        {
            var fault = Record.Exception(() => Assert.NotEqual(plain, Variant.DigestOf(Load(set))));
            Assert.True(fault is null or InputException, fault?.ToString());
        });
    }

    private static List<Override> Parse(string sets) =>
        [.. sets.Split('|', StringSplitOptions.RemoveEmptyEntries).Select(set => Override.Parse("--set", set))];

    private Scenario Load(string sets, Func<string, string>? edit = null)
    {
        folder.Write("dso.yaml", edit?.Invoke(Dso) ?? Dso);
        return ScenarioReader.Read(folder.Write("s.yaml", edit?.Invoke(Top) ?? Top), new Sources(Demo, Parse(sets)), null);
    }
}
