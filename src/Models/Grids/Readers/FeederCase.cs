using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers;

/// <summary>A case read as a distribution grid.</summary>
/// <param name="Feeder">The grid and its units.</param>
/// <param name="Warnings">What the file holds that is not modelled.</param>
internal sealed record FeederCase(Feeder Feeder, IReadOnlyList<InputError> Warnings)
{
    /// <summary>The energy of the units that store it, by name.</summary>
    public required IReadOnlyDictionary<string, StoredEnergy> Stores { get; init; }

    public CaseDetails Details { get; init; } = new();

    /// <summary>The file's tap changers that the PCC reaches. The grid's branches stand at the file's positions.</summary>
    public IReadOnlyList<TapChanger> TapChangers { get; init; } = [];
}

/// <summary>A store's usable energy, how much of it is there at the start, and the share that it keeps each way.</summary>
internal readonly record struct StoredEnergy(double CapacityMwh, double InitialMwh, double Efficiency = 1);
