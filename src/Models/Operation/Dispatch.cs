using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Operation;

internal enum DispatchStatus
{
    /// <summary>The feeder's power flow meets the setpoint and holds every limit.</summary>
    Delivered,

    /// <summary>The setpoint is out of reach; the units go to the nearest point that the feeder can reach.</summary>
    Shortfall,

    /// <summary>No dispatch holds the feeder's limits at the setpoint's voltage.</summary>
    Failed,
}

/// <param name="Status">How it went.</param>
/// <param name="Delivered">What the feeder's own power flow gives at the PCC; meaningless after a failure.</param>
/// <param name="Outputs">The output by unit; empty after a failure.</param>
/// <param name="CostPerHour">The units' true cost.</param>
/// <param name="State">That power flow; null after a failure.</param>
/// <param name="Cause">Why the setpoint was not delivered. It names nothing inside the feeder, so others may see it.</param>
internal sealed record DispatchResult(
    DispatchStatus Status, PccPoint Delivered, IReadOnlyList<Power> Outputs, double CostPerHour, GridState? State, string? Cause);

/// <summary>Step 3 of a round: a DSO meets its setpoint at least unit cost.</summary>
internal static class Dispatch
{
    public static DispatchResult Solve(Feeder feeder, PccPoint setpoint, CancellationToken cancellation) =>
        throw new NotImplementedException();
}
