using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Operation;

/// <summary>
/// Dispatches a feeder with tap changers: quick OPFs rank the whole positions, and the best that delivers is taken.
/// </summary>
internal static class TapDispatch
{
    /// <summary>How many of the ranked positions get a dispatch's full effort, which the ranking does not make.</summary>
    private const int MostRanked = 3;

    public static DispatchResult Solve(Feeder feeder, PccPoint setpoint, CancellationToken cancellation)
    {
        var search = new TapSearch(feeder, cancellation);
        var (layout, ranked) = (search.Layout, search.ForSetpoint(setpoint));

        // A position at which the quick OPF stalled is ranked last, but the one that delivers lies next to those that nearly do.
        var beside = ranked.Where(shifts => shifts.Zip(ranked[0], (a, b) => Math.Abs(a - b)).Sum() == 1).Take(2);
        List<DispatchResult> results = [];
        foreach (var shifts in ranked.Take(MostRanked).Union(beside))
        {
            results.Add(Dispatch.Solve(layout.At(shifts), setpoint, cancellation)
                with
            { TapPositions = layout.PositionsAt(shifts) });
            if (results[^1].Status == DispatchStatus.Delivered)
            {
                break;
            }
        }

        var best = results.MinBy(result => (result.Status, (result.Delivered - setpoint).Length))!;
        return best.Status == DispatchStatus.Failed ? best with { TapPositions = [] } : best;
    }
}
