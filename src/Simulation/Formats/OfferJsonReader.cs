using System.Text.Json;
using FlexSim.Models.Flexibility;
using static System.FormattableString;

namespace FlexSim.Simulation.Formats;

/// <summary>Reads what <see cref="OfferJson"/> writes, from a stranger. Keys that it does not know are passed over.</summary>
internal sealed class OfferJsonReader
{
    public const int MostTerms = 10_000, MostPlanes = 1000, MostPieces = 200, MostEqualities = 3, MostRungs = 128;

    /// <summary>No PCC exchanges more MW or Mvar.</summary>
    public const double LargestMva = 1e6;

    private const double HighestPu = 2;

    /// <summary>
    /// How far the box may reach in z. With the bound on coefficients, every polynomial then stays finite on it.
    /// </summary>
    private const double Reach = 100;

    private const int PieceDegree = 4;

    private int terms, planes;

    private OfferJsonReader()
    {
    }

    /// <exception cref="FormatException">It is no offer, or past a limit; the message says where.</exception>
    public static Offer Read(JsonElement json) => new OfferJsonReader().Offer(new JsonPart(json, "offer"));

    private Offer Offer(JsonPart json)
    {
        var (box, region, cost) = (json["box"], json.Find("region"), json.Find("cost"));
        var offer = new Offer(State(box["min"]), State(box["max"]), State(json["center"]), Point(json["scale"], LargestMva));
        for (var axis = 0; axis < 3; axis++)
        {
            box.Require(offer.Min[axis] <= offer.Max[axis], "has a min above its max");
            json["scale"].Require(offer.Scale[axis] >= 1 / Magnitude.Largest, "must be positive");
            box.Require(
                Math.Max(Math.Abs(offer.Normalize(offer.Min)[axis]), Math.Abs(offer.Normalize(offer.Max)[axis])) <= Reach,
                Invariant($"reaches further than {Reach} times the scale from the center"));
        }

        var plain = offer with
        {
            Region = Polynomial(region?.Find("terms")),
            Cuts = Planes(region?.Find("cuts")),
            Equalities = [.. region?.Find("equalities")?.List(MostEqualities).Select(one => Polynomial(one)) ?? []],
            CostTerms = Polynomial(cost?.Find("terms")),
            CostPlanes = Planes(cost?.Find("planes")),
        };

        // Beside pieces, the other keys are only a part of them for programs that know none.
        return (json.Find("pieces") is { } pieces ? offer with { Shape = Shape(pieces) } : plain) with
        {
            Ladder = json.Find("ladder") is { } ladder ? Ladder(ladder) : null,
            Note = json.Find("note")?.Text(),
        };
    }

    private OfferShape Shape(JsonPart json)
    {
        var (minPu, maxPu) = Voltages(json["v"]);
        var frame = new OfferFrame(Polynomial(json.Find("p"), LargestMva), Polynomial(json.Find("q"), LargestMva), minPu, maxPu);
        for (var axis = 0; axis < 2; axis++)
        {
            var (own, other) = (axis, 1 - axis);
            json.Require(
                frame.Scale[own] is 0 or >= 1 / Magnitude.Largest && frame[own].Terms.All(term => Power(term, own) == 0
                    ? Power(term, other) == 0 || (frame.Leading == other && frame.Scale[other] > 0)
                    : term.I + term.J + term.K == 1),
                "needs a p and a q that each rise with their own y and are linear in it, and only one may depend on the other's");
        }

        var shape = new OfferShape(
            frame, Pieces(json.Find("limits")), json["base_cost"].Number(), Pieces(json.Find("costs")), Point(json["inside"], 1));
        json["inside"].Require(shape.Excess(shape.Inside) <= 1e-3, "is not an offered point, so the offer may hold none");
        return shape;

        static int Power(Term term, int axis) => axis == 0 ? term.I : term.J;
    }

    private Polynomial[] Pieces(JsonPart? list) =>
    [
        .. (list?.List(MostPieces) ?? []).Select(item =>
        {
            var piece = Polynomial(item);
            item.Require(piece.Terms.All(term => term.I + term.J + term.K <= PieceDegree), $"has a degree above {PieceDegree}");
            return piece;
        }),
    ];

    private static OfferLadder Ladder(JsonPart json)
    {
        double[] ratios = [.. json["ratios"].List(MostRungs).Select(ratio => ratio.Number(0.5, 2))];
        var ladder =
            new OfferLadder(ratios, json["resting"].Whole(ratios.Length - 1), Voltages(json["inner_v"]), Voltages(json["v"]));
        json.Require(ladder.Rungs.Any(), "has no ratio that leaves a voltage, so the offer holds no point");
        return ladder;
    }

    private Polynomial Polynomial(JsonPart? list, double largest = Magnitude.Largest)
    {
        var items = list?.List(MostTerms) ?? [];
        list?.Require((terms += items.Length) <= MostTerms, $"takes the offer past {MostTerms} terms");
        const int Degree = Models.Flexibility.Polynomial.MaxDegree;
        return new(Array.ConvertAll(items, item =>
        {
            var x = item.Tuple(4);
            return new Term(x[0].Whole(Degree), x[1].Whole(Degree), x[2].Whole(Degree), x[3].Number(-largest, largest));
        }));
    }

    private Plane[] Planes(JsonPart? list)
    {
        var items = list?.List(MostPlanes) ?? [];
        list?.Require((planes += items.Length) <= MostPlanes, $"takes the offer past {MostPlanes} planes");
        return [.. items.Select(item => item.Tuple(4))
            .Select(x => new Plane(x[0].Number(), new PccPoint(x[1].Number(), x[2].Number(), x[3].Number())))];
    }

    private static PccPoint Point(JsonPart json, double largest)
    {
        var x = Array.ConvertAll(json.Tuple(3), item => item.Number(-largest, largest));
        return new PccPoint(x[0], x[1], x[2]);
    }

    private static PccPoint State(JsonPart json) => Point(json, LargestMva) with { V = json.Tuple(3)[2].Number(0, HighestPu) };

    public static (double Min, double Max) Voltages(JsonPart json)
    {
        var (minPu, maxPu) = (json.Tuple(2)[0].Number(0, HighestPu), json.Tuple(2)[1].Number(0, HighestPu));
        json.Require(minPu <= maxPu, "must give the lower voltage first");
        return (minPu, maxPu);
    }
}
