namespace FlexSim.Models.Grids;

/// <summary>What a generator does in a power flow.</summary>
internal enum FlowDuty
{
    /// <summary>It keeps its p and q, also at a bus whose voltage another holds.</summary>
    Fixed,

    /// <summary>It holds its bus's voltage.</summary>
    Voltage,

    /// <summary>It holds its bus's voltage, whatever its reactive limits.</summary>
    Slack,
}

/// <summary>When a generator past a reactive limit stops holding its voltage and stays at that limit.</summary>
internal enum ReactiveLimits
{
    Ignored,

    /// <summary>After each power flow, all that are past one.</summary>
    Together,

    /// <summary>After each power flow, the one that is furthest past.</summary>
    WorstFirst,
}

/// <summary>How a file wants its power flow solved.</summary>
/// <param name="Duties">By generator.</param>
internal sealed record PowerFlowRules(IReadOnlyList<FlowDuty> Duties)
{
    public ReactiveLimits ReactiveLimits { get; init; }

    /// <summary>Widens each reactive limit.</summary>
    public double ReactiveMarginMvar { get; init; }

    /// <summary>By generator, its weight in its island's active balance; null if the reference buses take all.</summary>
    public IReadOnlyList<double>? SlackWeights { get; init; }
}
