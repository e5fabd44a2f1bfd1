using FlexSim.Models.Grids;

namespace FlexSim.Models.Operation;

/// <summary>A DSO's feeder at its bus of the transmission grid. Several may share a bus.</summary>
internal sealed record PlacedFeeder(string Dso, int PccBus, Feeder Feeder);

/// <summary>What every operator runs at, as far as a power flow of the merged grid needs it.</summary>
/// <param name="GeneratorOutputs">The output by transmission generator.</param>
/// <param name="VoltagePu">The voltage by transmission bus.</param>
/// <param name="AngleDeg">The angle by transmission bus.</param>
/// <param name="UnitOutputs">The output by feeder and unit.</param>
internal sealed record OperatingPoint(
    IReadOnlyList<Power> GeneratorOutputs,
    IReadOnlyList<double> VoltagePu,
    IReadOnlyList<double> AngleDeg,
    IReadOnlyList<IReadOnlyList<Power>> UnitOutputs)
{
    /// <summary>The position by feeder and tap changer; empty to leave them where they stand.</summary>
    public IReadOnlyList<IReadOnlyList<int>> TapPositions { get; init; } = [];

    public IReadOnlyList<int>? PositionsOf(int feeder) => TapPositions.ElementAtOrDefault(feeder);
}
