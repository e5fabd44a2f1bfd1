using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;

namespace FlexSim.Models.Offers.Economic;

/// <summary>Wraps fitted pieces as an offer, with its box and a point inside.</summary>
internal static class ShapedOffer
{
    /// <summary>The box is this share of its width wider than the surface points, which are not at every extreme.</summary>
    private const double Room = 2e-3;

    /// <summary>What the frame and the pieces may take of a message of 4 kB, and what a term of the frame takes.</summary>
    private const int MostBytes = 3700, BytesPerTerm = 7;

    public static Offer Of(OfferFrame frame, Piece[] limits, PiecewiseCost cost, List<PccPoint> surface)
    {
        var table = new PieceTable(limits.Concat(Wireframe.Walls));
        var mean = 1.0 / surface.Count * surface.Aggregate((a, b) => a + b);

        // The mean of a bent region may lie outside it, but some chord between its surface points does not.
        var inside = surface.Select((y, k) => 0.5 * (y + surface[(int)((k * 7919L + surface.Count / 2) % surface.Count)]))
            .Concat(surface.Select(y => 0.5 * (y + mean))).Prepend(mean).MinBy(table.Max);
        var box = Box.Around(surface.Select(frame.ToX));
        box = box.With(2, Snap(box.Min.V), Snap(box.Max.V));
        var room = (Room * box.Width + 1e-9 * new PccPoint(Math.Sign(box.Width.P), Math.Sign(box.Width.Q), 0)) with { V = 0 };
        box = new Box(box.Min - room, box.Max + room);
        Polynomial[] region = Polynomials(limits), costs = Polynomials(cost.Pieces);

        // Where the bytes run out, the cost gives up its last bits, which seldom hold more than a fit's own error.
        var bytes = MostBytes - BytesPerTerm * (frame.P.Terms.Count + frame.Q.Terms.Count) - PiecePacking.Pack(region).Length;
        for (var bits = PieceFit.CoefficientBits - 1; bits > 1 && PiecePacking.Pack(costs).Length > bytes; bits--)
        {
            costs = PiecePacking.Unpack(PiecePacking.Pack(costs, bits));
        }

        costs = costs is [{ Terms: [] }] ? [] : costs;
        return box.ToOffer() with { Shape = new OfferShape(frame, region, cost.BaseCost, costs, inside) };

        double Snap(double v) => v < frame.MinPu + 1e-10 ? frame.MinPu : v > frame.MaxPu - 1e-10 ? frame.MaxPu : v;

        static Polynomial[] Polynomials(IEnumerable<Piece> pieces) =>
            [.. pieces.Select(piece => Quartic.ToPolynomial(piece.Coefficients))];
    }
}
