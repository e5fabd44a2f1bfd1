using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <param name="Unit">The unit at its full capability.</param>
internal sealed record UnitPlan(Unit Unit)
{
    /// <summary>By how much rounding may put a limit outside the capability before the unit counts as unable to run.</summary>
    private const double RoundingMw = 1e-9;

    /// <summary>p ≤ availability × the largest p; null for a unit that does not depend on the weather.</summary>
    public Series? Availability { get; init; }

    /// <summary>The share of the unit that is plugged in. It scales the whole capability, and not the store.</summary>
    public Series? Connected { get; init; }

    /// <summary>Replaces the unit's own active cost.</summary>
    public CostPlan? Cost { get; init; }

    public Storage? Storage { get; init; }

    public double? RampMwPerHour { get; init; }

    public IReadOnlyList<PeriodRange> Outages { get; init; } = [];

    /// <summary>Whether what it does in one period limits what it can do in the next.</summary>
    public bool IsCoupled => Storage is not null || RampMwPerHour is not null;

    /// <summary>The unit when it does not run: no output and no cost.</summary>
    public Unit Off => new(Unit.Name, Unit.Bus, Capability.Off);

    /// <summary>
    /// The unit in a period. Availability and energy are physical and come first: a unit that they leave no output is off. The
    /// ramp limit comes last and, where it cannot be met, leaves the output nearest to it.
    /// </summary>
    public Unit At(int period, double storedMwh, double? lastPMw, double stepHours) =>
        At(period, Storage?.Range(period, storedMwh, stepHours), lastPMw, stepHours);

    /// <summary>The unit in a period, before stored energy and its ramp limit narrow it.</summary>
    public Unit Stateless(int period) => At(period, rangeMw: null, null, 0);

    private Unit At(int period, (double Min, double Max)? rangeMw, double? lastPMw, double stepHours)
    {
        var share = Connected?[period] ?? 1;
        var capability = share is 0 or 1 ? Unit.Capability : Unit.Capability.Times(share);
        var (lowMw, highMw) = rangeMw ?? (capability.MinPMw, capability.MaxPMw);
        if (Availability is { } availability)
        {
            highMw = Math.Min(highMw, availability[period] * capability.MaxPMw);
        }

        if (share == 0 || Outages.Any(range => range.Contains(period))
            || Math.Max(lowMw, capability.MinPMw) > Math.Min(highMw, capability.MaxPMw) + RoundingMw)
        {
            return Off;
        }

        capability = capability.WithActiveRange(lowMw, highMw);
        if (lastPMw is { } fromMw && RampMwPerHour * stepHours is { } reachMw)
        {
            capability = capability.WithActiveRange(fromMw - reachMw, fromMw + reachMw);
        }

        return Unit with { Capability = capability, ActiveCost = Cost?.At(period) ?? Unit.ActiveCost };
    }
}
