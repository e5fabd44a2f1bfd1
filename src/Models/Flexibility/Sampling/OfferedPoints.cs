using FlexSim.Models.Flexibility.Fitting;

namespace FlexSim.Models.Flexibility.Sampling;

/// <summary>Draws states of the PCC from an offer, using nothing but the offer.</summary>
internal sealed class OfferedPoints
{
    private const int MostDraws = 200_000;

    private readonly Offer offer;
    private readonly Monomials basis;
    private readonly double[] coefficients;
    private readonly PccPoint low, high;

    public OfferedPoints(Offer offer)
    {
        this.offer = offer;
        basis = new Monomials(offer.Region.Terms.Select(term => term.I + term.J + term.K).DefaultIfEmpty().Max(), Monomials.AllAxes);
        coefficients = new double[basis.Count];
        foreach (var term in offer.Region.Terms)
        {
            coefficients[basis.IndexOf((term.I, term.J, term.K))] += term.Coefficient;
        }

        var width = offer.Max - offer.Min;
        FreeAxes = offer.Equalities.Aggregate(
            new PccPoint(Math.Sign(width.P), Math.Sign(width.Q), Math.Sign(width.V)), (axes, equality) => axes.With(DependentAxis(equality), 0));
        (low, high) = (offer.Normalize(offer.Min) * FreeAxes, offer.Normalize(offer.Max) * FreeAxes);
    }

    /// <summary>1 on each axis that has a width and does not follow from the others.</summary>
    public PccPoint FreeAxes { get; }

    /// <summary>Points spread over the offered set, as many on its surface as inside. Fewer when it is all but empty.</summary>
    public PccPoint[] Draw(int count, Random random)
    {
        var inside = Inside(Math.Min(count, 4000) + 1, random);
        if (inside.Count < 2 || FreeAxes == default)
        {
            return [.. inside.Take(Math.Min(count, 1)).Select(Lift)];
        }

        // The difference of two points inside gives directions that suit even a thin wedge.
        var chords = Enumerable.Range(0, count).Select(k => (From: inside[k % inside.Count], Away: inside[(k + 1 + random.Next(inside.Count - 1)) % inside.Count]))
            .Select(pair => (pair.From, Step: ToBox(pair.From, pair.From - pair.Away))).ToArray();
        double[] reached = new double[count], missed = [.. Enumerable.Repeat(1.0, count)];
        for (var halving = 0; halving < 18; halving++)
        {
            var offered = Offered([.. chords.Select((chord, k) => chord.From + (reached[k] + missed[k]) / 2 * chord.Step)]);
            for (var k = 0; k < count; k++)
            {
                (offered[k] ? reached : missed)[k] = (reached[k] + missed[k]) / 2;
            }
        }

        return [.. chords.Select((chord, k) => Lift(chord.From + (k % 2 == 0 ? reached[k] : 0) * chord.Step))];
    }

    /// <summary>The state whose free axes are at z.</summary>
    public PccPoint Lift(PccPoint z)
    {
        z *= FreeAxes;
        return offer.Center + offer.Scale * offer.Equalities.Aggregate(z, (lifted, equality) => lifted.With(DependentAxis(equality), -equality.At(z)));
    }

    /// <summary>An equality of ours reads z_axis − h(free axes), and that first term names the axis.</summary>
    private static int DependentAxis(Polynomial equality) => equality.Terms[0].I == 1 ? 0 : 1;

    private List<PccPoint> Inside(int count, Random random)
    {
        List<PccPoint> inside = [];
        for (var drawn = 0; inside.Count < count && drawn < MostDraws; drawn += 2 * count + 200)
        {
            PccPoint[] draws = [.. Designs.LatinHypercube(2 * count + 200, random).Select(u => 0.5 * (low + high) + 0.5 * (high - low) * u)];
            var offered = Offered(draws);
            inside.AddRange(draws.Where((_, k) => offered[k]));
        }

        return inside;
    }

    private bool[] Offered(PccPoint[] points)
    {
        var values = basis.Evaluate(coefficients, new PointColumns(points));
        var offered = new bool[points.Length];
        for (var k = 0; k < points.Length; k++)
        {
            offered[k] = values[k] <= 0;
            for (var cut = 0; offered[k] && cut < offer.Cuts.Count; cut++)
            {
                offered[k] = offer.Cuts[cut].At(points[k]) <= 0;
            }
        }

        return offered;
    }

    private PccPoint ToBox(PccPoint from, PccPoint direction) => Enumerable.Range(0, 3).Where(axis => direction[axis] != 0)
        .Select(axis => ((direction[axis] > 0 ? high : low)[axis] - from[axis]) / direction[axis]).DefaultIfEmpty().Min() * direction;
}
