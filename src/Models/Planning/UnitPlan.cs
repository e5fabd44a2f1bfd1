using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <summary>A store behind a unit. The unit has one net output a period, so it never charges and discharges at once.</summary>
/// <param name="CapacityMwh">The most that it holds.</param>
/// <param name="InitialMwh">What it holds before the first period.</param>
/// <param name="Efficiency">The share kept each way, charging and discharging.</param>
internal sealed record Storage(double CapacityMwh, double InitialMwh, double Efficiency)
{
    /// <summary>The outputs that fill and that empty the store within a period.</summary>
    public (double MinMw, double MaxMw) Range(double storedMwh, double stepHours) =>
        (-(CapacityMwh - storedMwh) / (Efficiency * stepHours), storedMwh * Efficiency / stepHours);

    /// <summary>E − p·h/η when discharging, E − p·h·η when charging. The clamp only removes the solver's tolerance.</summary>
    public double After(double storedMwh, double pMw, double stepHours) =>
        Math.Clamp(storedMwh - pMw * stepHours * (pMw > 0 ? 1 / Efficiency : Efficiency), 0, CapacityMwh);
}

/// <param name="Unit">The unit at its full capability.</param>
internal sealed record UnitPlan(Unit Unit)
{
    /// <summary>By how much rounding may put a limit outside the capability before the unit counts as unable to run.</summary>
    private const double RoundingMw = 1e-9;

    /// <summary>p ≤ availability × the largest p; null for a unit that does not depend on the weather.</summary>
    public Series? Availability { get; init; }

    /// <summary>Replaces the unit's own active cost.</summary>
    public CostPlan? Cost { get; init; }

    public Storage? Storage { get; init; }

    public double? RampMwPerHour { get; init; }

    public IReadOnlyList<PeriodRange> Outages { get; init; } = [];

    /// <summary>The unit when it does not run: no output and no cost.</summary>
    public Unit Off => new(Unit.Name, Unit.Bus, Capability.Off);

    /// <summary>
    /// The unit in a period. Availability and energy are physical and come first: a unit that they leave no output is off. The
    /// ramp limit comes last and, where it cannot be met, leaves the output nearest to it.
    /// </summary>
    public Unit At(int period, double storedMwh, double? lastPMw, double stepHours)
    {
        var capability = Unit.Capability;
        var (lowMw, highMw) = Storage?.Range(storedMwh, stepHours) ?? (capability.MinPMw, capability.MaxPMw);
        if (Availability is { } availability)
        {
            highMw = Math.Min(highMw, availability[period] * capability.MaxPMw);
        }

        if (Outages.Any(range => range.Contains(period))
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
