using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers;

/// <summary>An offer with the private work behind it, or the reason why there is none.</summary>
/// <param name="Offer">Null when the region is empty or could not be sampled.</param>
/// <param name="Failure">Why there is no offer. It names nothing inside the feeder, so others may see it.</param>
/// <param name="Statistics">What the offer cost to make.</param>
/// <param name="Samples">The points that it was fitted to.</param>
internal sealed record OfferResult(Offer? Offer, string? Failure, OfferStatistics Statistics, OfferSamples Samples);

/// <param name="Solves">Every OPF attempted, infeasible draws included.</param>
/// <param name="FallbackSolves">Those that the fast solver handed to IPOPT.</param>
/// <param name="SamplingSeconds">The wall time of those solves.</param>
/// <param name="FitSeconds">The rest of the wall time.</param>
internal sealed record OfferStatistics(int Solves, int FallbackSolves, double SamplingSeconds, double FitSeconds);
