using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Consensus;

/// <summary>What the TSO keeps of one DSO for the next round, and after a period's last round for the next period.</summary>
/// <param name="Guidance">What it sent last.</param>
/// <param name="Point">The DSO's point that this answered.</param>
/// <param name="MarginalCost">The slope of the DSO's cost at that point.</param>
internal sealed record Coupling(Guidance Guidance, PccPoint Point, PccPoint MarginalCost)
{
    /// <summary>How many numbers <see cref="ToNumbers"/> gives.</summary>
    public const int Length = Guidance.Length + 6;

    /// <summary>How far the two sides' points are apart, in MW, Mvar and percent of voltage.</summary>
    public PccPoint Primal => (Point - Guidance.Target) * AdmmSettings.Stretch;

    /// <summary>How far their marginal costs are apart, per those units. It equals ρ times the target's last move.</summary>
    public PccPoint Dual => (MarginalCost - Guidance.Prices) / AdmmSettings.Stretch;

    public static Coupling FromNumbers(IReadOnlyList<double> numbers) =>
        new(Guidance.FromNumbers(numbers), numbers.PointAt(Guidance.Length), numbers.PointAt(Guidance.Length + 3));

    public double[] ToNumbers() => [.. Guidance.ToNumbers(), .. Axes.ToNumbers(Point, MarginalCost)];
}
