using System.Globalization;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Scenarios.Yaml;

/// <summary>Reads typed values from nodes. An absent node gives null; a wrong one gives null and an error.</summary>
internal static class Values
{
    public const double Largest = Magnitude.Largest;

    private const int MaxNameLength = 200;

    /// <summary>Checks that a node is a map of known keys.</summary>
    public static Node? Map(this Problems problems, Node? node, string what, IReadOnlyList<string> keys)
    {
        if (node is { Entries: null })
        {
            problems.Add(node, $"{Spelling.Capitalize(what)} is {node.Shown}.", $"Give it keys: {string.Join(", ", keys)}.");
            return null;
        }

        foreach (var (key, _) in node?.Entries?.Where(entry => !keys.Contains(entry.Key.Text)) ?? [])
        {
            var remedy = key.Text!.Contains(':') ? "Put a space after the colon."
                : key.Text.All(char.IsAsciiDigit) ? "Write numbers with a decimal point, not a comma."
                : Spelling.Suggest(key.Text, keys, "keys");
            problems.Add(key, $"Unknown key {key.Shown} in {what}.", remedy);
        }

        return node;
    }

    public static Node? Required(this Problems problems, Node map, string key, string what, string remedy)
    {
        if (map[key] is null)
        {
            problems.Add(map, $"{Spelling.Capitalize(what)} has no '{key}'.", remedy);
        }

        return map[key];
    }

    public static IReadOnlyList<Node> List(this Problems problems, Node? node, string key, int most)
    {
        if (node is { Items: null })
        {
            problems.Add(node, $"'{key}' is {node.Shown}.", "Give a list, with '- ' before each entry.");
        }
        else if (node?.Items.Count > most)
        {
            problems.Add(node, $"'{key}' has {node.Items.Count} entries.", $"Give at most {most}.");
            return [];
        }

        return node?.Items ?? [];
    }

    /// <summary>The entries of a list that are maps, each checked for unknown keys.</summary>
    public static List<Node> Maps(this Problems problems, Node? node, string key, int most, string what, string[] keys) =>
        [.. problems.List(node, key, most).Where(entry => problems.Map(entry, what, keys) is not null)];

    public static string? Text(this Problems problems, Node? node, string key)
    {
        if (node is not null && string.IsNullOrWhiteSpace(node.Text))
        {
            problems.Add(node, $"'{key}' is {node.Shown}.", "Give a text, in quotes if it holds brackets or a colon.");
            return null;
        }

        return node?.Text;
    }

    public static string? Name(this Problems problems, Node? node)
    {
        var name = problems.Text(node, "name")?.Trim();
        if (name is not null && (name.Length > MaxNameLength || name.Any(char.IsControl)))
        {
            problems.Add(
                node!, $"The name {node!.Shown} cannot be used.", $"Give one line of at most {MaxNameLength} characters.");
            return null;
        }

        return name;
    }

    public static bool IsNumber(Node node, out double value) =>
        double.TryParse(node.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public static double? Number(this Problems problems, Node? node, string key, double least = -Largest, double most = Largest)
    {
        if (node is null)
        {
            return null;
        }

        if (IsNumber(node, out var value) && value >= least && value <= most)
        {
            return value;
        }

        var remedy = node.Text?.Contains(',') == true ? "Write numbers with a decimal point and no thousands separator."
            : Math.Abs(value) > Largest && double.IsFinite(value) ? "Check its unit: it is too large."
            : most < Largest ? FormattableString.Invariant($"Give a number from {least} to {most}.")
            : least > -Largest ? FormattableString.Invariant($"Give a number of at least {least}.")
            : "Give a finite number.";
        problems.Add(node, $"'{key}' is {node.Shown}.", remedy);
        return null;
    }

    public static long? Whole(this Problems problems, Node? node, string key, long least, long most)
    {
        if (node is null)
        {
            return null;
        }

        if (long.TryParse(node.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value >= least
            && value <= most)
        {
            return value;
        }

        problems.Add(
            node,
            $"'{key}' is {node.Shown}.",
            most >= int.MaxValue ? "Give a whole number." : $"Give a whole number from {least} to {most}.");
        return null;
    }

    public static int? BusNumber(this Problems problems, Node? node, string key) =>
        (int?)problems.Whole(node, key, int.MinValue, int.MaxValue);

    public static bool? Flag(this Problems problems, Node? node, string key)
    {
        bool? flag = node?.Text?.ToUpperInvariant() switch
        {
            "TRUE" or "YES" or "ON" => true,
            "FALSE" or "NO" or "OFF" => false,
            _ => null,
        };
        if (node is not null && flag is null)
        {
            problems.Add(node, $"'{key}' is {node.Shown}.", "Give true or false.");
        }

        return flag;
    }

    /// <summary>One of an enum's names, in any letter case and with any underscores or hyphens.</summary>
    public static T? Choice<T>(this Problems problems, Node? node, string key)
        where T : struct, Enum
    {
        var names = Choices<T>();
        var found = names.IndexOf(node?.Text?.Replace("_", "").Replace("-", "").ToLowerInvariant() ?? "");
        if (node is not null && found < 0)
        {
            problems.Add(node, $"'{key}' is {node.Shown}.", Spelling.Suggest(node.Text ?? "", names, "choices"));
        }

        return found < 0 ? null : Enum.GetValues<T>()[found];
    }

    public static List<string> Choices<T>()
        where T : struct, Enum => [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())];

    public static double[]? Numbers(this Problems problems, Node? node, string key, int count, string example)
    {
        if (node is not null && node.Items?.Count != count)
        {
            problems.Add(node, $"'{key}' is {node.Shown}.", $"Give {count} numbers, such as {example}.");
            return null;
        }

        var numbers = node?.Items!.Select(item => problems.Number(item, key)).OfType<double>().ToArray();
        return numbers?.Length == count ? numbers : null;
    }

    /// <summary>A period (4), a range with both ends included (4-7), or a list of those.</summary>
    public static List<PeriodRange> Periods(this Problems problems, Node node, string key)
    {
        List<PeriodRange> ranges = [];
        foreach (var item in node.Items ?? [node])
        {
            var ends = (item.Text ?? "").Split(["-", "–", ".."], StringSplitOptions.TrimEntries);
            if (ends.Length <= 2 && IsPeriod(ends[0], out var first) && IsPeriod(ends[^1], out var last) && first <= last)
            {
                ranges.Add(new PeriodRange(first, last));
            }
            else
            {
                problems.Add(item, $"'{key}' holds {item.Shown}.", "Give periods, counted from 0, such as 4, 4-7 or [4, 9-12].");
            }
        }

        return ranges;

        static bool IsPeriod(string text, out int period) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out period);
    }
}
