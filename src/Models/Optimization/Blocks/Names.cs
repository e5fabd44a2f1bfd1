using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>How messages name the parts of a grid: as the user numbered and named them.</summary>
internal static class Names
{
    public static string Bus(Grid grid, int position) =>
        FormattableString.Invariant($"bus {grid.Buses[position].Number}") + PartNames.Suffix(grid.Buses[position].Name);

    public static string Branch(Grid grid, int position) =>
        FormattableString.Invariant($"branch {position + 1} ({grid.Branches[position].FromBus}-{grid.Branches[position].ToBus})")
        + PartNames.Suffix(grid.Branches[position].Name);

    /// <summary>A bus or branch without its name, as tables give it.</summary>
    public static string ByNumber(string element) =>
        element.Split(' ')[0] is "bus" or "branch" ? element.Split(" '")[0] : element;

    public static string Generator(Generator generator) =>
        FormattableString.Invariant($"generator {generator.Name} (bus {generator.Bus})");

    public static string Unit(Unit unit) => FormattableString.Invariant($"unit {unit.Name} (bus {unit.Bus})");
}
