using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Fitting;

/// <summary>A fitted region, without a cost model yet, and the boundary points behind it.</summary>
internal sealed record FittedRegion(Offer Offer, IReadOnlyList<PccPoint> Bbps, IReadOnlyList<PccPoint> Fds);
