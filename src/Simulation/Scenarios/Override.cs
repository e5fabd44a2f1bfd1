using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Scenarios;

/// <summary>A value from the command line that replaces a key of a scenario or a DSO's file.</summary>
/// <param name="Option">The option that gave it.</param>
/// <param name="Path">The keys and names that lead to it, as the user wrote them.</param>
/// <param name="Value">The value, in YAML.</param>
internal sealed partial record Override(string Option, string Path, string Value)
{
    private const int MaxSteps = 32;

    /// <summary>Where an error in it lies.</summary>
    public string Origin => $"{Option} {Path}";

    /// <summary>The parts of the path, without their quotes.</summary>
    public string[] Steps => [.. Step().Matches(Path).Select(step => step.Groups["step"].Value)];

    /// <summary>Reads PATH=VALUE.</summary>
    public static Override Parse(string option, string text)
    {
        var parts = Assignment().Match(text);
        var change = new Override(option, parts.Groups["path"].Value.Trim(), parts.Groups["value"].Value.Trim());
        if (!parts.Success || change.Path.Any(char.IsControl) || change.Steps.Length is 0 or > MaxSteps)
        {
            throw new InputException(
                option, 0, $"{Spelling.Quote(text)} is not PATH=VALUE.", "Write it like dsos.town.units.battery.rating_mw=4.");
        }

        return change.Value.Length > 0
            ? change
            : throw new InputException(change.Origin, 0, "The value is empty.", "Give one, or null to take the key out.");
    }

    /// <summary>One override for each of the values that commas part, other than commas in brackets or quotes.</summary>
    public IReadOnlyList<Override> Alternatives()
    {
        List<Override> found = [];
        var (start, depth) = (0, 0);
        foreach (Match mark in Punctuation().Matches(Value))
        {
            depth += mark.Value is "[" or "{" ? 1 : mark.Value is "]" or "}" ? -1 : 0;
            if (mark.Value == "," && depth == 0)
            {
                found.Add(this with { Value = Value[start..mark.Index].Trim() });
                start = mark.Index + 1;
            }
        }

        found.Add(this with { Value = Value[start..].Trim() });
        return found.Exists(change => change.Value.Length == 0)
            ? throw new InputException(Origin, 0, "One of the values is empty.", "Give A,B,C with no space outside quotes.")
            : found;
    }

    [GeneratedRegex("""\A(?<path>(?>"[^"]*"|[^="])+)=(?<value>.*)\z""", RegexOptions.Singleline)]
    private static partial Regex Assignment();

    /// <summary>A quoted name, a position in brackets, or all up to the next of those or a full stop.</summary>
    [GeneratedRegex("""(?:"(?<step>[^"]*)"|\[(?<step>\d+|\*)\]|(?<step>(?:(?!\[(?:\d+|\*)\])[^."])+))""")]
    private static partial Regex Step();

    /// <summary>A quoted text where a value starts, a bracket or a comma.</summary>
    [GeneratedRegex("""(?<=(?:^|[\[{,:])\s*)(?:"(?:\\.|[^"\\])*"|'(?:''|[^'])*')|[\[\]{},]""")]
    private static partial Regex Punctuation();
}
