using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <param name="Generator">The generator's position in the grid.</param>
internal sealed record GeneratorPlan(int Generator)
{
    /// <summary>p ≤ availability × the largest p.</summary>
    public Series? Availability { get; init; }

    /// <summary>Replaces the case's active cost.</summary>
    public CostPlan? Cost { get; init; }

    public double? RampMwPerHour { get; init; }

    public IReadOnlyList<PeriodRange> Outages { get; init; } = [];

    public bool IsOut(int period) => Outages.Any(range => range.Contains(period));

    /// <summary>The generator in a period. An availability below its least output takes that least output down with it.</summary>
    public Generator At(int period, Generator generator)
    {
        var maxPMw = Math.Min(generator.MaxPMw, Availability?[period] * generator.MaxPMw ?? generator.MaxPMw);
        return generator with
        {
            MaxPMw = maxPMw,
            MinPMw = Math.Min(generator.MinPMw, maxPMw),
            PMw = Math.Min(generator.PMw, maxPMw),
            ActiveCost = Cost?.At(period) ?? generator.ActiveCost,
            InService = generator.InService && !IsOut(period),
        };
    }
}

/// <summary>All of the TSO's private inputs, resolved for every period.</summary>
internal sealed record TsoPlan(GridPlan Network, IReadOnlyList<GeneratorPlan> Generators)
{
    public bool HasRamps => Generators.Any(plan => plan.RampMwPerHour is not null);

    /// <summary>
    /// The grid in a period, with each ramped generator within reach of its last output, and then within a window. A limit that
    /// cannot be met leaves the output nearest to it.
    /// </summary>
    /// <param name="period">The period.</param>
    /// <param name="lastPMw">The outputs before it by generator; empty if there are none.</param>
    /// <param name="stepHours">Its length.</param>
    /// <param name="window">From a generator's position and its reach in a period, what its plan leaves it.</param>
    public Grid GridAt(
        int period, IReadOnlyList<double?> lastPMw, double stepHours, Func<int, double, (double MinMw, double MaxMw)?> window)
    {
        var grid = GridAt(period);
        var generators = grid.Generators.ToArray();
        foreach (var (k, reachMw) in Generators
            .Where(plan => plan.RampMwPerHour is not null && generators[plan.Generator].InService)
            .Select(plan => (plan.Generator, plan.RampMwPerHour!.Value * stepHours)))
        {
            var range = (MinMw: generators[k].MinPMw, MaxMw: generators[k].MaxPMw);
            range = lastPMw.ElementAtOrDefault(k) is { } fromMw ? Ramps.Narrow(range, fromMw - reachMw, fromMw + reachMw) : range;
            range = window(k, reachMw) is var (minMw, maxMw) ? Ramps.Narrow(range, minMw, maxMw) : range;
            generators[k] = generators[k] with { MinPMw = range.MinMw, MaxPMw = range.MaxMw };
        }

        return grid with { Generators = generators };
    }

    /// <summary>The grid in a period, with profiles and outages applied.</summary>
    public Grid GridAt(int period)
    {
        var grid = Network.Scheduled(period);
        var generators = grid.Generators.ToArray();
        foreach (var plan in Generators)
        {
            generators[plan.Generator] = plan.At(period, generators[plan.Generator]);
        }

        grid = grid with { Generators = generators };
        return Network.HasOutage(period) || Generators.Any(plan => plan.IsOut(period)) ? Energize(grid) : grid;
    }

    /// <summary>
    /// After outages each island needs a running generator at its reference bus. Where it has none, its largest generator takes
    /// that role, and an island without any goes dark.
    /// </summary>
    private static Grid Energize(Grid grid)
    {
        var index = grid.IndexBuses();
        var island = grid.IslandOfBus();
        var references = grid.Generators
            .Where(generator => generator.InService && grid.Buses[index[generator.Bus]].InService)
            .GroupBy(generator => island[index[generator.Bus]])
            .ToDictionary(running => running.Key, ReferencesOf);
        Bus[] buses = [.. grid.Buses.Select((bus, k) => bus with
        {
            Type = !references.TryGetValue(island[k], out var numbers) ? BusType.Isolated
                : numbers.Contains(bus.Number) ? BusType.Reference
                : bus.Type == BusType.Reference ? BusType.Load : bus.Type,
        })];
        return GridPlan.WithBuses(grid, buses);

        int[] ReferencesOf(IEnumerable<Generator> running) =>
            running.Select(generator => generator.Bus).Where(bus => grid.Buses[index[bus]].Type == BusType.Reference).ToArray()
                is { Length: > 0 } kept ? kept : [running.MaxBy(generator => generator.MaxPMw)!.Bus];
    }
}
