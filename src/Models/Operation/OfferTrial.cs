using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Operation;

/// <summary>Tries a stranger's offer alone, so that an empty one fails its own DSO and not the clearing of all.</summary>
internal static class OfferTrial
{
    /// <summary>Where none of the obvious points is offered, it clears the offer against a grid that takes anything.</summary>
    public static bool HoldsAPoint(Offer offer, CancellationToken cancellation)
    {
        var middle = offer.Shape?.Frame.ToX(offer.Shape.Inside) ?? 0.5 * (offer.Min + offer.Max);
        if (offer.Contains(middle, Clearing.Tolerance) || offer.Contains(offer.Center, Clearing.Tolerance))
        {
            return true;
        }

        var bus = new Bus(1, BusType.Reference) { VoltagePu = middle.V, MinVoltagePu = 0, MaxVoltagePu = 2 };
        var upstream = new Generator("upstream", bus.Number)
        {
            MinPMw = double.NegativeInfinity,
            MaxPMw = double.PositiveInfinity,
            MinQMvar = double.NegativeInfinity,
            MaxQMvar = double.PositiveInfinity,
        };
        var baseMva = Math.Max(1, Math.Max(offer.Scale.P, offer.Scale.Q));
        return Clearing.Solve(new Grid(baseMva, [bus], [], [upstream]), [new PlacedOffer("", bus.Number, offer)], cancellation)
            .Failure is null;
    }
}
