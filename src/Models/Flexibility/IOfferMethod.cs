using FlexSim.Models.Grids;

namespace FlexSim.Models.Flexibility;

/// <summary>A way to turn a feeder into an offer, for use in place of the built-in methods.</summary>
public interface IOfferMethod
{
    /// <summary>
    /// Makes one period's offer. It is called from several threads, and equal arguments must give an equal offer.
    /// </summary>
    /// <param name="feeder">The DSO's grid, loads and units in this period.</param>
    /// <param name="seed">The seed for any random choice.</param>
    /// <param name="cancellation">Signals that the offer is no longer wanted.</param>
    /// <returns>The offer, or null when the feeder has no feasible state.</returns>
    Offer? MakeOffer(Feeder feeder, int seed, CancellationToken cancellation);
}
