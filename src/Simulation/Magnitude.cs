namespace FlexSim.Simulation;

/// <summary>The bound on every number that a scenario or a profile gives.</summary>
internal static class Magnitude
{
    /// <summary>No power, energy or cost is this large, and squares of smaller numbers stay far from overflow.</summary>
    public const double Largest = 1e12;
}
