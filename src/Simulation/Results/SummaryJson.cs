using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace FlexSim.Simulation.Results;

/// <summary>
/// The keys of <c>summary.json</c>. They are spelled out because starting a serializer is a large part of a replay.
/// </summary>
internal static class SummaryJson
{
    public static string Of(RunSummary summary)
    {
        using var text = new MemoryStream();
        var encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        using var json = new Utf8JsonWriter(text, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = encoder });
        json.WriteStartObject();
        json.WriteString("run", summary.Run);
        json.WriteString("scenario", summary.Scenario);
        json.WriteString("scheme", summary.Scheme);
        json.WriteBoolean("finished", summary.Finished);
        json.WriteString("exported_as", summary.ExportedAs);
        json.WriteString("parent_run", summary.ParentRun);
        json.WriteString("note", summary.Note);
        Number("first_period", summary.FirstPeriod);
        Number("periods", summary.Periods);
        Number("feasible_periods", summary.FeasiblePeriods);
        Number("rebalanced_periods", summary.RebalancedPeriods);
        Number("imbalance_mwh", summary.ImbalanceMwh);
        Number("feedback_values", summary.FeedbackValues);
        Number("feedback_dropped", summary.FeedbackDropped);
        Number("failed_periods", summary.FailedPeriods);
        Number("centralized_failed_periods", summary.CentralizedFailedPeriods);
        Number("compared_periods", summary.ComparedPeriods);
        Number("coordinated_cost", summary.CoordinatedCost);
        Number("centralized_cost", summary.CentralizedCost);
        Number("gap_percent", summary.GapPercent);
        Number("estimated_cost", summary.EstimatedCost);
        Number("baseline_periods", summary.BaselinePeriods);
        Number("baseline_failed_periods", summary.BaselineFailedPeriods);
        Number("baseline_cost", summary.BaselineCost);
        Number("baseline_violations", summary.BaselineViolations);
        Number("flexibility_value", summary.FlexibilityValue);
        Number("value_captured_percent", summary.ValueCapturedPercent);
        Number("curtailed_mwh", summary.CurtailedMwh);
        json.WriteStartArray("dearest_limits");
        foreach (var limit in summary.DearestLimits)
        {
            json.WriteStartObject();
            json.WriteString("operator", limit.Operator);
            json.WriteString("limit", limit.Limit);
            Number("element", limit.Element);
            json.WriteString("name", limit.Name);
            Number("bound", limit.Bound);
            Number("periods", limit.Periods);
            Number("saving_per_unit", limit.SavingPerUnit);
            Number("saving_per_percent", limit.SavingPerPercent);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        Number("stored_mwh", summary.StoredMwh);
        Number("baseline_stored_mwh", summary.BaselineStoredMwh);
        Number("unmet_mwh", summary.UnmetMwh);
        json.WriteStartArray("unmet");
        foreach (var need in summary.Unmet)
        {
            json.WriteStartObject();
            Number("period", need.Period);
            json.WriteString("dso", need.Dso);
            json.WriteString("unit", need.Unit);
            Number("unmet_mwh", need.Mwh);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        Number("outlooks", summary.Outlooks);
        Number("incomplete_outlooks", summary.IncompleteOutlooks);
        Number("foresight_cost", summary.ForesightCost);
        Number("idle_cost", summary.IdleCost);
        Number("foresight_gain_percent", summary.ForesightGainPercent);
        json.WriteString("foresight_failure", summary.ForesightFailure);
        Number("exchange_messages", summary.ExchangeMessages);
        Number("exchange_bytes", summary.ExchangeBytes);
        Number("mean_rounds", summary.MeanRounds);
        Number("mean_link_seconds", summary.MeanLinkSeconds);
        Number("centralized_messages", summary.CentralizedMessages);
        Number("centralized_bytes", summary.CentralizedBytes);
        Number("degraded_offers", summary.DegradedOffers);
        json.WriteStartArray("offer_notes");
        foreach (var note in summary.OfferNotes)
        {
            json.WriteStringValue(note);
        }

        json.WriteEndArray();
        Number("seconds", summary.Seconds);
        json.WriteEndObject();
        json.Flush();
        return Encoding.UTF8.GetString(text.ToArray()) + "\n";

        void Number(string key, double? value)
        {
            if (value is { } number && double.IsFinite(number))
            {
                json.WriteNumber(key, number);
            }
            else
            {
                json.WriteNull(key);
            }
        }
    }
}
