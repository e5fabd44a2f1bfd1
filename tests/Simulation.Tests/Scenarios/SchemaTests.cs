using System.Text.Json;
using System.Text.Json.Nodes;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Simulation.Scenarios.Yaml;
using Json.Schema;

namespace FlexSim.Simulation.Tests.Scenarios;

/// <summary>The JSON Schema that editors use agrees with the reader.</summary>
public sealed class SchemaTests : IDisposable
{
    private static readonly string Text = File.ReadAllText(Repository.File("schema/scenario.schema.json"));
    private static readonly JsonSchema ForScenario = JsonSchema.FromText(Text);

    /// <summary>The DSO's schema with the definitions that it refers to copied in, so that no file has to be fetched.</summary>
    private static readonly JsonSchema ForDso = JsonSchema.FromText(
        File.ReadAllText(Repository.File("schema/dso.schema.json")).Replace("scenario.schema.json#", "#").TrimEnd().TrimEnd('}')
        + $", \"definitions\": {At("definitions").ToJsonString()} }}");

    private readonly TempFolder folder = new();

    public static TheoryData<string, string[]> Maps => new()
    {
        { "", Keys.Scenario },
        { "definitions/time", Keys.Time },
        { "definitions/network", Keys.Network },
        { "definitions/outlook", Keys.Outlook },
        { "definitions/offer", Keys.Offer },
        { "definitions/tso", Keys.Tso },
        { "definitions/tso/properties/outages/items", Keys.TsoOutage },
        { "definitions/generator", Keys.Generator },
        { "definitions/dso", Keys.Dso },
        { "definitions/dso/properties/outages/items", Keys.DsoOutage },
        { "definitions/dsoEntry", Keys.DsoEntry },
        { "definitions/tapChanger", Keys.TapChanger },
        { "definitions/unit", Keys.Unit },
        { "definitions/storage", Keys.Storage },
        { "definitions/profile", Keys.Profile },
        { "definitions/forecastErrors", Keys.ForecastErrors },
    };

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Maps))]
    public void Each_map_has_the_keys_of_the_reader(string place, string[] keys)
    {
        Assert.Equal(keys, At(place)["properties"]!.AsObject().Select(property => property.Key));
        Assert.False(At(place)["additionalProperties"]!.GetValue<bool>());
    }

    [Fact]
    public void Each_choice_has_the_words_of_the_reader()
    {
        Assert.Equal(Values.Choices<Shape>(), Words("unit", "shape"));
        Assert.Equal(Values.Choices<OfferMethod>(), Words("offer", "method"));
        Assert.Equal(Values.Choices<SolverKind>(), Words("offer", "solver"));
        Assert.Equal(Values.Choices<CostModelKind>(), Words("offer", "cost_model"));
        Assert.Equal(Values.Choices<StampSide>(), Words("profile", "stamps"));
        Assert.Equal(Values.Choices<DateOrder>(), Words("profile", "dates"));
        Assert.Equal(Values.Choices<DecimalMark>(), Words("profile", "decimal"));

        static IEnumerable<string> Words(string map, string key) =>
            At($"definitions/{map}/properties/{key}/enum").AsArray().GetValues<string>();
    }

    [Fact]
    public void Each_scheme_has_the_settings_of_the_reader()
    {
        Assert.Equal(
            SchemeCatalog.Kinds.Select(kind => kind.Name),
            At("properties/scheme/oneOf")[0]!["enum"]!.AsArray().GetValues<string>());
        foreach (var kind in SchemeCatalog.Kinds)
        {
            Each_map_has_the_keys_of_the_reader($"definitions/{kind.Name}", Keys.Scheme(kind));
            Assert.All(kind.Settings, setting => Assert.Equal(
                [setting.Default, setting.Least, setting.Most],
                ((string[])["default", "minimum", "maximum"])
                    .Select(key => At($"definitions/{kind.Name}/properties/{setting.Key}/{key}").GetValue<double>())));
        }
    }

    [Fact]
    public void Shipped_and_generated_files_are_valid()
    {
        StarterScenario.Write(folder.Path, 2, 4);
        folder.Write("full.yaml", ScenarioTests.Full);
        var paths = new[] { Repository.File("scenarios"), folder.Path }.SelectMany(
            root => Directory.GetFiles(root, "*.yaml", SearchOption.AllDirectories));

        Assert.All(paths, path => Assert.True(IsValid(path), path));
    }

    [Theory]
    [InlineData("seed: 7", "sede: 7")]
    [InlineData("seed: 7", "scheme: auction")]
    [InlineData("seed: 7", "scheme: {name: single-round, penalty: 1}")]
    [InlineData("seed: 7", "network: {latency: 50}")]
    [InlineData("seed: 7", "network: {latency: -5ms}")]
    [InlineData("seed: 7", "network: {loss: 1}")]
    [InlineData("seed: 7", "network: {kbit_per_s: 0}")]
    [InlineData("periods: 3", "periods: 0")]
    [InlineData("step: 1h", "step: 15")]
    [InlineData("fds: 50", "degree: 11")]
    [InlineData("pcc_bus: 2", "pcc: 1")]
    [InlineData("load: 0.5", "price: 50")]
    [InlineData("load: 0.5", "voltage_pu: 1.02")]
    [InlineData("case: transmission.m", "price: 50")]
    [InlineData("pcc_voltage: 1.02", "pcc_voltage: [95, 105]")]
    [InlineData("[0, price, 0]", "[price, 0]")]
    [InlineData("shape: pv, rating_mw: 2", "shape: pv")]
    [InlineData("shape: pv,", "shape: pv, polygon: [[0, 0]],")]
    [InlineData("capacity_mwh: 4", "capacity_mwh: 4, efficiency: 95")]
    [InlineData("unit: store, periods: 1", "periods: 1")]
    [InlineData("silent: 1-2", "silent: often")]
    [InlineData("values: [2, 4], ", "")]
    public void Both_refuse_the_same_mistakes(string right, string wrong)
    {
        var path = folder.Write("s.yaml", ScenarioTests.Full.Replace(right, wrong));

        Assert.False(IsValid(path));
        Assert.Throws<InputException>(() => Scenario.Load(path, [Repository.File("scenarios/demo")]));
    }

    private static JsonNode At(string place) =>
        place.Split('/', StringSplitOptions.RemoveEmptyEntries).Aggregate(JsonNode.Parse(Text)!, (node, key) => node[key]!);

    private static bool IsValid(string path) => (DsoFile.IsScenario(path) ? ForScenario : ForDso)
        .Evaluate(JsonSerializer.SerializeToElement(AsJson(YamlFile.Read(path, new Problems())))).IsValid;

    private static object? AsJson(Node node) =>
        node.Entries is { } entries ? entries.ToDictionary(entry => entry.Key.Text!, entry => AsJson(entry.Value))
        : node.Items is { } items ? items.Select(AsJson).ToList()
        : Values.IsNumber(node, out var number) ? number
        : bool.TryParse(node.Text, out var flag) ? flag : node.Text;
}
