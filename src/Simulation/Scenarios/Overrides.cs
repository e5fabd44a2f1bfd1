using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Puts values from the command line into a file's nodes, before any reader sees them.</summary>
internal static class Overrides
{
    /// <summary>
    /// Short paths go first, and a DSO's <c>file</c> before its other keys, so that no value is lost when what holds it is
    /// replaced. Otherwise the later one wins.
    /// </summary>
    public static Node Apply(Node root, IReadOnlyList<Override> changes, Sources sources)
    {
        foreach (var change in changes.OrderBy(change => change.Steps.Length).ThenBy(change => change.Steps[^1] != "file"))
        {
            if (sources.Problems.Collect(() => YamlFile.ReadValue(change.Origin, change.Value)) is { } value)
            {
                root = sources.Problems.Collect(() => new OverrideWalk(change, value, changes, sources).Apply(root)) ?? root;
            }
        }

        foreach (var change in changes)
        {
            WarnOfOwnKeys(root, change, sources);
        }

        return root;
    }

    /// <summary>The scenario's <c>offer</c> and <c>network</c> are only defaults for its DSOs.</summary>
    private static void WarnOfOwnKeys(Node root, Override change, Sources sources)
    {
        if (change.Steps is not [("offer" or "network") and var map, var key])
        {
            return;
        }

        var deaf = root["dsos"]?.Items?.FirstOrDefault(
            entry => (entry[map]?[key] ?? (entry["file"] is { } file ? sources.Yaml(file)?[map]?[key] : null)) is not null);
        if (deaf?["name"] is { } name)
        {
            sources.Problems.Warn(
                [new(change.Origin, 0, $"The DSO {name.Shown} keeps its own '{key}'.", $"For all, set dsos.*.{map}.{key}.")]);
        }
    }
}
