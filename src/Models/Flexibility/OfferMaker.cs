using FlexSim.Models.Grids;

namespace FlexSim.Models.Flexibility;

/// <summary>Makes offers. The result depends on the feeder, the settings and the seed alone, never on the threads.</summary>
internal static class OfferMaker
{
    public static OfferResult Make(Feeder feeder, OfferSettings settings, int seed, int threads, CancellationToken cancellation) =>
        throw new NotImplementedException();

    /// <summary>Fits the cost model of an offer anew, for a feeder that differs from the offer's own in unit costs only.</summary>
    public static Offer RefitCost(Offer offer, Feeder feeder, OfferSettings settings, int seed, CancellationToken cancellation) =>
        throw new NotImplementedException();
}
