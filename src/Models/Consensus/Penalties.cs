using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Consensus;

/// <summary>
/// Adapts each axis's penalty to the curvatures that the last two rounds show. Between quadratic costs of curvatures a and b,
/// ADMM is fastest at ρ = √(a·b). The constants are in the coordinates (p, q, 100·v).
/// </summary>
internal static class Penalties
{
    /// <summary>The share of the way, in logarithms, to the estimate. It is noisy, since the axes are not independent.</summary>
    private const double Trust = 0.7;

    /// <summary>By this round the trust has halved. ADMM's proof of convergence needs penalties that come to rest.</summary>
    private const double Patience = 40;

    /// <summary>The largest factor of one change.</summary>
    private const double Leap = 10;

    /// <summary>Beyond these, the solvers' rounding errors would show in the residuals.</summary>
    private const double Least = 1e-3, Most = 1e4;

    /// <summary>Changes below this share of the tolerances are rounding.</summary>
    private const double Noise = 1e-3;

    /// <summary>The coupling after this round, with the penalty for the next.</summary>
    public static Coupling Adapt(Coupling before, Coupling now, int round, AdmmSettings settings)
    {
        var (was, next, unit) = (before.Guidance, now.Guidance, AdmmSettings.Stretch * AdmmSettings.Stretch);
        var dso = Curvature(now.Point - before.Point, now.MarginalCost - before.MarginalCost, settings);
        var tso = Curvature(next.Target - was.Target, next.Prices - was.Prices, settings);
        var (penalty, trust) = (next.Penalty / unit, Trust / (1 + Math.Pow(round / Patience, 2)));
        var adapted = Axes.Each(axis =>
        {
            var factor = Math.Pow(Math.Sqrt(dso[axis] * tso[axis]) / penalty[axis], trust);
            return Math.Clamp(Math.Clamp(factor, 1 / Leap, Leap) * penalty[axis], Least, Most);
        });
        return now with { Guidance = next with { Penalty = adapted * unit } };
    }

    /// <summary>By how much the slope of a side's cost changed, against how far that side moved.</summary>
    private static PccPoint Curvature(PccPoint step, PccPoint rise, AdmmSettings settings) => Axes.Each(axis =>
        (Math.Abs(rise[axis]) / AdmmSettings.Stretch[axis] + Noise * settings.DualTolerance)
        / (Math.Abs(step[axis]) * AdmmSettings.Stretch[axis] + Noise * settings.Tolerance));
}
