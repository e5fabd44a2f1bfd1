using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Consensus;

/// <summary>
/// Adapts each axis's penalty to the curvatures that the last two rounds show. Between quadratic costs of curvatures a and b,
/// ADMM is fastest at ρ = √(a·b). All numbers here are in the coordinates (p, q, 100·v).
/// </summary>
internal static class Penalties
{
    /// <summary>The share of the way, in logarithms, to the estimate. It is noisy, since the axes are not independent.</summary>
    private const double Trust = 0.7;

    /// <summary>The largest factor of one change.</summary>
    private const double Leap = 10;

    /// <summary>Beyond these, the solvers' rounding errors would show in the residuals.</summary>
    private const double Least = 1e-3, Most = 1e4;

    /// <summary>How many times a concave cost's curvature the penalty must be. Less lets rounds circle; more slows them.</summary>
    private const double Convexity = 3;

    /// <summary>A floor sinks by this share a round, so that one bend does not slow the whole period.</summary>
    private const double Sinking = 0.2;

    /// <summary>That share halves in this many rounds, so that a period which keeps circling keeps its floors.</summary>
    private const double SinkingHalfLife = 15;

    /// <param name="pairs">Each DSO's coupling after the last round and after this one.</param>
    /// <param name="round">This round, from 1.</param>
    /// <param name="settings">The tolerances, which say what is noise.</param>
    public static Coupling[] Adapt(IReadOnlyList<(Coupling Before, Coupling Now)> pairs, int round, AdmmSettings settings)
    {
        PccPoint stretch = AdmmSettings.Stretch, unit = stretch * stretch;
        Secant[] dsos = [.. pairs.Select(c => Secant.Of(c.Now.Point - c.Before.Point, c.Now.MarginalCost - c.Before.MarginalCost))];
        Secant[] tso = [.. pairs.Select(c => Secant.Of(
            c.Now.Guidance.Target - c.Before.Guidance.Target, c.Before.Guidance.Prices - c.Now.Guidance.Prices))];

        // Each DSO has a cost of its own, but the TSO's is one function of all PCCs.
        var tsoConcavity = Concavity(tso, settings);
        var kept = 1 - Sinking * Math.Pow(0.5, round / SinkingHalfLife);
        return [.. pairs.Select((pair, k) =>
        {
            var (penalty, concavity) = (pair.Now.Guidance.Penalty / unit, Concavity([dsos[k]], settings)[0] + tsoConcavity[k]);
            var floor = Axes.Each(axis => Math.Max(
                kept * pair.Before.Floor[axis] / unit[axis], Math.Min(Leap * penalty[axis], Convexity * concavity[axis])));
            var next = Axes.Each(axis =>
            {
                var best = Math.Sqrt(dsos[k].Curvature(axis, settings) * tso[k].Curvature(axis, settings));
                var factor = Math.Clamp(Math.Pow(best / penalty[axis], Trust), 1 / Leap, Leap);
                return Math.Clamp(Math.Max(floor[axis], factor * penalty[axis]), Least, Most);
            });
            return pair.Now with { Guidance = pair.Now.Guidance with { Penalty = next * unit }, Floor = floor * unit };
        })];
    }

    /// <summary>
    /// A convex cost has step·rise ≥ 0. Where that fails, as when negative prices reward losses, this gives the curvature that is
    /// lacking, shared among the axes whose slope fell.
    /// </summary>
    private static PccPoint[] Concavity(Secant[] secants, AdmmSettings settings)
    {
        var falls = secants.Select(secant => Axes.Each(axis => Math.Min(0, secant.Step[axis] * secant.Rise[axis]))).ToList();
        double bend = secants.Sum(secant => secant.Step.Dot(secant.Rise)), fall = falls.Sum(f => f.P + f.Q + f.V);

        // An axis that hardly moved says little, so each counts as having made a tenth of the whole step besides its own.
        var least = 0.01 * secants.Sum(secant => secant.Step.Dot(secant.Step));
        return bend >= -10 * settings.Tolerance * settings.DualTolerance
            ? new PccPoint[secants.Length]
            : [.. secants.Zip(falls, (secant, f) => Axes.Each(i => -bend / fall * f[i] / (secant.Step[i] * secant.Step[i] + least)))];
    }

    /// <summary>How far a side moved between two rounds, and how much the slope of its cost rose.</summary>
    private readonly record struct Secant(PccPoint Step, PccPoint Rise)
    {
        /// <summary>Changes below this share of the tolerances are rounding.</summary>
        private const double Noise = 1e-3;

        public static Secant Of(PccPoint step, PccPoint rise) => new(step * AdmmSettings.Stretch, rise / AdmmSettings.Stretch);

        public double Curvature(int axis, AdmmSettings settings) =>
            (Math.Abs(Rise[axis]) + Noise * settings.DualTolerance) / (Math.Abs(Step[axis]) + Noise * settings.Tolerance);
    }
}
