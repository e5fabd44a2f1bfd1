namespace FlexSim.Models.Grids;

/// <summary>A balanced AC grid. Parts that are out of service keep their place, so positions match the user's file.</summary>
/// <param name="BaseMva">The base of its per-unit values.</param>
/// <param name="Buses">Its buses.</param>
/// <param name="Branches">Its lines and transformers.</param>
/// <param name="Generators">Its generators.</param>
public sealed record Grid(
    double BaseMva, IReadOnlyList<Bus> Buses, IReadOnlyList<Branch> Branches, IReadOnlyList<Generator> Generators)
{
    /// <summary>The same grid with every rating taken as a limit on current.</summary>
    internal Grid WithCurrentLimits() => this with { Branches = [.. Branches.Select(b => b with { LimitsCurrent = true })] };

    /// <summary>Maps each bus number to its position in <see cref="Buses"/>.</summary>
    internal Dictionary<int, int> IndexBuses() => Buses.Index().ToDictionary(bus => bus.Item.Number, bus => bus.Index);
}
