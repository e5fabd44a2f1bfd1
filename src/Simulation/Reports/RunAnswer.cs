using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Results;
using static FlexSim.Simulation.Reports.Html;

namespace FlexSim.Simulation.Reports;

/// <summary>What a run's report opens with: the figures of <c>summary.json</c>, and what they leave out.</summary>
internal static class RunAnswer
{
    public static Html Of(EventLog log, RunSummary run, string start)
    {
        var step = log.Run.StepMs % 60_000 == 0 ? Number(log.Run.StepMs / 60_000, "N0", "min") : Seconds(log.Run.StepMs / 1000.0);
        var details = $"{Count(log.Dsos.Count, "DSO")} · {Count(run.Periods, "period")} of {step}"
            + (start == "" ? "" : $" from {start}") + (run.Seconds is null ? "" : $" · computed in {Seconds(run.Seconds)}");
        var absent = run.ExportedAs is not null ? "not in this export"
            : log.Run.HasOutsiders ? "a DSO is external"
            : log.Run.Centralized ? "no period to compare" : "benchmark switched off";
        var noBaseline = run.BaselineFailedPeriods > 0 ? $"no solution in {Count(run.BaselineFailedPeriods, "period")}" : absent;
        var answer = new Html("run", run.Scenario, details).Cards(
            new("Feasible periods", $"{Number(run.FeasiblePeriods, "N0")} of {Number(run.Periods, "N0")}",
                run.FailedPeriods > 0 ? $"{run.FailedPeriods} failed, see below"
                    : run.RebalancedPeriods > 0
                        ? $"{run.RebalancedPeriods} rebalanced, by {Number(run.ImbalanceMwh, "N2", "MWh")}"
                    : run.FeasiblePeriods > 0 ? "every setpoint delivered" : "no failure recorded",
                run.FailedPeriods > 0 ? false : run.FeasiblePeriods > 0 ? true : null),
            new("Coordinated cost", Number(run.CoordinatedCost), Rounds(run)),
            new("Centralized cost", Number(run.CentralizedCost),
                run.CentralizedCost is null ? absent : $"gap {Number(Comparison.Shown(run.GapPercent), "N4", "%")}"),
            new("Uncoordinated cost", Number(run.BaselineCost),
                run.BaselineCost is null ? noBaseline : $"{Count(run.BaselineViolations ?? 0, "limit")} broken"),
            new("Value captured", run.ValueCapturedPercent < 0 ? "none" : Number(run.ValueCapturedPercent, "N1", "%"),
                run.FlexibilityValue is null ? (run.BaselineFailedPeriods > 0 ? "no uncoordinated cost" : absent)
                : run.ValueCapturedPercent is null ? "the baseline costs no more"
                : $"of {Number(run.FlexibilityValue)} possible"),
            new("Exchanged", Bytes(run.ExchangeBytes),
                Count(run.ExchangeMessages, "message")
                + (run.CentralizedBytes is null ? "" : $"; centralized {Bytes(run.CentralizedBytes)}")));
        AddStores(answer, run);
        if (!run.Finished)
        {
            answer.Note("This run has not finished. The report covers the periods done so far.");
        }

        if (run.DegradedOffers > 0)
        {
            answer.Note($"Poorer than it should be: {Count(run.DegradedOffers, "offer")}, all listed in periods.csv. "
                + run.OfferNotes[0]);
        }

        if (run.ExportedAs is not null)
        {
            answer.Note($"This log is the export of '{run.ExportedAs}', and holds only what that operator may know.");
        }
        else if (run.ComparedPeriods < run.Periods || (run.BaselineCost is not null && run.BaselinePeriods < run.ComparedPeriods))
        {
            answer.Note($"The costs cover the {Count(run.ComparedPeriods, "period")} that can be compared"
                + (run.BaselineCost is null ? "." : $"; the uncoordinated cost covers {run.BaselinePeriods}."));
        }

        return answer.Table(
            "limits",
            "The limits that cost most" + (run.CurtailedMwh > 0 ? $" · {Number(run.CurtailedMwh, "N2", "MWh")} curtailed" : ""),
            ["Operator", "Binds in", "1 % more room saves", "Limit"],
            [.. run.DearestLimits.Select(
                limit => new[] { limit.Operator, Count(limit.Periods, "period"), Number(limit.SavingPerPercent), limit.Title })]);
    }

    private static void AddStores(Html answer, RunSummary run)
    {
        if (run.ForesightCost is not null)
        {
            answer.Cards(
                new("Perfect foresight", Number(run.ForesightCost), "the least cost of the whole run"),
                new("With idle stores", Number(run.IdleCost), run.IdleCost is null ? "no solution" : "all else at its best"),
                new("Foresight's gain earned", Number(run.ForesightGainPercent, "N1", "%"),
                    run.ForesightGainPercent is null
                        ? "nothing to compare"
                        : $"of {Number(run.IdleCost - run.ForesightCost)} possible"));
        }

        foreach (var note in StoreNotes.Of(run))
        {
            answer.Note(note);
        }
    }

    private static string Rounds(RunSummary run) =>
        (run.Iterates ? $"after {Number(run.MeanRounds, "N1")} rounds of {run.Scheme} a period" : "after one round")
        + (run.MeanLinkSeconds > 0 ? $", {Seconds(run.MeanLinkSeconds)} of link time" : "");
}
