namespace FlexSim.Models.Grids;

/// <summary>A generator, battery or controllable load in a distribution grid, as it stands in one period.</summary>
/// <param name="Name">Its name, unique in its feeder.</param>
/// <param name="Bus">The number of its bus.</param>
/// <param name="Capability">The outputs that it can run at.</param>
public sealed record Unit(string Name, int Bus, Capability Capability)
{
    /// <summary>The cost of active power.</summary>
    public CostCurve ActiveCost { get; init; } = CostCurve.Zero;

    /// <summary>The cost of reactive power.</summary>
    public CostCurve ReactiveCost { get; init; } = CostCurve.Zero;

    internal double CostPerHour(Power output) => ActiveCost.At(output.PMw) + ReactiveCost.At(output.QMvar);
}
