namespace FlexSim.Simulation.ReadModel;

/// <summary>How coordination compares with the centralized optimum and with no coordination.</summary>
internal static class Comparison
{
    /// <summary>Differences below this share of the cost are the solver's noise.</summary>
    private const double Noise = 1e-7;

    /// <summary>
    /// coordinated / centralized − 1, with the sign kept meaningful where negative prices make the cost negative. The numerator
    /// also counts by how much the coordinated stores gained more worth than the centralized ones.
    /// </summary>
    public static double? GapPercent(double? coordinated, double? centralized, double moreWorth = 0) =>
        coordinated - moreWorth is not { } cost || centralized is not { } least ? null
        : cost == least ? 0
        : least == 0 ? null
        : 100 * (cost - least) / Math.Abs(least);

    /// <summary>A gap to four decimals, for people. One that is rounding noise below zero gets no sign.</summary>
    public static double? Shown(double? gapPercent) => gapPercent is { } gap ? Math.Round(gap, 4) + 0.0 : null;

    /// <summary>
    /// (baseline − coordinated) / (baseline − centralized). Null where there is nothing to save, as when the baseline is cheaper
    /// because it ignores the feeders' limits. The distance from the coordinated cost to the centralized one counts worth as the
    /// gap does.
    /// </summary>
    public static double? ValueCapturedPercent(
        double? baseline, double? coordinated, double? centralized, double moreWorth = 0) =>
        baseline - centralized - moreWorth is { } value && value > Noise * Math.Abs(baseline!.Value)
            ? 100 * (baseline - coordinated) / value
            : null;
}
