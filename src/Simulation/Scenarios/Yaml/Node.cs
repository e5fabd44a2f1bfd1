using FlexSim.Models.Input;

namespace FlexSim.Simulation.Scenarios.Yaml;

/// <summary>A value in a YAML file, with its place. It is a text, a list, a map or, with none of them, empty.</summary>
internal sealed class Node(string file, int line)
{
    public string File { get; } = file;

    public int Line { get; } = line;

    public string? Text { get; init; }

    public IReadOnlyList<Node>? Items { get; init; }

    public IReadOnlyList<(Node Key, Node Value)>? Entries { get; init; }

    /// <summary>The number of values in it once aliases are written out.</summary>
    public long Size { get; init; } = 1;

    public bool IsEmpty => Text is null && Items is null && Entries is null;

    /// <summary>How a message quotes it.</summary>
    public string Shown =>
        Text is not null ? Spelling.Quote(Text) : Items is not null ? $"a list of {Items.Count}" : IsEmpty ? "empty" : "a map";

    /// <summary>The value under a key; null if the key is absent or has no value.</summary>
    public Node? this[string key] =>
        Entries?.FirstOrDefault(entry => entry.Key.Text == key).Value is { IsEmpty: false } value ? value : null;

    public InputError Error(string cause, string remedy) => new(File, Line, cause, remedy);

    /// <summary>This map, with the keys that it lacks taken from another.</summary>
    public Node Over(Node? under) => under?.Entries is null || Entries is null ? this : new Node(File, Line)
    {
        Entries = [.. Entries.Concat(under.Entries).DistinctBy(entry => entry.Key.Text)],
    };
}
