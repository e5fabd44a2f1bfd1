using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers;

namespace FlexSim.Simulation.Offers;

/// <summary>What making one offer came to.</summary>
/// <param name="Settings">How it was made.</param>
/// <param name="Result">The offer and the work behind it.</param>
/// <param name="OfferBytes">Its size as a message to the TSO; null without an offer.</param>
/// <param name="Evaluation">How it fared at fresh points, if that was asked for.</param>
internal sealed record RegionSummary(OfferSettings Settings, OfferResult Result, int? OfferBytes, OfferEvaluation? Evaluation)
{
    /// <summary>What it loses under fresh prices, if an evaluation was asked for.</summary>
    public RegretEvaluation? Regret { get; init; }

    /// <summary>The fields of <c>region --json</c>, in order.</summary>
    public OrderedDictionary<string, object?> Fields()
    {
        var (offer, work) = (Result.Offer, Result.Statistics);
        OrderedDictionary<string, object?> fields = new()
        {
            ["status"] = offer is null ? "failed" : "ok",
            ["cause"] = Result.Failure,
            ["method"] = Settings.Method,
            ["solver"] = Settings.Solver,
            ["box"] = offer is null ? null : new { Min = Numbers(offer.Min), Max = Numbers(offer.Max) },
            ["solves"] = work.Solves,
            ["fallback_solves"] = work.FallbackSolves,
            ["sampling_seconds"] = work.SamplingSeconds,
            ["fit_seconds"] = work.FitSeconds,
            ["offer_bytes"] = OfferBytes,
            ["note"] = offer?.Note,
        };
        if (Evaluation is { } e)
        {
            fields["points"] = e.Points;
            fields["confusion_matrix"] = new { e.TruePositives, e.FalsePositives, e.TrueNegatives, e.FalseNegatives };
            (fields["recall"], fields["specificity"], fields["accuracy"]) = (e.Recall, e.Specificity, e.Accuracy);
            (fields["cost_points"], fields["cost_rmse"], fields["cost_mae"]) = (e.CostErrors.Length, e.CostRmse, e.CostMae);
            (fields["ipopt_checked"], fields["ipopt_disagreements"]) = (e.IpoptChecked, e.IpoptDisagreements);
        }

        if (Regret is { } regret)
        {
            (fields["regret_prices"], fields["regret_unserved"]) = (regret.PerHour.Length, regret.Unserved);
            (fields["regret_per_hour"], fields["regret_share"]) = (Quantiles(regret.PerHour), Quantiles(regret.Shares));
        }

        return fields;

        static object Quantiles(double[] sorted) => new
        {
            Median = RegretEvaluation.Quantile(sorted, 0.5),
            P90 = RegretEvaluation.Quantile(sorted, 0.9),
            Worst = RegretEvaluation.Quantile(sorted, 1),
        };

        static double[] Numbers(PccPoint x) => [x.P, x.Q, x.V];
    }
}
