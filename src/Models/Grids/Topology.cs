namespace FlexSim.Models.Grids;

/// <summary>Which buses are connected to which, through the branches in service.</summary>
internal static class Topology
{
    /// <summary>
    /// The island of each bus, by position: numbered from 0 in order of their first bus, or −1 when out of service.
    /// </summary>
    public static int[] IslandOfBus(this Grid grid)
    {
        var index = grid.IndexBuses();
        int[] parent = [.. Enumerable.Range(0, grid.Buses.Count)];
        foreach (var branch in grid.Branches)
        {
            int from = index[branch.FromBus], to = index[branch.ToBus];
            if (branch.InService && grid.Buses[from].InService && grid.Buses[to].InService)
            {
                int a = Root(from), b = Root(to);
                parent[Math.Max(a, b)] = Math.Min(a, b);
            }
        }

        var island = new int[parent.Length];
        for (int bus = 0, count = 0; bus < island.Length; bus++)
        {
            island[bus] = !grid.Buses[bus].InService ? -1 : Root(bus) == bus ? count++ : island[Root(bus)];
        }

        return island;

        int Root(int bus)
        {
            while (parent[bus] != bus)
            {
                bus = parent[bus] = parent[parent[bus]];
            }

            return bus;
        }
    }

    /// <summary>The buses in service, island by island.</summary>
    public static IReadOnlyList<IReadOnlyList<Bus>> Islands(this Grid grid) =>
    [
        .. grid.Buses.Zip(grid.IslandOfBus()).Where(bus => bus.Second >= 0)
            .GroupBy(bus => bus.Second, bus => bus.First).Select(island => island.ToList()),
    ];

    /// <summary>The islands that have no reference bus, and so no power flow.</summary>
    public static IReadOnlyList<IReadOnlyList<Bus>> IslandsWithoutReference(this Grid grid) =>
        [.. grid.Islands().Where(island => island.All(bus => bus.Type != BusType.Reference))];

    /// <summary>Takes the buses that no reference bus supplies out of service.</summary>
    public static Grid WithoutUnsuppliedBuses(this Grid grid)
    {
        var dead = grid.IslandsWithoutReference().SelectMany(island => island).Select(bus => bus.Number).ToHashSet();
        return dead.Count == 0
            ? grid
            : grid with
            {
                Buses = [.. grid.Buses.Select(bus => dead.Contains(bus.Number) ? bus with { Type = BusType.Isolated }
                : bus)]
            };
    }

    /// <summary>
    /// Walks outwards from some buses along a spanning tree, with buses counted by position. The sign is 1 where the walk meets
    /// the branch's to end first, so that the far bus leads by the branch's shift, and −1 otherwise.
    /// </summary>
    public static IEnumerable<(int Near, int Far, Branch Branch, int Sign)> Walk(this Grid grid, IEnumerable<int> roots)
    {
        var index = grid.IndexBuses();
        var links = grid.Branches.Where(branch => branch.InService)
            .SelectMany(branch => new[]
            {
                (Near: index[branch.FromBus], Far: index[branch.ToBus], branch, -1),
                (Near: index[branch.ToBus], Far: index[branch.FromBus], branch, 1),
            })
            .ToLookup(link => link.Near);
        var queue = new Queue<int>(roots);
        var reached = queue.ToHashSet();
        while (queue.TryDequeue(out var near))
        {
            foreach (var link in links[near].Where(link => grid.Buses[link.Far].InService && reached.Add(link.Far)))
            {
                queue.Enqueue(link.Far);
                yield return link;
            }
        }
    }

    /// <summary>Sets the starting angles to the reference buses', turned by the phase shifts on the way.</summary>
    public static Grid WithShiftedAngles(this Grid grid)
    {
        Bus[] buses = [.. grid.Buses];
        foreach (var (near, far, branch, sign) in grid.Walk(
            Enumerable.Range(0, buses.Length).Where(bus => buses[bus].Type == BusType.Reference)))
        {
            buses[far] = buses[far] with { AngleDeg = buses[near].AngleDeg + sign * branch.ShiftDeg };
        }

        return grid with { Buses = buses };
    }

    /// <summary>Names buses in a message: "bus 4", "buses 4, 5, 9", or the first ten and a count; then their names.</summary>
    public static string Name(IReadOnlyList<Bus> buses) =>
        $"{(buses.Count == 1 ? "bus" : "buses")} {string.Join(", ", buses.Take(10).Select(bus => bus.Number))}"
        + (buses.Count > 10 ? $" and {buses.Count - 10} more" : "")
        + (buses.Take(10).Any(bus => bus.Name != "") ? $" ({string.Join(", ", buses.Take(10).Select(b => $"'{b.Name}'"))})" : "");
}
