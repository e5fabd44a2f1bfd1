using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.ReadModel;

/// <summary>The words in the tables' <c>status</c> columns. People script against them.</summary>
internal static class Status
{
    public const string Ok = "ok";

    /// <summary>A delivery was off its setpoint through no fault of the offer, and the TSO has made up for it.</summary>
    public const string Rebalanced = "rebalanced";

    /// <summary>The TSO has set it, and the log does not tell whether it was delivered.</summary>
    public const string Cleared = "cleared";

    /// <summary>A period in a DSO's export: that DSO delivered, and the log does not tell about the others.</summary>
    public const string Delivered = "delivered";

    public static string Of(FailureData failure) => failure.Kind switch
    {
        FailureKind.NoRegion => "no_region",
        FailureKind.Silent => "silent",
        FailureKind.Deadline => "deadline_missed",
        FailureKind.Clearing => "clearing_failed",
        FailureKind.NotConverged => "not_converged",
        FailureKind.Shortfall => "shortfall",
        FailureKind.Dispatch => "dispatch_failed",
        FailureKind.Rebalancing => "rebalancing_failed",
        FailureKind.Audit => "audit_failed",
        FailureKind.Centralized => "centralized_failed",
        FailureKind.Baseline => "baseline_failed",
        _ => "failed",
    };
}
