using static System.FormattableString;

namespace FlexSim.Simulation.Results;

/// <summary>What a reader of a run's costs must know of its stores, for the terminal and the report.</summary>
internal static class StoreNotes
{
    private const int NeedsTold = 5;

    public static IEnumerable<string> Of(RunSummary run)
    {
        if (run.MoreStoredMwh is { } moreMwh && (run.BaselineCost ?? run.IdleCost) is not null)
        {
            yield return Invariant($"The stores end with {run.StoredMwh:0.####} MWh, {Math.Abs(moreMwh):0.####} MWh ")
                + (moreMwh > 0
                    ? "more than without coordination. The costs include that energy, and the savings leave it out."
                    : "less than without coordination. The savings include that energy, as if it were free.");
        }

        if (run.UnmetMwh > 0)
        {
            var needs = run.Unmet.Take(NeedsTold)
                .Select(need => Invariant($"{need.Unit} of {need.Dso} lacked {need.Mwh:G4} MWh in period {need.Period}"));
            yield return Invariant($"Needs of {run.UnmetMwh:G4} MWh were not met: {string.Join("; ", needs)}")
                + (run.Unmet.Count > NeedsTold ? "; summary.json and dispatch.csv have more." : ".");
        }

        foreach (var failure in run.OutlookFailures)
        {
            yield return $"{failure} Stores without a new plan follow their last one, or their value_per_mwh.";
        }

        if (run.ForesightFailure is { } cause)
        {
            yield return cause;
        }
    }
}
