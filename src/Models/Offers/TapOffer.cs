using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers;

/// <summary>
/// The offer of a feeder with tap changers. One region over the inner voltage gives the region of every position of the head's
/// taps, exactly and at no further OPF. Any other tap changer is held at one chosen position.
/// </summary>
internal static class TapOffer
{
    private const string Held = "Its offer holds for one position of a tap changer that does more than scale the PCC's voltage.";
    private const string OutOfReach = "Its region is empty: no tap position within reach holds the feeder's limits.";

    /// <param name="feeder">The feeder with its tap changers.</param>
    /// <param name="method">The method. The two baselines know no voltage, and so no ladder.</param>
    /// <param name="make">Makes the offer of a feeder whose taps are fixed.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static OfferResult Make(
        Feeder feeder, OfferMethod method, Func<Feeder, OfferResult> make, CancellationToken cancellation)
    {
        var search = new TapSearch(feeder, cancellation);
        var (layout, isBaseline) = (search.Layout, method is OfferMethod.Pq or OfferMethod.Polygon);
        var (shifts, head) = (search.ForOffer(withLadder: !isBaseline), isBaseline ? null : layout.Head);
        var made = make(head is null ? layout.At(shifts) : layout.Stretched(shifts));
        if (made.Offer is not { } offer)
        {
            return made;
        }

        if (!isBaseline && layout.Groups.Length > (head is null ? 0 : 1))
        {
            offer = offer with { Note = $"{Held} {offer.Note}".TrimEnd() };
        }

        if (head is null)
        {
            return made with { Offer = offer };
        }

        return OfferLadder.Raise(offer, head.Ratios, -head.Group.Least, (head.MinPu, head.MaxPu)) is { } raised
            ? made with { Offer = raised, Samples = Within(made.Samples, raised, raised.Center.V / offer.Center.V) }
            : made with { Offer = null, Failure = OutOfReach };
    }

    /// <summary>
    /// Each whole position that an offer speaks for: the feeder with its taps fixed there, and what is offered of it.
    /// </summary>
    public static List<(Feeder Feeder, Offer Offer)> Parts(Feeder feeder, Offer offer, CancellationToken cancellation)
    {
        var search = new TapSearch(feeder, cancellation);
        var shifts = search.ForOffer(withLadder: offer.Ladder is not null);
        return offer.Ladder is { } ladder
            ? [.. ladder.Rungs.Select(k => (search.Layout.At([k - ladder.Resting, .. shifts[1..]]), ladder.Rung(offer, k)))]
            : [(search.Layout.At(shifts), offer)];
    }

    /// <summary>The samples as they lie on the rung that carries the ladder.</summary>
    private static OfferSamples Within(OfferSamples samples, Offer rung, double ratio)
    {
        var factor = new PccPoint(1, 1, ratio);
        return new OfferSamples(
            [.. samples.Bbps.Select(x => x * factor).Where(IsOnRung)],
            [.. samples.Fds.Select(x => x * factor).Where(IsOnRung)],
            [.. samples.Costs.Select(at => new CostSample(at.Point * factor, at.CostPerHour, at.Gradient / factor))
                .Where(at => IsOnRung(at.Point))]);

        bool IsOnRung(PccPoint x) => x.V >= rung.Ladder!.Outer.Min && x.V <= rung.Ladder.Outer.Max;
    }
}
