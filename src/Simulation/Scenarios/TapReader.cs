using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Simulation.Scenarios.Yaml;
using static System.FormattableString;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads a DSO's <c>tap_changers</c>. Without a case it only checks them.</summary>
internal sealed class TapReader(FeederCase? file, GridParts parts, Problems problems)
{
    private const string Key = "tap_changers";
    private const int MostChangers = 200;

    /// <summary>No winding is tapped further from its rated turns than this share.</summary>
    private const double WidestRange = 0.5;

    public List<TapChanger> Read(Node? node)
    {
        var taps = node is { Items: null } ? FromCase(node) : Listed(node);
        if (file is not null && taps.Count > 0 && new TapLayout(file.Feeder.WithTaps(taps)) is var layout
            && layout.Groups.Skip(layout.Head is null ? 0 : 1).FirstOrDefault() is { } held)
        {
            problems.Warn(
                node!,
                $"The tap changer '{taps[held.Changers[0]].Name}' does more than scale the PCC's voltage.",
                "Each offer holds for one of its positions only. The dispatch, ADMM and the centralized benchmark use them all.");
        }

        return taps;
    }

    private List<TapChanger> FromCase(Node node)
    {
        if (!string.Equals(node.Text?.Trim(), "case", StringComparison.OrdinalIgnoreCase))
        {
            problems.Add(
                node, $"'{Key}' is {node.Shown}.", "Give 'case' for those of the grid's file, or a list with '- ' before each.");
            return [];
        }

        if (file?.TapChangers.Count is 0 or > MostChangers)
        {
            problems.Add(
                node,
                $"The case has {(file.TapChangers.Count == 0 ? "no" : $"over {MostChangers}")} tap changers that the PCC reaches.",
                "List those to operate, such as [{name: main, branch: 1, step_percent: 1.5, positions: [-9, 9]}].");
            return [];
        }

        // A transformer with two tap changers has each one's settings for the other's present position only.
        List<TapChanger> taps = [.. file?.TapChangers.DistinctBy(tap => tap.Branch) ?? []];
        foreach (var second in file?.TapChangers.Except(taps) ?? [])
        {
            problems.Warn(
                node, $"'{second.Name}' is the second tap changer of its transformer.", "It stays where the case has it.");
        }

        return taps;
    }

    private List<TapChanger> Listed(Node? node)
    {
        List<TapChanger> taps = [];
        foreach (var entry in problems.Maps(node, Key, MostChangers, "a tap changer", Keys.TapChanger))
        {
            if (One(entry) is not { } tap)
            {
                continue;
            }

            if (taps.Exists(known => known.Name == tap.Name))
            {
                problems.Add(entry, $"Two tap changers are named '{tap.Name}'.", "Give each its own name.");
            }
            else if (taps.Exists(known => known.Branch == tap.Branch))
            {
                problems.Add(entry, $"Branch {tap.Branch + 1} has two tap changers.", "Keep one of them.");
            }
            else
            {
                taps.Add(tap);
            }
        }

        return taps;
    }

    private TapChanger? One(Node entry)
    {
        const int Far = TapChanger.MaxPositions / 2;
        var errors = problems.ErrorCount;
        var name = problems.Name(entry["name"]);
        var branch = Needed("branch", "Give its transformer's row in the case, its name or its two buses.") is { } at
            ? parts.Branch(at)
            : null;
        var step = problems.Number(
            Needed("step_percent", "Give what one position adds to the ratio, such as 1.5."), "step_percent", -20, 20);
        var range = Needed("positions", "Give the lowest and the highest, such as [-9, 9].");
        var ends = range?.Items is [var first, var last]
            ? (Low: problems.Whole(first, "positions", -Far, Far), High: problems.Whole(last, "positions", -Far, Far))
            : default;
        if (range is { Items.Count: not 2 } or { Items: null } || ends.Low > ends.High)
        {
            problems.Add(range!, "'positions' is not a range.", "Give the lowest and the highest, such as [-9, 9].");
        }

        var steps = problems.Whole(entry["steps_per_period"], "steps_per_period", 0, TapChanger.MaxPositions);
        if (problems.ErrorCount > errors || (branch, step, ends) is not ({ } k, { } percent, ({ } low, { } high)))
        {
            return null;
        }

        var position = problems.Whole(entry["position"], "position", low, high) ?? Math.Clamp(0, low, high);
        if (percent == 0 || Math.Abs(percent) / 100 * Math.Max(-low, high) > WidestRange)
        {
            problems.Add(
                entry["step_percent"]!,
                Invariant($"Steps of {percent} % move the ratio by up to {Math.Abs(percent) * Math.Max(-low, high):G4} %."),
                Invariant(
                    $"Give steps that move it by more than 0 and at most {100 * WidestRange} %. Position 0 is the case's ratio."));
            return null;
        }

        if (Math.Abs(percent) < 0.1)
        {
            problems.Warn(
                entry["step_percent"]!, Invariant($"A step of {percent} % looks like a share, not a percentage."),
                Invariant($"If so, write {100 * percent:G6}."));
        }

        var tap = new TapChanger(name ?? $"tap {k + 1}", k)
        {
            StepPercent = percent,
            MinPosition = (int)low,
            MaxPosition = (int)high,
            Position = (int)position,
            StepsPerPeriod = (int?)steps,
        };
        if (file?.Feeder.Grid.Branches[k] is { InService: false })
        {
            problems.Warn(
                entry, $"Branch {k + 1} is out of service, so '{tap.Name}' never moves.", "Choose another, or close it.");
        }

        return file is null ? null : tap.Tabulated(at => tap.At(file.Feeder.Grid.Branches[k], at));

        Node? Needed(string key, string remedy) => problems.Required(entry, key, "a tap changer", remedy);
    }
}
