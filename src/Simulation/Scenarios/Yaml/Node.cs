using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Scenarios.Yaml;

/// <summary>A value in a YAML file, with its place. It is a text, a list, a map or, with none of them, empty.</summary>
internal sealed class Node(string file, int line)
{
    public string File { get; } = file;

    public int Line { get; } = line;

    public string? Text { get; init; }

    public IReadOnlyList<Node>? Items { get; init; }

    public IReadOnlyList<(Node Key, Node Value)>? Entries { get; init; }

    /// <summary>The option that gave it in place of the file; errors name that.</summary>
    public string? Origin { get; init; }

    /// <summary>For an entry that an option's path made up: the error in the path, if the entry proves wrong.</summary>
    public InputError? Unmatched { get; init; }

    /// <summary>For the name of a YAML file: what the file holds once options have changed it.</summary>
    public Node? Content { get; init; }

    /// <summary>The number of values in it once aliases are written out.</summary>
    public long Size { get; init; } = 1;

    public bool IsEmpty => Text is null && Items is null && Entries is null;

    /// <summary>How a message quotes it.</summary>
    public string Shown =>
        Text is not null ? Spelling.Quote(Text) : Items is not null ? $"a list of {Items.Count}" : IsEmpty ? "empty" : "a map";

    /// <summary>The value under a key; null if the key is absent or has no value.</summary>
    public Node? this[string key] =>
        Entries?.FirstOrDefault(entry => entry.Key.Text == key).Value is { IsEmpty: false } value ? value : null;

    public InputError Error(string cause, string remedy) => new(Origin ?? File, Origin is null ? Line : 0, cause, remedy);

    /// <summary>Another list or map in its place.</summary>
    public Node With(IReadOnlyList<Node>? items = null, IReadOnlyList<(Node Key, Node Value)>? entries = null) =>
        new(File, Line) { Items = items, Entries = entries, Origin = Origin, Unmatched = Unmatched };

    /// <summary>This map, with the keys that it lacks taken from another.</summary>
    public Node Over(Node? under) => under?.Entries is null || Entries is null ? this : new Node(File, Line)
    {
        Entries = [.. Entries.Concat(under.Entries).DistinctBy(entry => entry.Key.Text)],
    };
}
