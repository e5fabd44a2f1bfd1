using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios.Mistakes;

/// <summary>
/// Warns of outages and silences that begin after the end. Only those in the scenario's own file count, since a DSO's file may
/// serve longer scenarios too.
/// </summary>
internal static class PeriodMistakes
{
    public static void Warn(Node scenario, int periods, Problems problems)
    {
        var schedules = (scenario["dsos"]?.Items ?? []).Prepend(scenario["tso"]).SelectMany(keys =>
            (keys?["outages"]?.Items ?? []).Select(outage => outage["periods"]).Append(keys?["silent"]));
        foreach (var node in schedules.OfType<Node>())
        {
            if (problems.Periods(node, "periods") is { Count: > 0 } ranges && ranges.Min(range => range.First) is var first
                && first >= periods)
            {
                problems.Warn(
                    node,
                    $"This begins in period {first}, but the last period is {periods - 1}, so it never happens.",
                    "Periods count from 0, in steps from the start, and are no times of day.");
            }
        }
    }
}
