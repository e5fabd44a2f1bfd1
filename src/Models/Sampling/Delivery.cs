using FlexSim.Models.Flexibility;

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

    public static bool Meets(PccPoint? reached, PccPoint setpoint, double toleranceMva = ToleranceMva) =>
        reached is { } x && Math.Abs(x.P - setpoint.P) <= toleranceMva && Math.Abs(x.Q - setpoint.Q) <= toleranceMva;
}
