using System.Globalization;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Results;
using static FlexSim.Simulation.Formats.Spelling;

namespace FlexSim.Cli;

/// <summary>The result of <c>run</c>, <c>resume</c> and <c>replay</c>, for people to read.</summary>
internal static class SummaryPrinter
{
    private const int DsosShown = 12;

    /// <param name="summary">The result.</param>
    /// <param name="folder">Where its tables are.</param>
    public static void Print(RunSummary summary, string folder)
    {
        var periods = Count(summary.Periods, "period");
        var from = summary.FirstPeriod == 0 ? "" : $" from period {summary.FirstPeriod}";
        var view = summary.ExportedAs is null ? "" : $", as {summary.ExportedAs} knows it";
        Console.WriteLine($"{summary.Scenario}: {periods}{from}{view}{(summary.Finished ? "" : " (the run has not ended)")}");
        if (summary.LastRound is { } round)
        {
            PrintSetpoints(round);
        }

        Console.WriteLine();
        Line("Feasible periods", summary.FeasiblePeriods, $"{summary.FeasiblePeriods} of {summary.Periods}");
        Line("Rebalanced", summary.RebalancedPeriods > 0 ? 0 : null, $"{Count(summary.RebalancedPeriods, "period")}");
        Line("Imbalance", summary.ImbalanceMwh > 0 ? 0 : null, $"{summary.ImbalanceMwh:F4} MWh");
        Line("Fed back", summary.FeedbackValues + summary.FeedbackDropped > 0 ? 0 : null,
            $"{Count(summary.FeedbackValues, "measured value")}, {summary.FeedbackDropped} more dropped");
        var scope = summary.ComparedPeriods == summary.Periods ? "" : $" (over the {summary.ComparedPeriods} solved)";
        Line("Coordinated cost", summary.CoordinatedCost, $"{summary.CoordinatedCost:F2}{scope}");
        var estimateScope = summary.FailedPeriods > 0 ? ", without the failed periods" : "";
        Line("Estimated cost", summary.ExportedAs is null ? null : summary.EstimatedCost,
            $"{summary.EstimatedCost:F2} (generators and offers{estimateScope})");
        Line("As recorded", summary.RecordedEstimatedCost, $"{summary.RecordedEstimatedCost:F2}");
        Line("Centralized cost", summary.CentralizedCost, $"{summary.CentralizedCost:F2}");
        Line("Gap", summary.GapPercent, $"{Comparison.Shown(summary.GapPercent):F4} %");
        PrintBaseline(summary);
        Line("Stored at the end", summary.BaselineCost is null ? null : summary.MoreStoredMwh,
            $"{summary.StoredMwh:0.####} MWh, against {summary.BaselineStoredMwh:0.####} MWh uncoordinated");
        Line("With idle stores", summary.IdleCost, $"{summary.IdleCost:F2}");
        Line("Perfect foresight", summary.ForesightCost, $"{summary.ForesightCost:F2}");
        Line("Its gain earned", summary.ForesightGainPercent, $"{summary.ForesightGainPercent:F2} %");
        Line("Curtailed", summary.CurtailedMwh >= 5e-4 ? 0 : null, $"{summary.CurtailedMwh:F3} MWh");
        Line("Exchanged", summary.ExchangeBytes, $"{summary.ExchangeBytes:N0} bytes in {summary.ExchangeMessages:N0} messages");
        Line("Rounds", summary.Iterates ? 0 : null, $"{summary.MeanRounds:0.#} a period, by {summary.Scheme}");
        Line("Link time", summary.MeanLinkSeconds > 0 ? 0 : null, $"{summary.MeanLinkSeconds:G4} s a period");
        Line("Centralized needs", summary.CentralizedBytes > 0 ? 0 : null,
            $"{summary.CentralizedBytes:N0} bytes in {summary.CentralizedMessages:N0} messages");
        Line("Run time", summary.Seconds, $"{summary.Seconds:F1} s");
        Line("Results", 0, $"{folder}");
        PrintLimits(summary.DearestLimits);
        foreach (var note in StoreNotes.Of(summary).Prepend(summary.Note).OfType<string>())
        {
            Console.WriteLine($"\n{note}");
        }

        if (summary.DegradedOffers > 0)
        {
            Console.WriteLine(
                $"\nPoorer than it should be: {Count(summary.DegradedOffers, "offer")}, all listed in periods.csv.");
            Console.WriteLine(string.Join('\n', summary.OfferNotes));
        }

        if (summary.Failures.Count > 0)
        {
            Console.WriteLine($"\n{string.Join('\n', summary.Failures)}\nSee periods.csv for every period's status and cause.");
        }
    }

    private static void PrintBaseline(RunSummary summary)
    {
        var scope = summary.BaselinePeriods == summary.ComparedPeriods
            ? ""
            : $" (over {Count(summary.BaselinePeriods, "period")})";
        Line("Uncoordinated cost", summary.BaselineCost,
            $"{summary.BaselineCost:F2}{scope}, limits broken: {summary.BaselineViolations}");
        Line(summary.BaselineCost is null ? "Uncoordinated cost" : "", summary.BaselineFailedPeriods > 0 ? 0 : null,
            $"no solution in {Count(summary.BaselineFailedPeriods, "period")}; see violations.csv");

        // A baseline that ignores the feeders' limits can be the cheapest of the three, and a share of its value means nothing.
        if (summary.ValueCapturedPercent >= 0)
        {
            Line("Value captured", 0, $"{summary.ValueCapturedPercent:F2} % of {summary.FlexibilityValue:F2}");
        }
        else
        {
            var but = summary.BaselineViolations > 0 ? ", but breaks limits" : "";
            Line("Value captured", summary.FlexibilityValue, $"none: uncoordinated operation costs no more{but}");
        }
    }

    private static void PrintLimits(IReadOnlyList<DearLimit> limits)
    {
        if (limits.Count > 0)
        {
            Console.WriteLine("\nThe dearest limits, by what 1 % more room would save (limits.csv has all)");
        }

        foreach (var limit in limits)
        {
            Console.WriteLine(string.Create(
                CultureInfo.InvariantCulture,
                $"  {limit.SavingPerPercent,10:F2}  {limit.Operator}: {limit.Title}, in {Count(limit.Periods, "period")}"));
        }
    }

    private static void PrintSetpoints(Round round)
    {
        var shown = round.Dsos.Take(DsosShown).ToList();
        var width = Math.Max(3, shown.Select(dso => dso.Name.Length).DefaultIfEmpty().Max());
        Console.WriteLine($"\nSetpoints of period {round.Period}, {round.Time.ToIso()} (positive into the transmission grid)");
        Console.WriteLine($"  {"DSO".PadRight(width)} {"p MW",10} {"q Mvar",10} {"v pu",8} {"price/MWh",10}  status");
        foreach (var dso in shown)
        {
            var (point, price) = (dso.Setpoint?.Point, dso.Setpoint?.PricePerMwh);
            Console.WriteLine(string.Create(
                CultureInfo.InvariantCulture,
                $"  {dso.Name.PadRight(width)} {point?.PMw,10:F4} {point?.QMvar,10:F4} {point?.VPu,8:F4} "
                + $"{price,10:F2}  {dso.Status}"));
        }

        if (round.Dsos.Count > DsosShown)
        {
            Console.WriteLine($"  and {round.Dsos.Count - DsosShown} more in setpoints.csv");
        }
    }

    /// <summary>Prints a line unless its figure is absent.</summary>
    private static void Line(string label, double? figure, FormattableString text)
    {
        if (figure is not null)
        {
            Console.WriteLine($"{label,-19} {text.ToString(CultureInfo.InvariantCulture)}");
        }
    }
}
