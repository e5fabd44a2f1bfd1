using FlexSim.Models.Grids;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>
/// Finds the bus or branch that a value means. A whole number is always its number, and any other text its name in the case.
/// </summary>
/// <param name="grid">The grid; null if its case was wrong.</param>
/// <param name="file">The case, as the user wrote it.</param>
/// <param name="problems">Where errors go.</param>
internal sealed class GridParts(Grid? grid, string? file, Problems problems)
{
    private const int MostListed = 5;

    /// <summary>Each search for near names reads all names, and later errors are not shown anyway.</summary>
    private const int MostSearches = 100;

    private readonly Dictionary<int, Bus>? buses = grid?.Buses.ToDictionary(bus => bus.Number);
    private readonly Lazy<PartNames> busNames = new(() => new([.. grid!.Buses.Select(bus => bus.Name)]));
    private readonly Lazy<PartNames> branchNames = new(() => new([.. grid!.Branches.Select(branch => branch.Name)]));

    public static bool IsName(Node? node) => !string.IsNullOrWhiteSpace(node?.Text)
        && !(Values.IsNumber(node, out var number) && double.IsInteger(number));

    /// <summary>The number of a bus that the case has and that is in service.</summary>
    public int? Bus(Node? node, string key)
    {
        var found = !IsName(node) ? problems.BusNumber(node, key)
            : grid is not null && Named(node!, "bus", busNames.Value, k => grid.Buses[k].Number) is { } at ? grid.Buses[at].Number
            : null;
        if (found is { } number && buses is not null && buses.GetValueOrDefault(number) is not { InService: true })
        {
            var (cause, remedy) = buses.TryGetValue(number, out var bus)
                ? ($"{PartNames.Suffix(bus.Name)} is out of service", "Choose another bus, or connect it in the case.")
                : (" does not exist", $"Its buses are numbered between {buses.Keys.Min()} and {buses.Keys.Max()}.");
            problems.Add(node!, $"Bus {number}{cause} in {file}.", remedy);
            return null;
        }

        return found;
    }

    /// <summary>
    /// The position of a branch that is given by its two buses, its name, or its row in the case counted from 1.
    /// </summary>
    public int? Branch(Node node, string key = "branch")
    {
        if (node.Items is [var first, var second])
        {
            return (Bus(first, key), Bus(second, key)) is ({ } from, { } to) && grid is not null ? Between(node, from, to) : null;
        }

        if (IsName(node))
        {
            return grid is null ? null : Named(node, "branch", branchNames.Value, k => k + 1);
        }

        if (Values.IsNumber(node, out _))
        {
            return (int?)problems.Whole(node, key, 1, grid?.Branches.Count ?? int.MaxValue) - 1;
        }

        problems.Add(node, $"'{key}' is {node.Shown}.", "Give its two buses, such as [3, 4], its name, or its row in the case.");
        return null;
    }

    private int? Between(Node node, int from, int to)
    {
        var rows = grid!.Branches.Index()
            .Where(b => (b.Item.FromBus, b.Item.ToBus) == (from, to) || (b.Item.FromBus, b.Item.ToBus) == (to, from))
            .Where(b => b.Item.InService)
            .Select(b => b.Index + 1).ToList();
        if (rows.Count != 1)
        {
            problems.Add(
                node,
                $"{(rows.Count == 0 ? "No branch in service joins" : $"{rows.Count} branches join")} buses {from} and {to}.",
                rows.Count == 0
                    ? "Check the numbers against the case."
                    : $"Give one by its row in the case: {string.Join(" or ", rows)}.");
        }

        return rows is [var row] ? row - 1 : null;
    }

    private int? Named(Node node, string kind, PartNames names, Func<int, int> numberOf)
    {
        var found = names.Find(node.Text!);
        if (found.Count > 1)
        {
            problems.Add(
                node, $"{node.Shown} names more than one {kind} in {file}.",
                $"Give one by its number: {Listed(found)}{(found.Count > MostListed ? ", …" : ".")}");
        }
        else if (found.Count == 0)
        {
            List<string> known = [.. names.All.Where(name => name != "").Distinct()];
            List<int> near = problems.ErrorCount > MostSearches ? []
                : [.. Spelling.Near(node.Text!, known).Take(MostListed).Select(name => names.Find(name)[0])];
            problems.Add(
                node, $"No {kind} is named {node.Shown} in {file}.",
                known.Count == 0 ? $"That case has no names, so give the {kind}'s number."
                : near.Count > 0 ? $"The nearest are {Listed(near)}."
                : $"Give its number or its name, such as {Listed(known.Select(name => names.Find(name)[0]))}.");
        }

        return found is [var only] ? only : null;

        string Listed(IEnumerable<int> positions) =>
            string.Join(", ", positions.Take(MostListed).Select(k => $"{numberOf(k)} {Spelling.Quote(names.All[k])}"));
    }
}
