namespace FlexSim.Models.Grids;

/// <summary>Finds parts by the names that their file gives them, which need not differ.</summary>
/// <param name="names">By position; empty for a part without one.</param>
internal sealed class PartNames(IReadOnlyList<string> names)
{
    private readonly ILookup<string, int> positions = Enumerable.Range(0, names.Count).Where(k => names[k] != "")
        .ToLookup(k => Spaced(names[k]), StringComparer.OrdinalIgnoreCase);

    public IReadOnlyList<string> All => names;

    /// <summary>What follows a part's number in a message: its name in quotes, if it has one.</summary>
    public static string Suffix(string name) => name == "" ? "" : $" '{name}'";

    /// <summary>A name as a file gives it, made fit for one line of a message.</summary>
    public static string Clean(string name) =>
        (name.Any(char.IsControl) ? string.Concat(name.Select(c => char.IsControl(c) ? ' ' : c)) : name).Trim();

    /// <summary>The positions with exactly this name or, if there are none, with it in another letter case or spacing.</summary>
    public List<int> Find(string name) =>
        positions[Spaced(name)].Where(k => names[k] == name).ToList() is [_, ..] exact ? exact : [.. positions[Spaced(name)]];

    private static string Spaced(string name) => string.Join(' ', name.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
