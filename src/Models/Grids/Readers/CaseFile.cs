using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers;

/// <summary>A grid read from a MATPOWER or pandapower file.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="HasCosts">Whether the file gives generator costs; without them all costs are zero.</param>
/// <param name="Warnings">What the file holds that is not modelled.</param>
public sealed record CaseFile(Grid Grid, bool HasCosts, IReadOnlyList<InputError> Warnings)
{
    /// <summary>Reads a case.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static CaseFile Read(string path) => throw new NotImplementedException();

    /// <summary>
    /// Reads a case as a distribution grid: the upstream generator is dropped, the others become units, and the PCC gets the
    /// given voltage limits.
    /// </summary>
    internal static (Feeder Feeder, IReadOnlyList<InputError> Warnings) ReadFeeder(string path, FeederOptions options) =>
        throw new NotImplementedException();
}

/// <summary>How a case becomes a feeder.</summary>
internal sealed record FeederOptions
{
    public bool CloseOpenBranches { get; init; }

    public double MinPccVoltagePu { get; init; } = 0.95;

    public double MaxPccVoltagePu { get; init; } = 1.05;

    /// <summary>The reference bus that is the PCC, where the case has several.</summary>
    public int? Pcc { get; init; }
}
