using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Yaml;
using static System.FormattableString;

namespace FlexSim.Simulation.Scenarios.Mistakes;

/// <summary>Warns of an operator's load factors that are valid but probably not meant.</summary>
/// <param name="keys">The operator's keys.</param>
/// <param name="profiles">Its profiles.</param>
/// <param name="plan">What they gave.</param>
/// <param name="problems">Where warnings go.</param>
internal sealed class LoadMistakes(Node keys, Node? profiles, GridPlan plan, Problems problems)
{
    /// <summary>Studies of load growth stay below this factor, and hardly any load in per cent does.</summary>
    private const double LargestFactor = 8;

    /// <summary>Above this, a factor is more likely a power than per cent.</summary>
    private const double LargestPercent = 200;

    public void Warn(GridParts parts)
    {
        var loadsMw = plan.Grid.Buses.Where(bus => bus.InService && bus.LoadMw != 0)
            .ToDictionary(bus => bus.Number, bus => bus.LoadMw);
        if (keys["load"] is { } load)
        {
            Factor(load, "load", plan.Load, loadsMw.Where(bus => !plan.BusLoads.ContainsKey(bus.Key)).Select(bus => bus.Value));
        }

        foreach (var (key, value) in keys["bus_loads"]?.Entries ?? [])
        {
            if (parts.Bus(key, "bus_loads") is { } bus && plan.BusLoads.TryGetValue(bus, out var factor)
                && loadsMw.TryGetValue(bus, out var loadMw))
            {
                Factor(value, "bus_loads", factor, [loadMw]);
            }
        }

        if ((keys["load"] ?? keys["bus_loads"]) is null && loadsMw.Count > 0 && profiles?.Entries is [_, ..] defined)
        {
            var used = keys.Entries!.Where(entry => entry.Key.Text is "units" or "generators")
                .SelectMany(entry => Texts(entry.Value)).ToHashSet();
            if (defined.Select(entry => entry.Key).FirstOrDefault(name => !used.Contains(name.Text)) is { } spare)
            {
                problems.Warn(
                    spare,
                    $"Nothing uses the profile {spare.Shown}, and the loads follow none.",
                    $"If they are to follow it, add 'load: {spare.Text}'; a unit takes it as 'availability' or in 'cost'.");
            }
        }
    }

    private static IEnumerable<string?> Texts(Node node) =>
        (node.Items ?? node.Entries?.Where(entry => entry.Key.Text != "name").Select(entry => entry.Value))?.SelectMany(Texts)
        ?? [node.Text];

    private void Factor(Node node, string key, Series factor, IEnumerable<double> loadsMw)
    {
        // A file in MW or kW on loads of 1 MW or 1 kW is meant so, and so is a scale on a profile whose peak is 1.
        var profile = (node.Text is { } name ? profiles?[name] : null) ?? node;
        var most = factor.Values.Max();
        if (most <= LargestFactor || "peak".Equals(profile["normalize"]?.Text, StringComparison.OrdinalIgnoreCase)
            || (profile["file"] is not null && loadsMw.All(mw => mw is 1 or 0.001)))
        {
            return;
        }

        var constant = Values.IsNumber(profile, out _);
        problems.Warn(
            node,
            Invariant($"'{key}' multiplies the case's load by {(constant ? "" : "up to ")}{most:G6}, which looks like ")
                + (most <= LargestPercent ? "per cent or a power." : "a power."),
            constant ? Invariant($"It is a factor: 1 is the case's load, and {most:G6} % is {most / 100:G6}.")
            : most <= LargestPercent
                ? "It is a factor: give a profile in per cent 'scale: 0.01', and one in MW 'normalize: peak'."
            : "It is a factor: give a profile in MW or kW 'normalize: peak'.");
    }
}
