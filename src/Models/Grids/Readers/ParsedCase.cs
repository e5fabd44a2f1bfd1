namespace FlexSim.Models.Grids.Readers;

/// <summary>A grid as a reader found it, before its islands are checked.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="HasCosts">Whether the file gives costs.</param>
internal sealed record ParsedCase(Grid Grid, bool HasCosts)
{
    /// <summary>The energy of the generators that store it, by name.</summary>
    public IReadOnlyDictionary<string, StoredEnergy> Stores { get; init; } = new Dictionary<string, StoredEnergy>();

    /// <summary>The file's tap changers. The grid's branches stand at the file's positions.</summary>
    public IReadOnlyList<TapChanger> TapChangers { get; init; } = [];

    public CaseDetails Details { get; init; } = new();

    /// <summary>What the file says of its own power flow; null for MATPOWER's plain one.</summary>
    public PowerFlowRules? Rules { get; init; }

    /// <summary>The line that defines a bus, by position; 0 when the format has no lines.</summary>
    public Func<int, int> BusLine { get; init; } = _ => 0;

    /// <summary>The line that defines a generator, by position; 0 when the format has no lines.</summary>
    public Func<int, int> GeneratorLine { get; init; } = _ => 0;
}
