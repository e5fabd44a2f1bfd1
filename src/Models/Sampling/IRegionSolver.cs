using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Sampling;

/// <summary>
/// The OPFs of one feeder over x = (p, q, v). Each gives a local optimum, or null when it finds no feasible point.
/// </summary>
internal interface IRegionSolver
{
    /// <summary>Maximises weights·x. The value is that sum and the gradient is the weights.</summary>
    RegionSample? Extreme(PccPoint weights);

    /// <summary>
    /// Maximises t, of either sign, with x = origin + t·step. The gradient is the outward normal n, with n·step = 1.
    /// </summary>
    RegionSample? Ray(PccPoint origin, PccPoint step);

    /// <summary>
    /// Minimises ‖(x − target) / scale‖², holding an axis of scale 0 at the target. The value is the distance, not its
    /// square, and the gradient (target − x) / scale², the outward normal.
    /// </summary>
    RegionSample? Nearest(PccPoint target, PccPoint scale);

    /// <summary>Minimises the units' cost per hour with x held. The gradient is that cost's slope in x.</summary>
    RegionSample? Cheapest(PccPoint x);

    /// <summary>
    /// Minimises the units' cost − prices·x + ½·Σ penalty·(x − target)² per hour. An axis with penalty 0 is free, and one with
    /// an infinite penalty is held at the target. The value is the units' cost alone, and the gradient a slope of it in x.
    /// </summary>
    RegionSample? Priced(PccPoint prices, PccPoint target, PccPoint penalty);
}

/// <param name="Point">The state of the PCC at the optimum.</param>
/// <param name="Value">The optimal value.</param>
/// <param name="Gradient">What the multipliers say, per MW, Mvar and pu.</param>
/// <param name="Outputs">The dispatch that gets there, by unit.</param>
internal sealed record RegionSample(PccPoint Point, double Value, PccPoint Gradient, IReadOnlyList<Power> Outputs);
