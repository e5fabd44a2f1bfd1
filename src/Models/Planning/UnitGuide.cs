using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <summary>What later periods ask of a unit in this one.</summary>
/// <param name="MinMw">The least output that they leave it; may be infinite.</param>
/// <param name="MaxMw">The largest one; may be infinite.</param>
internal sealed record UnitGuide(double MinMw, double MaxMw)
{
    public static UnitGuide Free { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>What a MWh in its store is worth at the period's end.</summary>
    public double? ValuePerMwh { get; init; }

    /// <summary>The energy E* that its plan has at the period's end.</summary>
    public double? PlannedMwh { get; init; }

    /// <summary>κ in κ·(p − p*)² per hour, where p* is the output that reaches E*.</summary>
    public double PullPerMw2 { get; init; }

    /// <summary>
    /// The unit within its range, with −(the worth that its store gains) added to its cost: −w·ΔE per hour, plus the pull.
    /// </summary>
    public Unit Apply(Unit unit, Storage? store, int period, double storedMwh, double stepHours)
    {
        var capability = unit.Capability.WithActiveRange(MinMw, MaxMw);
        if (store is null || ValuePerMwh is not { } value)
        {
            return unit with { Capability = capability };
        }

        // Where the plan is out of reach, the pull is towards the nearest output, so that it stays as gentle as ever.
        var plannedMw = PlannedMwh is { } mwh ? store.OutputFor(period, storedMwh, mwh, stepHours) : 0;
        plannedMw = Math.Clamp(plannedMw, capability.MinPMw, capability.MaxPMw);
        var pull = capability.MaxPMw > capability.MinPMw ? PullPerMw2 : 0;
        double charging = value * store.Efficiency, discharging = value / store.Efficiency;

        // At a negative worth the kink at p = 0 would be concave, so the planned side's slope stands for both.
        var kinked = discharging > charging && capability is { MinPMw: < 0, MaxPMw: > 0 };
        var slope = kinked ? 0 : plannedMw > 0 || capability.MinPMw >= 0 ? discharging : charging;
        var steering = new CostCurve(
            [pull * plannedMw * plannedMw, slope - 2 * pull * plannedMw, pull], kinked ? [(0, charging), (0, discharging)] : []);
        var own = unit.ActiveCost;
        return unit with { Capability = capability, ActiveCost = own.Plus(steering), OwnActiveCost = own };
    }
}
