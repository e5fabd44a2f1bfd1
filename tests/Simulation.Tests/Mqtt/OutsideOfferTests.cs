using System.Text;
using System.Text.Json.Nodes;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Reports;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Mqtt;

/// <summary>An offer's JSON from a stranger, in each of its forms.</summary>
public sealed class OutsideOfferTests
{
    private const string Pieces = """
        "pieces": {"p": [[0, 0, 0, 1], [1, 0, 0, 1]], "q": [[0, 1, 0, 1]], "v": [0.95, 1.05],
                   "limits": [[[2, 0, 0, 1], [0, 0, 0, -0.5]]],
                   "base_cost": 30, "costs": [[[1, 0, 0, 30]]], "inside": [0, 0, 0]},
        "ladder": {"ratios": [0.98, 1, 1.02], "resting": 1, "inner_v": [0.95, 1.05], "v": [0.96, 1.04]}, "note": "fine"
        """;

    private static readonly string Whole = $"{Line.Offer[..^1]}, {Pieces}}}";

    [Theory]
    [InlineData(OfferMethod.Economic, "town"), InlineData(OfferMethod.Safe, "town"), InlineData(OfferMethod.Polygon, "town")]
    [InlineData(OfferMethod.Economic, "passive"), InlineData(OfferMethod.Safe, "passive"),
        InlineData(OfferMethod.Economic, "tapped")]
    internal void What_FlexSim_writes_comes_back_to_the_bit(OfferMethod method, string kind)
    {
        Override[] sets = kind == "town" ? [] :
            [Override.Parse("--set", kind == "passive"
                ? "units=[]"
                : "tap_changers=[{name: t, branch: 1, step_percent: 1, positions: [-2, 2]}]")];
        var feeder = DsoFile.Load(Repository.File("scenarios/demo/town.yaml"), [], overrides: sets).Feeder;
        var offer = OfferMaker.Make(feeder, new OfferSettings { Method = method }, 1, 1, default).Offer!;

        var read = Read(Encoding.UTF8.GetString(Payload.Write(json => OfferJson.Write(json, offer))));

        Assert.Null(read.Cause);
        Assert.Equal(offer.ToData(), read.Offer);
    }

    [Theory]
    [InlineData(false, "30", "NaN", "not JSON")]
    [InlineData(false, "30", "1e999", "'offer.cost.terms' holds something else where a finite number belongs")]
    [InlineData(false, "30", "1e13", "outside -1E+12 to 1E+12")]
    [InlineData(false, "[1, 0, 0,", "[17, 0, 0,", "holds 17, outside 0 to 16")]
    [InlineData(false, "[1, 0, 0,", "[0.5, 0, 0,", "a fraction")]
    [InlineData(false, "[2, 1,", "[-2, 1,", "a min above its max")]
    [InlineData(false, "[1, 1, 1]", "[1, 0, 1]", "must be positive")]
    [InlineData(false, "[1, 1, 1]", "[1e-6, 1, 1]", "reaches further")]
    [InlineData(false, "\"center\"", "\"centre\"", "has no 'center'")]
    [InlineData(false, "[]", "[[2, 0, 0, 1], [0, 0, 0, 1]]", "holds no point")]
    [InlineData(false, "[]", "[], \"cuts\": [[3, -1, 0, 0]]", "holds no point")]
    [InlineData(false, "[]", "[], \"equalities\": [[[0, 1, 0, 1], [0, 0, 0, 5]]]", "holds no point")]
    [InlineData(true, "[[[2, 0, 0, 1]", "[[[3, 2, 0, 1]", "a degree above 4")]
    [InlineData(true, "-0.5", "0.5", "not an offered point")]
    [InlineData(true, "[[0, 1, 0, 1]]", "[[0, 2, 0, 1]]", "linear in it")]
    [InlineData(true, "[[0, 1, 0, 1]]", "[[0, 1, 0, -1]]", "rise with their own y")]
    [InlineData(true, "\"resting\": 1", "\"resting\": 3", "outside 0 to 2")]
    [InlineData(true, "[0.96, 1.04]", "[1.2, 1.3]", "holds no point")]
    [InlineData(true, "0.98", "0", "outside 0.5 to 2")]
    public void What_is_unsound_is_refused_with_its_reason(bool pieces, string from, string to, string reason) =>
        Assert.Contains(reason, Read((pieces ? Whole : Line.Offer).Replace(from, to)).Cause);

    [Theory]
    [InlineData(10_001, "10000 is the most"), InlineData(30_000, "more than 256 kB")]
    public void What_is_too_large_is_refused(int terms, string reason) =>
        Assert.Contains(
            reason, Read(Line.Offer.Replace("[]", $"[{string.Join(',', Enumerable.Repeat("[0,0,0,0]", terms))}]")).Cause);

    [Fact]
    public void A_region_that_misses_the_middle_of_its_box_is_taken() =>
        Assert.NotNull(Read(Line.Offer.Replace("[]", "[], \"cuts\": [[1.9, -1, 0, 0]]")).Offer);

    [Fact]
    public void Whatever_is_taken_can_be_stored_priced_printed_and_drawn()
    {
        string[] values =
            ["0", "-1", "1", "2", "4", "16", "0.5", "1e-300", "1e-11", "1e6", "-1e12", "null", "[]", "{}", "\"\\ud800\"", "[[]]"];
        var (random, taken) = (new Random(18), 0);
        for (var trial = 0; trial < 400; trial++)
        {
            var json = JsonNode.Parse(trial % 4 == 0 ? Line.Offer : Whole)!;
            var nodes = Below(json).ToList();
            nodes[random.Next(nodes.Count)].ReplaceWith("?");
            if (Read(json.ToJsonString().Replace("\"?\"", values[random.Next(values.Length)])).Offer?.ToModel() is { } offer)
            {
                taken++;
                Assert.True(double.IsFinite(offer.CostPerHour(offer.Max)));
                Assert.NotEmpty(new OfferPacker().Pack(offer));
                Assert.NotEmpty(Payload.Write(writer => OfferJson.Write(writer, offer)));
            }
        }

        Assert.InRange(taken, 50, 350);

        static IEnumerable<JsonNode> Below(JsonNode node) =>
            ((node as JsonObject)?.Select(pair => pair.Value) ?? node as JsonArray ?? [])
                .SelectMany(part => Below(part!).Append(part!));
    }

    private static OutsideOffer Read(string offer) =>
        OutsideFormat.ReadOffer(Encoding.UTF8.GetBytes($"{{\"offer\": {offer}}}"), default);
}
