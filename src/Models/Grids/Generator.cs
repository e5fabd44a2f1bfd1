namespace FlexSim.Models.Grids;

/// <summary>A generator as a case file gives it.</summary>
/// <param name="Name">Its name in tables, unique in its grid: <c>gen1</c>, <c>gen2</c>, … unless the case names it.</param>
/// <param name="Bus">The number of its bus.</param>
public sealed record Generator(string Name, int Bus)
{
    /// <summary>Active power in a power flow.</summary>
    public double PMw { get; init; }

    /// <summary>Reactive power in a power flow, where its bus does not hold voltage.</summary>
    public double QMvar { get; init; }

    /// <summary>The voltage that it holds in a power flow.</summary>
    public double VoltagePu { get; init; } = 1;

    /// <summary>Least active power; may be infinite.</summary>
    public double MinPMw { get; init; }

    /// <summary>Largest active power; may be infinite.</summary>
    public double MaxPMw { get; init; }

    /// <summary>Least reactive power; may be infinite.</summary>
    public double MinQMvar { get; init; }

    /// <summary>Largest reactive power; may be infinite.</summary>
    public double MaxQMvar { get; init; }

    /// <summary>Sloped limits of its PQ capability, within the four bounds.</summary>
    public IReadOnlyList<HalfPlane> Edges { get; init; } = [];

    /// <summary>The cost of active power.</summary>
    public CostCurve ActiveCost { get; init; } = CostCurve.Zero;

    /// <summary>The cost of reactive power.</summary>
    public CostCurve ReactiveCost { get; init; } = CostCurve.Zero;

    /// <summary>Whether it runs.</summary>
    public bool InService { get; init; } = true;
}
