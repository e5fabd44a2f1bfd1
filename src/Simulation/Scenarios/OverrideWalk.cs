using System.Globalization;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>
/// Follows one override's path and copies the nodes on the way, so that DSOs which share a file or an anchor stay apart. A key
/// that a map lacks is added, and its reader then refuses it if it is unknown.
/// </summary>
/// <param name="change">The override.</param>
/// <param name="value">Its value.</param>
/// <param name="all">All overrides of the command.</param>
/// <param name="sources">Where DSOs' files come from.</param>
internal sealed class OverrideWalk(Override change, Node value, IReadOnlyList<Override> all, Sources sources)
{
    private const string Every = "*";

    private readonly string[] path = change.Steps;
    private int hits;

    /// <summary>The furthest step that matched nothing, and the names that it could have been.</summary>
    private (int At, List<string> Known) miss = (0, []);

    /// <exception cref="InputException">The path matches nothing.</exception>
    public Node Apply(Node root)
    {
        var changed = InMap(root, "", 0);
        return hits > 0 ? changed : throw new InputException([NoMatch(miss.At, miss.Known)]);
    }

    /// <summary>What stands under a key once the steps from <paramref name="at"/> on are taken; null for nothing.</summary>
    private Node? Set(Node? node, Node parent, string key, int at)
    {
        if (at == path.Length)
        {
            hits++;
            return value.IsEmpty ? null : Placed(value, parent);
        }

        var (before, made) = (hits, Placed(new Node("", 0), parent));
        var inner = node switch
        {
            null when key is "dsos" or "units" or "generators" or "tap_changers" => made.With(items: []),
            null => made.With(entries: []),
            { Text: not null } when key == "scheme" => made.With(entries: [(Word("name", parent), node)]),
            _ => node,
        };
        var changed = inner.Items is not null ? InList(inner, key, at)
            : inner.Entries is null ? Missed(inner, at, [])
            : key == "dsos[]" ? InDso(inner, at)
            : InMap(inner, key, at);
        return hits > before ? changed : node;
    }

    private Node InMap(Node map, string key, int at)
    {
        List<string> known = [.. map.Entries!.Select(entry => entry.Key.Text!)];
        var (name, next) = NameAt(at, known);
        var entries = map.Entries!.ToList();
        if (name != Every && !known.Contains(name))
        {
            // A new profile is a slip unless another value names it, and a store is no key that every unit should get.
            if ((key == "profiles" && (next < path.Length || !all.Any(other => other != change && other.Value.Contains(name))))
                || (name == "storage" && next < path.Length && IsBelowEvery(at)))
            {
                return Missed(map, at, known);
            }

            var added = Set(null, map, name, next) ?? Placed(new Node("", 0), map);
            return map.With(entries: [.. entries, (Word(name, map), added)]);
        }

        Missed(map, at, known);
        foreach (var entry in map.Entries!.Where(entry => name == Every || entry.Key.Text == name))
        {
            var set = Set(map[entry.Key.Text!], map, key == "profiles" ? "" : entry.Key.Text!, next);
            var k = entries.IndexOf(entry);
            entries.RemoveAt(k);
            entries.InsertRange(k, set is null ? [] : [(entry.Key, set)]);
        }

        return map.With(entries: entries);
    }

    /// <summary>A key goes where the reader takes it from: the DSO's entry if that has it, and else the DSO's file.</summary>
    private Node InDso(Node entry, int at)
    {
        if (entry["file"] is not { } name || !Keys.Dso.Contains(path[at]))
        {
            return InMap(entry, "", at);
        }

        // These two are merged name by name, so the step after them decides.
        var deciding = path[at] is "profiles" or "offer" && at + 1 < path.Length ? at + 1 : at;
        var own = entry[path[at]]?.Entries?.Select(given => given.Key.Text!).ToList() ?? [];
        var inEntry = entry[path[at]] is not null
            && (deciding == at || path[deciding] == Every || own.Contains(NameAt(deciding, own).Name));
        var inBoth = path[deciding] == Every || (deciding + 1 == path.Length && value.IsEmpty)
            || path[deciding] is "profiles" or "offer";
        if (sources.Yaml(name) is not { } file)
        {
            // The file's own error says why.
            hits++;
        }
        else if (!inEntry || inBoth)
        {
            var changed = new Node(name.File, name.Line) { Text = name.Text, Content = InMap(file, "", at) };
            entry = entry.With(entries: [.. entry.Entries!.Select(pair => pair.Value == name ? (pair.Key, changed) : pair)]);
        }

        return inEntry ? InMap(entry, "", at) : entry;
    }

    /// <summary>An entry is picked by its name, and one that has none by its position from 0.</summary>
    private Node InList(Node list, string key, int at)
    {
        List<string> known =
            [.. list.Items!.Select((item, k) => item["name"]?.Text?.Trim() ?? k.ToString(CultureInfo.InvariantCulture))];
        var (name, next) = NameAt(at, known);
        Missed(list, at, known);
        if (name == Every || known.Contains(name))
        {
            var items = list.Items!.Select((item, k) =>
                name == Every || known[k] == name ? Named(Set(item, list, $"{key}[]", next), item["name"]) : item);
            return list.With(items: [.. items.OfType<Node>()]);
        }

        var word = Word(name, list);
        if (next == path.Length && value.Entries is not null && key is "dsos" or "units" or "generators" or "tap_changers")
        {
            return list.With(items: [.. list.Items!, Named(Set(null, list, "", next), word)!]);
        }

        if (next == path.Length || key is not ("units" or "generators") || IsBelowEvery(at))
        {
            return list;
        }

        // The case may have a unit or generator of this name. Only the reader can tell.
        var entry = new Node(list.File, list.Line)
        {
            Origin = change.Origin,
            Entries = [(Word("name", list), word)],
            Unmatched = key == "units" ? NoMatch(at, known) : null,
        };
        return list.With(items: [.. list.Items!, InMap(entry, "", next)]);
    }

    /// <summary>A name may hold full stops, so the longest known one that the next steps spell is taken.</summary>
    private (string Name, int Next) NameAt(int at, List<string> known) =>
        Enumerable.Range(at + 1, path.Length - at).Select(next => (Name: string.Join('.', path[at..next]), Next: next))
            .Last(spelt => spelt.Next == at + 1 || known.Contains(spelt.Name));

    private bool IsBelowEvery(int at) => path.Take(at).Contains(Every);

    /// <summary>An entry that is replaced whole keeps its name.</summary>
    private Node? Named(Node? entry, Node? name) => name is not null && entry is { Entries: not null } && entry["name"] is null
        ? entry.With(entries: [(Word("name", entry), name), .. entry.Entries.Where(pair => pair.Key.Text != "name")])
        : entry;

    private Node Word(string text, Node parent) => new(parent.File, parent.Line) { Text = text, Origin = change.Origin };

    /// <summary>A value as if it stood in its parent's file, beside which the files that it names are looked for.</summary>
    private Node Placed(Node node, Node parent) => new(parent.File, parent.Line)
    {
        Origin = change.Origin,
        Text = node.Text,
        Items = node.Items?.Select(item => Placed(item, parent)).ToList(),
        Entries = node.Entries?.Select(entry => (Placed(entry.Key, parent), Placed(entry.Value, parent))).ToList(),
    };

    private Node Missed(Node node, int at, List<string> known)
    {
        miss = at > miss.At ? (at, []) : miss;
        miss.Known.AddRange(at == miss.At ? known : []);
        return node;
    }

    private InputError NoMatch(int at, List<string> known) => new(
        change.Origin,
        0,
        $"There is no {Spelling.Quote(path[at])} in {string.Join('.', path[..at])}.",
        known.Count == 0
            ? $"It has no keys or entries to pick from, so set {string.Join('.', path[..at])} as a whole."
            : Spelling.Suggest(path[at], [.. known.Distinct()], "choices"));
}
