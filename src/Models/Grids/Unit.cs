namespace FlexSim.Models.Grids;

/// <summary>A generator, battery or controllable load in a distribution grid, as it stands in one period.</summary>
/// <param name="Name">Its name, unique in its feeder.</param>
/// <param name="Bus">The number of its bus.</param>
/// <param name="Capability">The outputs that it can run at.</param>
public sealed record Unit(string Name, int Bus, Capability Capability)
{
    /// <summary>The cost of active power. For a store, it is less the worth of the energy that it gains.</summary>
    public CostCurve ActiveCost { get; init; } = CostCurve.Zero;

    /// <summary>The cost of reactive power.</summary>
    public CostCurve ReactiveCost { get; init; } = CostCurve.Zero;

    /// <summary>The active cost without the worth of stored energy; null where there is no worth.</summary>
    internal CostCurve? OwnActiveCost { get; init; }

    /// <summary>What decisions minimise.</summary>
    internal double CostPerHour(Power output) => ActiveCost.At(output.PMw) + ReactiveCost.At(output.QMvar);

    /// <summary>What accounts add up.</summary>
    internal double OwnCostPerHour(Power output) => (OwnActiveCost ?? ActiveCost).At(output.PMw) + ReactiveCost.At(output.QMvar);

    internal Unit Within(double minPMw, double maxPMw) => this with { Capability = Capability.WithActiveRange(minPMw, maxPMw) };
}
