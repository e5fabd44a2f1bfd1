using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Sampling;

/// <param name="Bbps">Boundary points found by projecting from outside.</param>
/// <param name="Fds">Boundary points found along rays, or the best points under drawn prices.</param>
/// <param name="Costs">Feasible points with their least cost.</param>
internal sealed record OfferSamples(IReadOnlyList<PccPoint> Bbps, IReadOnlyList<PccPoint> Fds, IReadOnlyList<CostSample> Costs)
{
    public static OfferSamples None { get; } = new([], [], []);
}

/// <summary>What a method made, with the points that it was fitted to.</summary>
internal sealed record SampledOffer(Offer Offer, OfferSamples Samples);
