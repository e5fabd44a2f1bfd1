using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Reports;
using static FlexSim.Simulation.Reports.Html;

namespace FlexSim.Simulation.Studies;

/// <summary>A study's report: its summary, its failed draws, and histograms of gap and time.</summary>
internal static class StudyReport
{
    public static void Write(string path, StudyResult study)
    {
        using var page = new Page(path, study.Name);
        page.Data.WriteSingles("gapPercent", [.. study.Rows.Select(row => (float)row.GapPercent)]);
        page.Data.WriteSingles("clearingSeconds", [.. study.Rows.Select(row => (float)row.ClearingSeconds)]);
        page.Data.WriteSingles("centralizedSeconds", [.. study.Rows.Select(row => (float)row.CentralizedSeconds)]);

        var failed = study.Rows.Where(row => row.Status != DrawResult.Ok || row.Cause != "").ToList();
        var varied = study.Vary == Vary.All ? "all costs" : "the transmission generators' costs";
        var answer = new Html("study", study.Name,
            $"{Count(study.Draws, "draw")} of {varied} · seed {study.Seed} · computed in {Seconds(study.Seconds)}")
            .Cards(
                new("Feasible draws", $"{Number(study.FeasibleDraws, "N0")} of {Number(study.Draws, "N0")}",
                    study.FeasibleDraws == study.Draws
                        ? "every setpoint delivered"
                        : $"{study.Draws - study.FeasibleDraws} failed, see below",
                    study.FeasibleDraws == study.Draws),
                new("Mean gap", Number(Comparison.Shown(study.MeanGapPercent), "N4", "%"), "against the centralized cost"),
                new("Largest gap", Number(Comparison.Shown(study.MaxGapPercent), "N4", "%"), "of the feasible draws"),
                new("Clearing", Seconds(study.ClearingSeconds),
                    $"a draw; {Number(study.ClearingSeconds / study.CentralizedSeconds)} of centralized"),
                new("Centralized solve", Seconds(study.CentralizedSeconds), "a draw"),
                new("Making the offers", Seconds(study.OfferSeconds),
                    study.Vary == Vary.All ? $"once; refits {Seconds(study.RefitSeconds)} a draw" : "once for all draws"))
            .Failures(
                "Failed draws", ["Draw", "Status", "Cause"],
                [.. failed.Take(MaxFailures).Select(row => new[] { $"{row.Draw}", row.Status, row.Cause })], failed.Count,
                    "draws.csv");
        page.Commit(answer, "study.html", "study.js");
    }
}
