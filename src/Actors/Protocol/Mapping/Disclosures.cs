using FlexSim.Models.Grids;

namespace FlexSim.Actors.Protocol;

/// <summary>What the centralized benchmark must be sent to know a grid: all of it once, then only what changes.</summary>
internal static class Disclosures
{
    /// <summary>A grid's changes since the last period, or the whole of it if there was none.</summary>
    public static Disclosure Of(int period, string from, Grid grid, Grid? last)
    {
        (grid, last) = (Nameless(grid), last is null ? null : Nameless(last));
        var disclosure = new Disclosure { Period = period, From = from, Grid = last is null ? grid.ToData() : null };
        if (last is not null)
        {
            AddBusChanges(disclosure, grid.Buses, last.Buses);
            disclosure.Changes.Add(
                Changes(grid.Branches, last.Branches, (now, was) => now == was ? [] : [new() { Branch = now.ToData() }]));
            disclosure.Changes.Add(Changes(grid.Generators, last.Generators, (now, was) => Changes(now.ToData(), was.ToData())));
        }

        return disclosure;
    }

    public static Disclosure Of(int period, string from, Feeder feeder, Feeder? last)
    {
        // The positions say all that has changed about the tapped branches.
        var disclosure = Of(period, from, feeder.Grid, last?.WithTaps(feeder.Taps).Grid);
        if (last is null)
        {
            disclosure.Units.Add(feeder.Units.Select(unit => unit.ToData()));
            disclosure.Taps.Add(feeder.Taps.Select(tap => (tap with { Name = "" }).ToData()));
        }
        else
        {
            disclosure.Changes.Add(Changes(feeder.Units, last.Units, (now, was) => Changes(now.ToData(), was.ToData())));
            disclosure.TapPositions.Add(feeder.TapPositions.SequenceEqual(last.TapPositions) ? [] : feeder.TapPositions);
        }

        return disclosure;
    }

    /// <summary>
    /// The grid and units that a disclosure tells of. A transmission grid comes back as a feeder without units.
    /// </summary>
    public static Feeder Apply(Disclosure disclosure, Feeder? last)
    {
        if (disclosure.Grid is { } whole)
        {
            return new Feeder(whole.ToModel(), [.. disclosure.Units.Select(unit => unit.ToModel())])
                .WithTaps([.. disclosure.Taps.Select(tap => tap.ToModel())]);
        }

        ArgumentNullException.ThrowIfNull(last);
        var (buses, branches) = (last.Grid.Buses.ToArray(), last.Grid.Branches.ToArray());
        var (generators, units) = (last.Grid.Generators.ToArray(), last.Units.ToArray());
        foreach (var (n, at) in disclosure.LoadPositions.Index())
        {
            buses[at] = buses[at] with { LoadMw = disclosure.Loads[2 * n], LoadMvar = disclosure.Loads[2 * n + 1] };
        }

        foreach (var change in disclosure.Changes)
        {
            var at = change.Position;
            object _ = change switch
            {
                { Bus: { } bus } => buses[at] = bus.ToModel(),
                { Branch: { } branch } => branches[at] = branch.ToModel(),
                { Generator: { } generator } => generators[at] = generator.ToModel(),
                { GeneratorActiveCost: { } cost } => generators[at] = generators[at] with { ActiveCost = cost.ToModel() },
                { HasGeneratorMaxPMw: true } => generators[at] = generators[at] with { MaxPMw = change.GeneratorMaxPMw },
                { Unit: { } unit } => units[at] = unit.ToModel(),
                { UnitCapability: { } capability } => units[at] = units[at] with { Capability = capability.ToModel() },
                _ => units[at] = units[at] with { ActiveCost = change.UnitActiveCost.ToModel() },
            };
        }

        return new Feeder(last.Grid with { Buses = buses, Branches = branches, Generators = generators }, units).WithTaps(
            disclosure.TapPositions.Count == 0
                ? last.Taps
                : [.. last.Taps.Zip(disclosure.TapPositions, (tap, position) => tap with { Position = position })]);
    }

    /// <summary>No optimum needs names or places, so their bytes must not count against the benchmark.</summary>
    private static Grid Nameless(Grid grid) => grid with
    {
        Buses = [.. grid.Buses.Select(bus => bus is { Name: "", Place: null } ? bus : bus with { Name = "", Place = null })],
        Branches = [.. grid.Branches.Select(branch => branch.Name == "" ? branch : branch with { Name = "" })],
    };

    private static void AddBusChanges(Disclosure disclosure, IReadOnlyList<Bus> buses, IReadOnlyList<Bus> last)
    {
        foreach (var (at, bus) in buses.Index().Where(bus => bus.Item != last[bus.Index]))
        {
            if (bus == last[at] with { LoadMw = bus.LoadMw, LoadMvar = bus.LoadMvar })
            {
                disclosure.LoadPositions.Add(at);
                disclosure.Loads.Add([bus.LoadMw, bus.LoadMvar]);
            }
            else
            {
                disclosure.Changes.Add(new PartChange { Position = at, Bus = bus.ToData() });
            }
        }
    }

    private static IEnumerable<PartChange> Changes<T>(
        IReadOnlyList<T> parts, IReadOnlyList<T> last, Func<T, T, IEnumerable<PartChange>> compare)
    {
        for (var at = 0; at < parts.Count; at++)
        {
            foreach (var change in compare(parts[at], last[at]))
            {
                change.Position = at;
                yield return change;
            }
        }
    }

    private static IEnumerable<PartChange> Changes(GeneratorData now, GeneratorData was)
    {
        if (!now.Equals(new GeneratorData(was) { MaxPMw = now.MaxPMw, ActiveCost = now.ActiveCost }))
        {
            yield return new PartChange { Generator = now };
            yield break;
        }

        if (now.MaxPMw != was.MaxPMw)
        {
            yield return new PartChange { GeneratorMaxPMw = now.MaxPMw };
        }

        if (!now.ActiveCost.Equals(was.ActiveCost))
        {
            yield return new PartChange { GeneratorActiveCost = now.ActiveCost };
        }
    }

    private static IEnumerable<PartChange> Changes(UnitData now, UnitData was)
    {
        if (!now.Equals(new UnitData(was) { Capability = now.Capability, ActiveCost = now.ActiveCost }))
        {
            yield return new PartChange { Unit = now };
            yield break;
        }

        if (!now.Capability.Equals(was.Capability))
        {
            yield return new PartChange { UnitCapability = now.Capability };
        }

        if (!now.ActiveCost.Equals(was.ActiveCost))
        {
            yield return new PartChange { UnitActiveCost = now.ActiveCost };
        }
    }
}
