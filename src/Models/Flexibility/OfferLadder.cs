namespace FlexSim.Models.Flexibility;

/// <summary>
/// Makes one offer stand for every position of a tap changer. Each <i>rung</i> is the same region and cost with its voltages
/// multiplied by a ratio and cut to the PCC's limits, and the offered set is the union of the rungs.
/// </summary>
/// <param name="Ratios">By rung, in the order of the positions. The offer that carries the ladder is the one with 1.</param>
/// <param name="Resting">The rung for which the tap changer need not move.</param>
/// <param name="Inner">The range of v at a ratio of 1, before the cut.</param>
/// <param name="Outer">The PCC's limits.</param>
internal sealed record OfferLadder(
    IReadOnlyList<double> Ratios, int Resting, (double Min, double Max) Inner, (double Min, double Max) Outer)
{
    /// <summary>
    /// Puts an offer over the inner voltage on a ladder; null if no rung has room. The result is the rung nearest to rest that
    /// holds the region's middle, so that a program which knows no ladders still reads a fair part of it.
    /// </summary>
    public static Offer? Raise(Offer inner, IReadOnlyList<double> ratios, int resting, (double Min, double Max) outer)
    {
        var ladder = new OfferLadder(ratios, resting, (inner.Min.V, inner.Max.V), outer);
        var middle = inner.Shape?.Frame.ToX(inner.Shape.Inside).V ?? inner.Center.V;
        var home = Enumerable.Range(0, ratios.Count).Where(ladder.HasRoom)
            .OrderBy(k => Math.Abs(ratios[k] * middle - Math.Clamp(ratios[k] * middle, outer.Min, outer.Max)))
            .ThenBy(k => Math.Abs(k - resting)).FirstOrDefault(-1);
        return home < 0 ? null : ladder.Rung(inner, home) with
        {
            Ladder = ladder with
            {
                Ratios = [.. ratios.Select(ratio => ratio / ratios[home])],
                Inner = (ratios[home] * inner.Min.V, ratios[home] * inner.Max.V),
            },
        };
    }

    /// <summary>The rungs that hold any voltage.</summary>
    public IEnumerable<int> Rungs => Enumerable.Range(0, Ratios.Count).Where(HasRoom);

    public bool HasRoom(int rung) => rung >= 0 && rung < Ratios.Count && Range(rung) is var (min, max) && min <= max;

    /// <summary>One rung as an offer of its own. Scaling v leaves z and y as they are, and with them every polynomial.</summary>
    public Offer Rung(Offer offer, int rung) => Scaled(offer, Ratios[rung], Range(rung));

    /// <summary>The offer over the inner voltage's whole range.</summary>
    public Offer Whole(Offer offer) => Scaled(offer, 1, Inner);

    /// <summary>The cheapest of the rungs that come nearest to holding a point.</summary>
    public Offer RungAt(Offer offer, PccPoint x)
    {
        Offer[] rungs = [.. Rungs.Select(k => Rung(offer, k))];
        return ((double[])[2e-7, 1e-5, 1e-3, 0.1])
            .Select(tolerance => rungs.Where(rung => rung.Contains(x, tolerance)).MinBy(rung => rung.CostPerHour(x)))
            .FirstOrDefault(rung => rung is not null) ?? offer with { Ladder = null };
    }

    private static Offer Scaled(Offer offer, double ratio, (double Min, double Max) range) => offer with
    {
        Ladder = null,
        Min = offer.Min with { V = range.Min },
        Max = offer.Max with { V = range.Max },
        Center = offer.Center with { V = ratio * offer.Center.V },
        Scale = offer.Scale with { V = ratio * offer.Scale.V },
        Shape = offer.Shape is { Frame: var frame } shape
            ? shape with { Frame = new OfferFrame(frame.P, frame.Q, ratio * frame.MinPu, ratio * frame.MaxPu) }
            : null,
    };

    private (double Min, double Max) Range(int rung) =>
        (Math.Max(Outer.Min, Ratios[rung] * Inner.Min), Math.Min(Outer.Max, Ratios[rung] * Inner.Max));
}
