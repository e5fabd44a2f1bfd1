using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>How messages name the parts of a grid: as the user numbered them.</summary>
internal static class Names
{
    public static string Bus(Grid grid, int position) => FormattableString.Invariant($"bus {grid.Buses[position].Number}");

    public static string Branch(Grid grid, int position) =>
        FormattableString.Invariant($"branch {position + 1} ({grid.Branches[position].FromBus}-{grid.Branches[position].ToBus})");

    public static string Generator(Generator generator) =>
        FormattableString.Invariant($"generator {generator.Name} (bus {generator.Bus})");

    public static string Unit(Unit unit) => FormattableString.Invariant($"unit {unit.Name} (bus {unit.Bus})");
}
