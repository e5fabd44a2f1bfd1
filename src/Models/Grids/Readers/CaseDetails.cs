namespace FlexSim.Models.Grids.Readers;

/// <summary>What a scenario needs to know of a case beyond its grid.</summary>
internal sealed record CaseDetails
{
    /// <summary>The buses that a reader added inside an element, such as a transformer's star point.</summary>
    public IReadOnlySet<int> InnerBuses { get; init; } = new HashSet<int>();

    /// <summary>For each bus that closed switches join to another, the one that carries their elements.</summary>
    public IReadOnlyDictionary<int, int> Carriers { get; init; } = new Dictionary<int, int>();

    /// <summary>By position, the file's names for generators that are called gen1, gen2, … here; empty if it has none.</summary>
    public IReadOnlyList<string> GeneratorNames { get; init; } = [];

    /// <summary>The time series that the case brings, when it is read as an operator's; null if it brings none.</summary>
    public CaseProfiles? Profiles { get; init; }

    /// <summary>An inner bus has no limits of its own; these only keep a solver away from collapsed voltages.</summary>
    public static Bus InnerBus(int number, string name, double baseKv, bool inService) =>
        new(number, inService ? BusType.Load : BusType.Isolated)
        {
            Name = name,
            BaseKv = baseKv,
            MinVoltagePu = 0.5,
            MaxVoltagePu = 1.5,
        };
}
