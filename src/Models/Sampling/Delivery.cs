using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Sampling;

/// <summary>When a setpoint counts as delivered.</summary>
internal static class Delivery
{
    /// <summary>By how much p in MW and q in Mvar may each miss the setpoint.</summary>
    public const double ToleranceMva = 1e-4;

    /// <summary>By how much a limit may be passed, per unit.</summary>
    public const double LimitTolerancePu = 1e-4;

    /// <summary>How many other starts a solver tries before a point counts as out of reach.</summary>
    public const int Restarts = 60;

    /// <summary>The point nearest to x in MW and Mvar that a feeder can reach at x's voltage.</summary>
    public static RegionSample? Nearest(IRegionSolver solver, PccPoint x) => solver.Nearest(x, new PccPoint(1, 1, 0));

    /// <summary>
    /// The cheapest dispatch for x's p and v, if its q meets x's. In a sliver, the last trace of q can cost a whole dear unit.
    /// </summary>
    public static RegionSample? CheapestInPlay(IRegionSolver solver, PccPoint x) =>
        solver.Priced(default, x, new PccPoint(double.PositiveInfinity, 0, double.PositiveInfinity)) is { } sample
            && Meets(sample.Point, x, 0.7 * ToleranceMva) ? sample : null;

    /// <summary>Moves v just off a limit of the PCC, where its multiplier would not be unique.</summary>
    public static PccPoint OffVoltageLimit(Bus pcc, PccPoint x) => pcc.MaxVoltagePu - pcc.MinVoltagePu < 1e-6
        ? x
        : x with { V = Math.Clamp(x.V, pcc.MinVoltagePu + 3e-8, pcc.MaxVoltagePu - 3e-8) };

    public static bool Meets(PccPoint? reached, PccPoint setpoint, double toleranceMva = ToleranceMva) =>
        reached is { } x && Math.Abs(x.P - setpoint.P) <= toleranceMva && Math.Abs(x.Q - setpoint.Q) <= toleranceMva;
}
