namespace FlexSim.Models.Planning;

/// <summary>A store behind a unit. The unit has one net output a period, so it never charges and discharges at once.</summary>
/// <param name="CapacityMwh">The most that it holds.</param>
/// <param name="InitialMwh">What it holds before the first period.</param>
/// <param name="Efficiency">The share kept each way, charging and discharging.</param>
internal sealed record Storage(double CapacityMwh, double InitialMwh, double Efficiency)
{
    /// <summary>A need that is missed by less than this is met, within the solvers' tolerance.</summary>
    public const double ToleranceMwh = 1e-6;

    /// <summary>What leaves the store other than through the unit. No efficiency applies.</summary>
    public Series? DrainMw { get; init; }

    /// <summary>The least energy at a period's end.</summary>
    public Series? MinMwh { get; init; }

    /// <summary>The least energy at the end of <see cref="LastPeriod"/>.</summary>
    public double? FinalMwh { get; init; }

    /// <summary>What stored energy is worth where no plan says so, and past the run's end.</summary>
    public Series? ValuePerMwh { get; init; }

    /// <summary>The run's last period; 0 for a store without needs.</summary>
    public int LastPeriod { get; init; }

    public bool HasNeeds => DrainMw is not null || MinMwh is not null || FinalMwh is not null;

    /// <summary>The energy that is needed at a period's end.</summary>
    public double LeastMwh(int period) => Math.Max(MinMwh?[period] ?? 0, period == LastPeriod ? FinalMwh ?? 0 : 0);

    public double DrainedMwh(int period, double stepHours) => (DrainMw?[period] ?? 0) * stepHours;

    /// <summary>The outputs that fill and that empty the store within a period.</summary>
    public (double MinMw, double MaxMw) Range(int period, double storedMwh, double stepHours)
    {
        var leftMwh = storedMwh - DrainedMwh(period, stepHours);
        return (-(CapacityMwh - leftMwh) / (Efficiency * stepHours), Math.Max(0, leftMwh) * Efficiency / stepHours);
    }

    /// <summary>The output that leaves a given energy at the period's end.</summary>
    public double OutputFor(int period, double storedMwh, double afterMwh, double stepHours)
    {
        var spareMwh = storedMwh - DrainedMwh(period, stepHours) - afterMwh;
        return spareMwh / stepHours * (spareMwh > 0 ? Efficiency : 1 / Efficiency);
    }

    /// <summary>
    /// E − drain·h − p·h/η when discharging, and − p·h·η when charging. It is negative if the drain finds too little.
    /// </summary>
    public double Balance(int period, double storedMwh, double pMw, double stepHours) =>
        storedMwh - DrainedMwh(period, stepHours) - pMw * stepHours * (pMw > 0 ? 1 / Efficiency : Efficiency);

    /// <summary>The clamp removes the solver's tolerance, and a drain that was not served.</summary>
    public double After(int period, double storedMwh, double pMw, double stepHours) =>
        Math.Clamp(Balance(period, storedMwh, pMw, stepHours), 0, CapacityMwh);

    /// <summary>The drain that found the store empty, plus what the store lacks at the period's end.</summary>
    public double UnmetMwh(int period, double storedMwh, double pMw, double stepHours) =>
        HasNeeds && LeastMwh(period) - Balance(period, storedMwh, pMw, stepHours) is > ToleranceMwh and var mwh ? mwh : 0;
}
