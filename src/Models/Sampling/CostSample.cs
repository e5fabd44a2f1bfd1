using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Sampling;

/// <param name="Point">A feasible state of the PCC.</param>
/// <param name="CostPerHour">The least unit cost there.</param>
/// <param name="Gradient">The slope of that cost, per MW, Mvar and pu.</param>
internal readonly record struct CostSample(PccPoint Point, double CostPerHour, PccPoint Gradient);
