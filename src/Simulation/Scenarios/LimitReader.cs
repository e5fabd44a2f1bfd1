using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads the limits that an operator puts in place of its case's. Without a grid it only checks them.</summary>
internal sealed class LimitReader(Node keys, GridParts parts, CaseDetails details, Problems problems)
{
    private const double LeastRatingMva = 1e-6;

    private enum BranchLimit
    {
        Power,
        Current,
    }

    /// <summary>The lowest and the highest voltage.</summary>
    public static (double MinPu, double MaxPu)? Band(Node? node, string key, Problems problems)
    {
        var band = node is not null && Values.IsNumber(node, out var held)
            ? [held, held]
            : problems.Numbers(node, key, 2, "[0.95, 1.05]");
        if (band is [>= 0.5 and var low, <= 1.5 and var high] && low <= high)
        {
            return (low, high);
        }

        if (band is not null)
        {
            problems.Add(
                node!, $"'{key}' is not a range of voltages.", "Give [lowest, highest] in per unit, between 0.5 and 1.5.");
        }

        return null;
    }

    /// <param name="grid">The case's grid.</param>
    /// <param name="pcc">The number of a feeder's PCC; null for the TSO.</param>
    public Grid? Apply(Grid? grid, int? pcc)
    {
        var (bandOf, ratingOf) = (Voltages(keys["voltage_limits"], pcc), Ratings(keys["ratings_mva"]));
        var byCurrent = problems.Choice<BranchLimit>(keys["branch_limits"], "branch_limits") == BranchLimit.Current;
        if (grid is null)
        {
            return null;
        }

        // DSOs that share a case share its grid, unless they change it.
        grid = (keys["voltage_limits"] ?? keys["ratings_mva"]) is null ? grid : grid with
        {
            Buses = [.. grid.Buses.Select(bus =>
                bandOf(bus) is var (min, max) ? bus with { MinVoltagePu = min, MaxVoltagePu = max } : bus)],
            Branches = [.. grid.Branches.Select((b, k) => ratingOf(b, k) is { } mva ? b with { RatingMva = mva } : b)],
        };
        if (byCurrent && !grid.Branches.Any(branch => double.IsFinite(branch.RatingMva)))
        {
            problems.Warn(
                keys["branch_limits"]!, "No branch has a rating, so 'branch_limits' has no effect.", "Give 'ratings_mva'.");
        }

        return byCurrent ? grid.WithCurrentLimits() : grid;
    }

    /// <summary>Buses that closed switches join have one voltage, so they get the same limits.</summary>
    private Func<Bus, (double, double)?> Voltages(Node? node, int? pcc)
    {
        const string Key = "voltage_limits";
        if (node?.Entries is null)
        {
            // The PCC has a range of its own, which limits for all buses can only narrow, and only if it is the default.
            return Range(node) is not var (min, max) ? _ => null : bus =>
                details.InnerBuses.Contains(bus.Number) ? null
                : NodeOf(bus.Number) != pcc ? (min, max)
                : keys["pcc_voltage"] is not null ? null
                : (Math.Clamp(bus.MinVoltagePu, min, max), Math.Clamp(bus.MaxVoltagePu, min, max));
        }

        Dictionary<int, (double, double)?> bands = [];
        foreach (var (key, value) in node.Entries)
        {
            if ((parts.Bus(key, Key), Range(value)) is not ({ } bus, { } band))
            {
                continue;
            }

            if (NodeOf(bus) == pcc && keys["pcc_voltage"] is not null)
            {
                problems.Add(key, $"Bus {bus} is the PCC, whose limits 'pcc_voltage' gives too.", "Keep one of the two.");
            }
            else if (!bands.TryAdd(NodeOf(bus), band))
            {
                problems.Add(key, $"Bus {bus}, or one that a switch joins to it, is listed twice.", "Keep one entry.");
            }
        }

        return bus => bands.GetValueOrDefault(NodeOf(bus.Number));

        int NodeOf(int bus) => details.Carriers.GetValueOrDefault(bus, bus);

        (double, double)? Range(Node? value)
        {
            if (value is not null && Values.IsNumber(value, out _))
            {
                problems.Add(value, $"'{Key}' is {value.Shown}.", "Give [lowest, highest] in per unit, such as [0.95, 1.05].");
                return null;
            }

            return Band(value, Key, problems);
        }
    }

    private Func<Branch, int, double?> Ratings(Node? node)
    {
        const string Key = "ratings_mva";
        if (node?.Entries is null)
        {
            // A closed switch is no line that could lack a rating.
            var mva = problems.Number(node, Key, LeastRatingMva);
            return (branch, _) => double.IsFinite(branch.RatingMva) || details.Carriers.ContainsKey(branch.ToBus) ? null : mva;
        }

        Dictionary<int, double?> ratings = [];
        foreach (var (key, value) in node.Entries)
        {
            if ((parts.Branch(key, Key), problems.Number(value, Key, LeastRatingMva)) is ({ } k, { } mva)
                && !ratings.TryAdd(k, mva))
            {
                problems.Add(key, $"Branch {k + 1} is listed twice.", "Keep one entry.");
            }
        }

        return (_, k) => ratings.GetValueOrDefault(k);
    }
}
