using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <summary>A network over time.</summary>
/// <param name="Grid">The grid with every factor at 1 and no outage.</param>
internal sealed record GridPlan(Grid Grid)
{
    /// <summary>The factor on every load whose bus has none of its own.</summary>
    public Series Load { get; init; } = Series.One;

    /// <summary>Load factors by bus number.</summary>
    public IReadOnlyDictionary<int, Series> BusLoads { get; init; } = new Dictionary<int, Series>();

    /// <summary>
    /// Loads that follow their case's own profiles. They replace their buses' loads, and the factors above scale them.
    /// </summary>
    public IReadOnlyList<ProfiledLoad> CaseLoads { get; init; } = [];

    public IReadOnlyList<BranchOutage> Outages { get; init; } = [];

    public bool HasOutage(int period) => Outages.Any(outage => outage.Periods.Contains(period));

    /// <summary>The grid in a period. Buses that outages cut off from every reference bus go dark, with their loads.</summary>
    public Grid At(int period)
    {
        var grid = Scheduled(period);
        return HasOutage(period) ? WithBuses(grid, grid.WithoutUnsuppliedBuses().Buses) : grid;
    }

    /// <summary>The grid with its loads scaled and its branches opened, whatever that cuts off.</summary>
    public Grid Scheduled(int period)
    {
        var open = Outages.Where(outage => outage.Periods.Contains(period)).Select(outage => outage.Branch).ToHashSet();
        var profiled = CaseLoads.AggregateBy(load => load.Bus, default(Power), (sum, load) => sum.Plus(load.At(period)))
            .ToDictionary();
        var buses = Grid.Buses.Select(bus =>
            profiled.TryGetValue(bus.Number, out var load) ? bus with { LoadMw = load.PMw, LoadMvar = load.QMvar } : bus);
        return Grid with
        {
            Buses = [.. buses.Select(bus => bus.WithLoadTimes(BusLoads.GetValueOrDefault(bus.Number, Load)[period]))],
            Branches = open.Count == 0
                ? Grid.Branches
                : [.. Grid.Branches.Select((branch, k) => open.Contains(k) ? branch with { InService = false } : branch)],
        };
    }

    /// <summary>Replaces the buses, and takes whatever hangs on a dark one out of service.</summary>
    public static Grid WithBuses(Grid grid, IReadOnlyList<Bus> buses)
    {
        var dark = buses.Where(bus => !bus.InService).Select(bus => bus.Number).ToHashSet();
        return new Grid(
            grid.BaseMva,
            buses,
            [.. grid.Branches.Select(b => dark.Contains(b.FromBus) || dark.Contains(b.ToBus) ? b with { InService = false } : b)],
            [.. grid.Generators.Select(g => dark.Contains(g.Bus) ? g with { InService = false } : g)]);
    }
}
