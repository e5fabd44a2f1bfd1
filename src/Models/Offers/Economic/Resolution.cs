namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// How much work an offer gets. More of any count lowers the regret and takes longer; more pieces also take more bytes.
/// </summary>
/// <param name="FirstMarkets">The markets to start from.</param>
/// <param name="FreshMarkets">The new ones that each later round is judged by.</param>
/// <param name="Landings">The landings of each rehearsal.</param>
/// <param name="MostLimits">The most pieces of the boundary.</param>
/// <param name="MostCosts">The most pieces of the cost.</param>
/// <param name="LoosestDepth">
/// The most that a piece may stand off, in y, where no market is near. It bounds the region lost.
/// </param>
/// <param name="SurveySpacing">A survey takes a point on each face, and one on any edge, in each cell of this size in y.</param>
internal sealed record Resolution(
    int FirstMarkets, int FreshMarkets, int Landings, int MostLimits, int MostCosts, double LoosestDepth, double SurveySpacing)
{
    /// <summary>For any terms at all.</summary>
    public static Resolution Whole { get; } = new(96, 64, 80, 30, 38, 0.015, 0.35);

    /// <summary>For a new cost on an old region, under any terms.</summary>
    public static Resolution Recosted { get; } = Whole with { FirstMarkets = 64, FreshMarkets = 24, Landings = 48 };

    /// <summary>For the terms of a <see cref="Focus"/>.</summary>
    public static Resolution Focused { get; } = new(24, 12, 12, 16, 18, 0.05, 0.7);

    /// <summary>Twice each count, up to those of <see cref="Whole"/>.</summary>
    public Resolution Finer => this with
    {
        FreshMarkets = Math.Min(2 * FreshMarkets, Whole.FreshMarkets),
        Landings = Math.Min(2 * Landings, Whole.Landings),
        MostLimits = Math.Min(2 * MostLimits, Whole.MostLimits),
        MostCosts = Math.Min(2 * MostCosts, Whole.MostCosts),
    };
}
