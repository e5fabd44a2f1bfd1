using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.PowerFlow;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;
using static System.FormattableString;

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
    DispatchStatus Status, PccPoint Delivered, IReadOnlyList<Power> Outputs, double CostPerHour, GridState? State, string? Cause)
{
    /// <summary>The position by tap changer; empty after a failure.</summary>
    public IReadOnlyList<int> TapPositions { get; init; } = [];
}

/// <summary>Step 3 of a round: a DSO meets its setpoint at least unit cost.</summary>
internal static class Dispatch
{
    public static DispatchResult Solve(Feeder feeder, PccPoint setpoint, CancellationToken cancellation)
    {
        if (feeder.Taps.Count > 0)
        {
            return TapDispatch.Solve(feeder, setpoint, cancellation);
        }

        // The TSO's solver may pass the PCC's voltage limits by its rounding error.
        var held = Math.Clamp(setpoint.V, feeder.Pcc.MinVoltagePu, feeder.Pcc.MaxVoltagePu);
        var target = Math.Abs(held - setpoint.V) <= Delivery.LimitTolerancePu ? setpoint with { V = held } : setpoint;
        var ipopt = new IpoptRegionSolver(feeder, cancellation);
        var model = new ReducedModel(feeder);
        var fast = new FastRegionSolver(model, ipopt) { Restarts = Delivery.Restarts };
        fast.Solver.Accuracy = Accuracy.Dispatch;

        var first = Attempt(fast);
        var second = first.Status == DispatchStatus.Delivered ? first : Attempt(ipopt);
        return (second.Status, Miss(second)).CompareTo((first.Status, Miss(first) - Delivery.ToleranceMva)) < 0 ? second : first;

        DispatchResult Attempt(IRegionSolver solver)
        {
            var sample = solver.Cheapest(target);
            if (sample is null && Delivery.Nearest(solver, target) is { } nearest)
            {
                sample = solver.Cheapest(nearest.Point with { V = target.V }) ?? nearest;
            }

            if (sample is not null && solver == fast)
            {
                sample = Cheaper(fast, model, target, sample);
            }

            return (sample is null ? null : Check(feeder, setpoint, sample.Outputs)) ?? new DispatchResult(
                DispatchStatus.Failed, default, [], 0, null,
                    Invariant($"No dispatch holds the feeder's limits at a PCC voltage of {setpoint.V:0.####} pu."));
        }

        double Miss(DispatchResult result) => double.Hypot(result.Delivered.P - setpoint.P, result.Delivered.Q - setpoint.Q);
    }

    /// <summary>
    /// Holding q can trap the solver in a dear local optimum. So this leaves q free, and keeps that dispatch if it meets the
    /// setpoint all the same, or else goes on from it.
    /// </summary>
    private static RegionSample Cheaper(FastRegionSolver fast, ReducedModel model, PccPoint target, RegionSample found)
    {
        (fast.FallsBack, fast.Restarts) = (false, 0);
        var other = Delivery.CheapestInPlay(fast, target) ?? fast.Cheapest(target);

        // A Mvar is seldom worth a fifth of what the units ask for a MW, so a saving above that is none at the TSO's expense.
        return other is not null && model.Feeder.CostPerHour(found.Outputs) - other.Value
            > model.CostScale / model.ScaleMva / 5 * (Math.Abs(other.Point.Q - target.Q) + Delivery.ToleranceMva / 10)
            ? other
            : found;
    }

    /// <summary>Judges a dispatch by a power flow that shares no code with the solvers; null when it breaks a limit.</summary>
    private static DispatchResult? Check(Feeder feeder, PccPoint setpoint, IReadOnlyList<Power> outputs)
    {
        var flow = NewtonPowerFlow.Solve(
            feeder.Grid with { Buses = FeederFlow.Buses(feeder, outputs, setpoint.V, feeder.Pcc.AngleDeg) });
        if (!flow.Converged
            || LimitCheck.Feeder(new PlacedFeeder("", 0, feeder), outputs, flow.State, Delivery.LimitTolerancePu).Any())
        {
            return null;
        }

        var (p, q) = FeederFlow.Export(feeder, outputs, flow.State);
        var delivered = new PccPoint(p, q, setpoint.V);
        var result = new DispatchResult(
            DispatchStatus.Delivered, delivered, outputs, feeder.CostPerHour(outputs), flow.State, null);
        var (shortMw, shortMvar, _) = setpoint - delivered;
        return Delivery.Meets(delivered, setpoint) ? result : result with
        {
            Status = DispatchStatus.Shortfall,
            Cause = Invariant(
                $"The setpoint is out of reach; the nearest point falls short by {shortMw:G4} MW and {shortMvar:G4} Mvar."),
        };
    }
}
