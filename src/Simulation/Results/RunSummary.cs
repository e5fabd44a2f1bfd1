using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Results;

/// <summary>
/// A run in a few figures, as <c>summary.json</c> holds them. Costs are totals over time; a figure that the log cannot give is
/// null.
/// </summary>
public sealed record RunSummary
{
    /// <summary>The run's id.</summary>
    public string Run { get; internal init; } = "";

    /// <summary>The scenario's name.</summary>
    public string Scenario { get; internal init; } = "";

    /// <summary>The name of the scheme that it played.</summary>
    public string Scheme { get; internal init; } = "";

    /// <summary>Whether the run has ended. If not, the figures cover the periods done so far.</summary>
    public bool Finished { get; internal init; }

    /// <summary>The operator whose export this is; null for a whole run.</summary>
    public string? ExportedAs { get; internal init; }

    /// <summary>The run that this one branched from, or whose offers it cleared again.</summary>
    public string? ParentRun { get; internal init; }

    /// <summary>What a branch, a what-if or a run with an external DSO cannot know; null for other runs.</summary>
    public string? Note { get; internal init; }

    /// <summary>The first period covered.</summary>
    public int FirstPeriod { get; internal init; }

    /// <summary>The number of periods covered.</summary>
    public int Periods { get; internal init; }

    /// <summary>
    /// The periods with status <c>ok</c> or <c>rebalanced</c>; null for an export, since no one operator can tell.
    /// </summary>
    public int? FeasiblePeriods { get; internal init; }

    /// <summary>The periods with status <c>rebalanced</c>.</summary>
    public int RebalancedPeriods { get; internal init; }

    /// <summary>
    /// |delivered − setpoint| in active power, summed over DSOs and periods; null if the log holds no delivery.
    /// </summary>
    public double? ImbalanceMwh { get; internal init; }

    /// <summary>The measured values that replaced a DSO's own.</summary>
    public long FeedbackValues { get; internal init; }

    /// <summary>Those that did not, being of no unit or outside its limits.</summary>
    public long FeedbackDropped { get; internal init; }

    /// <summary>The periods with a recorded failure.</summary>
    public int FailedPeriods { get; internal init; }

    /// <summary>The periods in which the centralized benchmark found no optimum.</summary>
    public int CentralizedFailedPeriods { get; internal init; }

    /// <summary>The periods that the two costs cover: feasible and, if the benchmark is on, solved by it too.</summary>
    public int ComparedPeriods { get; internal init; }

    /// <summary>The TSO's generators plus the true cost of every DSO's dispatch.</summary>
    public double? CoordinatedCost { get; internal init; }

    /// <summary>The optimum of the merged grid.</summary>
    public double? CentralizedCost { get; internal init; }

    /// <summary>By how much the coordinated cost exceeds the centralized one.</summary>
    public double? GapPercent { get; internal init; }

    /// <summary>
    /// The cost as the TSO sees it, with the offers' cost models in place of the dispatches, over the periods without a failure.
    /// </summary>
    public double? EstimatedCost { get; internal init; }

    /// <summary>The compared periods in which the baseline was solved too.</summary>
    public int BaselinePeriods { get; internal init; }

    /// <summary>The periods in which the baseline has no solution, as when the grids cannot do without the units.</summary>
    public int BaselineFailedPeriods { get; internal init; }

    /// <summary>The cost of the baseline's periods without coordination, with the feeders' limits ignored.</summary>
    public double? BaselineCost { get; internal init; }

    /// <summary>The limits that the baseline breaks, summed over the periods in which it was solved.</summary>
    public int? BaselineViolations { get; internal init; }

    /// <summary>The baseline cost minus the centralized cost, over the baseline's periods.</summary>
    public double? FlexibilityValue { get; internal init; }

    /// <summary>The share of that value that coordination captured; null if the value is not positive.</summary>
    public double? ValueCapturedPercent { get; internal init; }

    /// <summary>The energy that generators and units could have given and did not, wherever they were dispatched.</summary>
    public double? CurtailedMwh { get; internal init; }

    /// <summary>The few grid limits that cost most over the run, the dearest first.</summary>
    public IReadOnlyList<DearLimit> DearestLimits { get; internal init; } = [];

    /// <summary>What all stores hold after the last period; null without any.</summary>
    public double? StoredMwh { get; internal init; }

    /// <summary>What they hold then in the baseline. The difference is in none of the costs.</summary>
    public double? BaselineStoredMwh { get; internal init; }

    /// <summary>What the stores' needs lacked, summed over units and periods; null in the TSO's export.</summary>
    public double? UnmetMwh { get; internal init; }

    /// <summary>The first hundred needs that were not met.</summary>
    public IReadOnlyList<UnmetNeed> Unmet { get; internal init; } = [];

    /// <summary>The outlooks that were held.</summary>
    public int Outlooks { get; internal init; }

    /// <summary>Those that failed, or left a DSO without a new plan.</summary>
    public int IncompleteOutlooks { get; internal init; }

    /// <summary>The least cost of the whole run with perfect foresight.</summary>
    public double? ForesightCost { get; internal init; }

    /// <summary>The same with the stores as in the baseline: idle, or charging evenly towards their needs.</summary>
    public double? IdleCost { get; internal init; }

    /// <summary>The share of the way from the idle cost to perfect foresight's that the run earned.</summary>
    public double? ForesightGainPercent { get; internal init; }

    /// <summary>Why perfect foresight has no optimum.</summary>
    public string? ForesightFailure { get; internal init; }

    /// <summary>The messages between the DSOs and the TSO, lost tries included.</summary>
    public long ExchangeMessages { get; internal init; }

    /// <summary>Their serialized size.</summary>
    public long ExchangeBytes { get; internal init; }

    /// <summary>How many rounds a period took on average.</summary>
    public double? MeanRounds { get; internal init; }

    /// <summary>How long a period's rounds took on the links on average, in simulated time.</summary>
    public double? MeanLinkSeconds { get; internal init; }

    /// <summary>The disclosures sent to the centralized benchmark.</summary>
    public long? CentralizedMessages { get; internal init; }

    /// <summary>Their serialized size.</summary>
    public long? CentralizedBytes { get; internal init; }

    /// <summary>The offers that fell back to something poorer, or whose regret stayed high.</summary>
    public int DegradedOffers { get; internal init; }

    /// <summary>For the first few of those: the period, the DSO and the cause.</summary>
    public IReadOnlyList<string> OfferNotes { get; internal init; } = [];

    /// <summary>The wall time that the run took, as its log records it.</summary>
    public double? Seconds { get; internal init; }

    /// <summary>No period and no centralized solve failed; the command line then exits with 0.</summary>
    internal bool AllSolved => FailedPeriods == 0 && CentralizedFailedPeriods == 0 && ForesightFailure is null;

    /// <summary>How much more the stores hold at the end than in the baseline; null where that is only rounding.</summary>
    internal double? MoreStoredMwh =>
        StoredMwh - BaselineStoredMwh is { } mwh && Math.Abs(mwh) > 1e-4 * Math.Max(StoredMwh!.Value, BaselineStoredMwh!.Value)
            ? mwh
            : null;

    /// <summary>Whether the periods took more rounds than one each and the outlooks'.</summary>
    internal bool Iterates => MeanRounds * Periods > Periods + Outlooks + 0.5;

    /// <summary>The first few incomplete outlooks, in words.</summary>
    internal IReadOnlyList<string> OutlookFailures { get; init; } = [];

    /// <summary>The first few failures, in words.</summary>
    internal IReadOnlyList<string> Failures { get; init; } = [];

    /// <summary>In a what-if just made, the parent's estimated cost, if both cover the same periods.</summary>
    internal double? RecordedEstimatedCost { get; init; }

    internal Round? LastRound { get; init; }

    /// <summary>The text of <c>summary.json</c>.</summary>
    public string ToJson() => SummaryJson.Of(this);
}
