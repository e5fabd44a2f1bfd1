using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads the <c>offer</c> keys.</summary>
internal static class OfferReader
{
    /// <summary>The settings, with those that the node lacks taken from the level above.</summary>
    public static OfferSettings Offer(this Problems problems, Node? node, OfferSettings above)
    {
        if (problems.Map(node, "'offer'", Keys.Offer) is not { } offer)
        {
            return above;
        }

        var gammas = problems.Numbers(offer["gammas"], "gammas", 3, "[0.999, 1.005, 1.07]");
        if (gammas is not (null or [> 0 and < 1, > 1, > 1]))
        {
            problems.Add(
                offer["gammas"]!,
                "'gammas' must shrink the boundary once and grow it twice.",
                "Give one number between 0 and 1, then two above 1.");
        }

        var targets = problems.Numbers(offer["targets"], "targets", 4, "[-0.15, 0, 0.1, 0.2]");
        if (targets is not (null or [< 0, _, > 0, > 0]))
        {
            problems.Add(
                offer["targets"]!,
                "'targets' must be negative inside the region and positive outside.",
                "Give [inside, boundary, outside, outside].");
        }

        var method = problems.Choice<OfferMethod>(offer["method"], "method");
        var settings = above with
        {
            Method = method ?? above.Method,
            IsMethodOpen = method is null && above.IsMethodOpen,
            Solver = problems.Choice<SolverKind>(offer["solver"], "solver") ?? above.Solver,
            Focuses = problems.Flag(offer["focus"], "focus") ?? above.Focuses,
            Reserve = problems.Number(offer["reserve"], "reserve", 0, 1) ?? above.Reserve,
            Bbps = Count("bbps", 0) ?? above.Bbps,
            Fds = Count("fds", 0) ?? above.Fds,
            CostSamples = Count("cost_samples", 1) ?? above.CostSamples,
            Degree = (int?)problems.Whole(offer["degree"], "degree", OfferSettings.MinDegree, OfferSettings.MaxDegree)
                ?? above.Degree,
            CostModel = problems.Choice<CostModelKind>(offer["cost_model"], "cost_model") ?? above.CostModel,
            Gammas = gammas ?? above.Gammas,
            Targets = targets ?? above.Targets,
        };
        if (settings is { Method: OfferMethod.Economic, TunesPolynomial: true, IsMethodOpen: false })
        {
            problems.Warn(
                offer,
                "The economic method chooses its own samples and degrees, so 'bbps', 'fds', 'cost_samples', 'degree' and "
                + "'cost_model' have no effect.",
                "Leave them out, or choose another method.");
        }

        return settings is { TunesPolynomial: true, IsMethodOpen: true } ? settings with { Method = OfferMethod.Safe } : settings;

        int? Count(string key, int least) => (int?)problems.Whole(offer[key], key, least, OfferSettings.MaxSamples);
    }
}
