using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace FlexSim.Simulation.Scenarios.Yaml;

/// <summary>Turns a YAML file into nodes that know their lines. Anchors, aliases and merge keys are resolved.</summary>
internal sealed class YamlFile
{
    private const int MaxBytes = 32 << 20;
    private const int MaxDepth = 32;
    private const long MaxValues = 10_000_000;

    private readonly Dictionary<AnchorName, Node> anchors = [];
    private readonly string path;
    private readonly Parser parser;
    private readonly Problems problems;

    private YamlFile(string path, string text, Problems problems) =>
        (this.path, parser, this.problems) = (path, new Parser(new StringReader(text)), problems);

    /// <summary>Reads a file whose top level is a map. A repeated key is noted as a problem; broken syntax throws.</summary>
    public static Node Read(string path, Problems problems)
    {
        var text = TextFile.Read(path, MaxBytes);
        var file = new YamlFile(path, text, problems);
        try
        {
            return file.ReadDocument();
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException)
        {
            var line = (int)Math.Max((fault as YamlException)?.Start.Line ?? 1, file.parser.Current?.End.Line ?? 1);
            var cause = fault is YamlException ? fault.Message.TrimEnd('.') : "A bracket or quote is not closed";
            throw SyntaxError(path, text.Split('\n'), line, $"This is not valid YAML: {cause}.");
        }
    }

    /// <summary>Reads the value of a command-line option.</summary>
    public static Node ReadValue(string option, string text)
    {
        var file = new YamlFile(option, text, new Problems());
        try
        {
            file.parser.Consume<StreamStart>();
            file.parser.Consume<DocumentStart>();
            var value = file.ReadNode(0);
            file.parser.Consume<DocumentEnd>();
            file.parser.Consume<StreamEnd>();
            file.problems.ThrowIfAny();
            return value;
        }
        catch (InputException fault)
        {
            throw new InputException([.. fault.Errors.Select(error => error with { Line = 0 })]);
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException)
        {
            throw new InputException(option, 0, $"{Spelling.Quote(text)} is not a YAML value.", "Check its brackets and quotes.");
        }
    }

    /// <summary>
    /// The parser stops at or a little before the slip, so look around for the two that editors on Windows invite.
    /// </summary>
    private static InputException SyntaxError(string path, string[] rows, int line, string cause)
    {
        var near = rows.Index().Skip(line - 2).Take(5).Select(row => (Line: row.Index + 1, Text: row.Item)).ToList();
        return near.Find(row => row.Text[..^row.Text.TrimStart().Length].Contains('\t')) is { Line: > 0 } tabbed
            ? new(path, tabbed.Line, cause, "Indent with spaces, not tabs.")
            : near.Find(row => row.Text.Contains('\\') && row.Text.Contains('"')) is { Line: > 0 } escaped
                ? new(path, escaped.Line, cause, "Put a path with backslashes in single quotes.")
                : new(path, line, cause, "Check the indentation, brackets and quotes here and close by.");
    }

    private Node ReadDocument()
    {
        parser.Consume<StreamStart>();
        List<Node> documents = [];
        while (parser.TryConsume<DocumentStart>(out _))
        {
            documents.Add(ReadNode(0));
            parser.Consume<DocumentEnd>();
        }

        return documents.Where(document => !document.IsEmpty).ToList() switch
        {
            [] => throw new InputException(path, 1, "The file is empty.", "'flexsim new DIR' writes a scenario to start from."),
            [{ Entries: not null } root] => root,
            [var other] => throw new InputException(
                [other.Error(
                    "This is not a scenario or a DSO's file: it holds no keys.", "Write lines such as 'case: grid.m'.")]),
            [_, var second, ..] => throw new InputException(
                [second.Error(
                    "A second YAML document starts here.", "Remove the '---' above it, or move it to a file of its own.")]),
        };
    }

    private Node ReadNode(int depth)
    {
        var next = parser.Consume<ParsingEvent>();
        var line = (int)next.Start.Line;
        if (depth > MaxDepth)
        {
            throw new InputException(path, line, $"Values are nested more than {MaxDepth} deep.", "Check the brackets.");
        }

        var node = next switch
        {
            AnchorAlias alias => anchors.GetValueOrDefault(alias.Value) ?? throw new InputException(
                path, line, $"The alias *{alias.Value} has no anchor before it.", "Define it with &, or put the text in quotes."),
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new Node(path, line),
            Scalar scalar => new Node(path, line) { Text = scalar.Value },
            SequenceStart => ReadList(line, depth),
            _ => ReadMap(line, depth),
        };
        if (node.Size > MaxValues)
        {
            throw new InputException(path, line, $"The aliases here expand to over {MaxValues} values.", "Use fewer of them.");
        }

        if (next is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            anchors[anchored.Anchor] = node;
        }

        return node;
    }

    private Node ReadList(int line, int depth)
    {
        List<Node> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        return new Node(path, line) { Items = items, Size = 1 + items.Sum(item => item.Size) };
    }

    private Node ReadMap(int line, int depth)
    {
        List<(Node Key, Node Value)> entries = [];
        List<Node> merged = [];
        Dictionary<string, int> lines = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            Node key = ReadNode(depth + 1), value = ReadNode(depth + 1);
            if (key.Text is null)
            {
                problems.Add(key, $"A key is {key.Shown}.", "Write a name before the colon.");
            }
            else if (!lines.TryAdd(key.Text, key.Line))
            {
                problems.Add(key, $"The key {key.Shown} is already given on line {lines[key.Text]}.", "Keep one of them.");
            }
            else if (key.Text == "<<" && (value.Items ?? [value]).All(map => map.Entries is not null))
            {
                merged.AddRange(value.Items ?? [value]);
            }
            else
            {
                entries.Add((key, value));
            }
        }

        var size = 1 + entries.Sum(entry => entry.Value.Size) + merged.Sum(map => map.Size);
        if (size <= MaxValues)
        {
            entries.AddRange(
                merged.SelectMany(map => map.Entries!).Where(entry => lines.TryAdd(entry.Key.Text!, entry.Key.Line)));
        }

        return new Node(path, line) { Entries = entries, Size = size };
    }
}
