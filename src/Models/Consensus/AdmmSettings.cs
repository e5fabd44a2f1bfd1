using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Consensus;

/// <summary>The keys of <c>scheme: admm</c>. They are stated in the coordinates (p, q, 100·v).</summary>
/// <param name="Tolerance">The primal residual at which the sides agree; the dual one may be ten times that.</param>
/// <param name="MaxRounds">After this many rounds a period has not converged.</param>
/// <param name="Penalty">The penalty that each axis starts with, in cost per hour and MW².</param>
internal sealed record AdmmSettings(double Tolerance = 1e-4, int MaxRounds = 300, double Penalty = 10)
{
    /// <summary>A percent of voltage counts as much as a MW.</summary>
    public static PccPoint Stretch => new(1, 1, 100);

    public double DualTolerance => 10 * Tolerance;
}
