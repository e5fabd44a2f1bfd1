using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;
using Google.Protobuf;

namespace FlexSim.Actors.Protocol;

/// <summary>Offers and points to and from their wire form, without loss.</summary>
internal static class OfferMapping
{
    public static PointData ToData(this PccPoint point) => new() { PMw = point.P, QMvar = point.Q, VPu = point.V };

    public static PccPoint ToModel(this PointData point) => new(point.PMw, point.QMvar, point.VPu);

    public static OfferData ToData(this Offer offer)
    {
        var data = offer.Shape is { } shape ? new OfferData { Shape = ToData(shape) } : new OfferData
        {
            Region = ToData(offer.Region),
            Cuts = ToData(offer.Cuts),
            Equalities = { offer.Equalities.Select(equality => ToData(equality) ?? new PolynomialData()) },
            CostTerms = ToData(offer.CostTerms),
            CostPlanes = ToData(offer.CostPlanes),
        };
        data.Frame.Add(new[] { offer.Min, offer.Max, offer.Center, offer.Scale }.SelectMany(x => new[] { x.P, x.Q, x.V }));
        data.Note = offer.Note ?? "";
        data.Ladder = offer.Ladder?.ToData();
        return data;
    }

    public static Offer ToModel(this OfferData offer)
    {
        var frame = Points(offer.Frame);
        var box = new Offer(frame[0], frame[1], frame[2], frame[3])
        {
            Note = offer.Note == "" ? null : offer.Note,
            Ladder = offer.Ladder?.ToModel(),
        };
        return offer.Shape is { } shape ? box with { Shape = ToModel(shape) } : box with
        {
            Region = ToPolynomial(offer.Region),
            Cuts = ToPlanes(offer.Cuts),
            Equalities = [.. offer.Equalities.Select(ToPolynomial)],
            CostTerms = ToPolynomial(offer.CostTerms),
            CostPlanes = ToPlanes(offer.CostPlanes),
        };
    }

    private static ShapeData ToData(OfferShape shape) => new()
    {
        PMw = ToData(shape.Frame.P),
        QMvar = ToData(shape.Frame.Q),
        MinPu = shape.Frame.MinPu,
        MaxPu = shape.Frame.MaxPu,
        Limits = ByteString.CopyFrom(PiecePacking.Pack(shape.Limits)),
        Costs = ByteString.CopyFrom(PiecePacking.Pack(shape.Costs)),
        BaseCost = shape.BaseCost,
        Inside = Pack([shape.Inside.P, shape.Inside.Q, shape.Inside.V]),
    };

    private static OfferShape ToModel(ShapeData shape) => new(
        new OfferFrame(ToPolynomial(shape.PMw), ToPolynomial(shape.QMvar), shape.MinPu, shape.MaxPu),
        PiecePacking.Unpack(shape.Limits.ToByteArray()),
        shape.BaseCost,
        PiecePacking.Unpack(shape.Costs.ToByteArray()),
        Points(Unpack(shape.Inside)).FirstOrDefault());

    private static PccPoint[] Points(IEnumerable<double> numbers) =>
        [.. numbers.Chunk(3).Select(x => new PccPoint(x[0], x[1], x[2]))];

    private static PolynomialData? ToData(Polynomial polynomial) => polynomial.Terms.Count == 0 ? null : new()
    {
        Powers = ByteString.CopyFrom(
            [.. polynomial.Terms.SelectMany(term => new[] { (byte)term.I, (byte)term.J, (byte)term.K })]),
        Coefficients = Pack([.. polynomial.Terms.Select(term => term.Coefficient)]),
    };

    private static NumbersData? ToData(IReadOnlyList<Plane> planes) => planes.Count == 0
        ? null
        : Pack([.. planes.SelectMany(plane => new[] { plane.Constant, plane.Gradient.P, plane.Gradient.Q, plane.Gradient.V })]);

    private static Polynomial ToPolynomial(PolynomialData? data) => data is null
        ? Polynomial.Empty
        : new([.. Unpack(data.Coefficients).Select(
            (a, t) => new Term(data.Powers[3 * t], data.Powers[3 * t + 1], data.Powers[3 * t + 2], a))]);

    private static Plane[] ToPlanes(NumbersData? data) =>
        [.. Unpack(data).Chunk(4).Select(plane => new Plane(plane[0], new PccPoint(plane[1], plane[2], plane[3])))];

    private static NumbersData Pack(double[] numbers) => numbers.All(number => (float)number == number)
        ? new NumbersData { Singles = { numbers.Select(number => (float)number) } }
        : new NumbersData { Doubles = { numbers } };

    private static IEnumerable<double> Unpack(NumbersData? data) =>
        data is null ? [] : data.Singles.Select(number => (double)number).Concat(data.Doubles);
}
