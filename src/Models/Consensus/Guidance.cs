using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Consensus;

/// <summary>
/// The TSO's message to a DSO: minimise cost − Prices·x + ½ Σ Penalty·(x − Target)², per hour, in MW, Mvar and pu.
/// </summary>
/// <param name="Target">The state of the PCC in the TSO's last solve.</param>
/// <param name="Prices">What one more unit of each axis is worth to the TSO there.</param>
/// <param name="Penalty">ρ by axis.</param>
internal readonly record struct Guidance(PccPoint Target, PccPoint Prices, PccPoint Penalty)
{
    /// <summary>How many numbers <see cref="ToNumbers"/> gives.</summary>
    public const int Length = 9;

    /// <summary>What both sides assume in a period's first round, in which nothing has been sent yet.</summary>
    /// <param name="last">The last guidance of the period before, if that converged.</param>
    /// <param name="settings">The scheme's keys.</param>
    public static Guidance First(Guidance? last, AdmmSettings settings) =>
        last ?? new Guidance(new PccPoint(0, 0, 1), default, settings.Penalty * AdmmSettings.Stretch * AdmmSettings.Stretch);

    public static Guidance FromNumbers(IReadOnlyList<double> numbers) =>
        new(numbers.PointAt(0), numbers.PointAt(3), numbers.PointAt(6));

    public double[] ToNumbers() => Axes.ToNumbers(Target, Prices, Penalty);

    /// <summary>The slope of a DSO's cost at the point with which it answered, by that problem's optimality.</summary>
    public PccPoint MarginalCostAt(PccPoint answer) => Prices + Penalty * (Target - answer);
}
