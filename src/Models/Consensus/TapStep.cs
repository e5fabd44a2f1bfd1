using FlexSim.Models.Grids;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Consensus;

/// <summary>
/// Whole tap positions in ADMM. A DSO answers from its best position. Rounds over a choice of positions could circle for ever, so
/// a change has to save more with every round, and at last the rounds are those of a feeder with fixed taps.
/// </summary>
internal static class TapStep
{
    /// <summary>
    /// The rounds in which the prices find their level and a change is free, and the last in which any is made.
    /// </summary>
    private const int FreeRounds = 10, LastRound = 50;

    /// <param name="feeder">The feeder with its tap changers.</param>
    /// <param name="asked">What it answers.</param>
    /// <param name="last">Its positions in the last round; null in a period's first.</param>
    /// <param name="round">The round, from 0.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static int[] Positions(Feeder feeder, Guidance asked, int[]? last, int round, CancellationToken cancellation)
    {
        if (feeder.Taps.Count == 0 || round > LastRound)
        {
            return last ?? feeder.TapPositions;
        }

        var search = new TapSearch(feeder, cancellation);
        var reluctance = round < FreeRounds ? 0 : Math.Pow(2, (round - FreeRounds) / 3.0);
        return search.Layout.PositionsAt(search.ForPrices(
            asked.Prices, asked.Target, asked.Penalty, last is null ? null : search.Layout.ShiftsTo(last), reluctance));
    }
}
