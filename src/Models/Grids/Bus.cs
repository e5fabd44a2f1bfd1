namespace FlexSim.Models.Grids;

/// <summary>What a power flow holds fixed at a bus, numbered as in MATPOWER.</summary>
public enum BusType
{
    /// <summary>Active and reactive power.</summary>
    Load = 1,

    /// <summary>Active power and voltage magnitude.</summary>
    Generator = 2,

    /// <summary>Voltage magnitude and angle.</summary>
    Reference = 3,

    /// <summary>Out of service, with everything attached to it.</summary>
    Isolated = 4,
}

/// <summary>A node of a grid.</summary>
/// <param name="Number">The number that the user gave it.</param>
/// <param name="Type">Its role in a power flow.</param>
public sealed record Bus(int Number, BusType Type)
{
    /// <summary>Active load, which load profiles scale.</summary>
    public double LoadMw { get; init; }

    /// <summary>Reactive load, which load profiles scale.</summary>
    public double LoadMvar { get; init; }

    /// <summary>Active power fed in by plant that nobody controls; load profiles leave it alone.</summary>
    public double FixedInjectionMw { get; init; }

    /// <summary>Reactive power fed in by plant that nobody controls.</summary>
    public double FixedInjectionMvar { get; init; }

    /// <summary>Active power that the shunt draws at 1 pu.</summary>
    public double ShuntMw { get; init; }

    /// <summary>Reactive power that the shunt injects at 1 pu.</summary>
    public double ShuntMvar { get; init; }

    /// <summary>The voltage magnitude that a power flow starts from.</summary>
    public double VoltagePu { get; init; } = 1;

    /// <summary>The angle that a power flow starts from; a reference bus keeps it.</summary>
    public double AngleDeg { get; init; }

    /// <summary>Nominal voltage; 0 when unknown.</summary>
    public double BaseKv { get; init; }

    /// <summary>Lower voltage limit.</summary>
    public double MinVoltagePu { get; init; } = 0.9;

    /// <summary>Upper voltage limit.</summary>
    public double MaxVoltagePu { get; init; } = 1.1;

    internal double DemandMw => LoadMw - FixedInjectionMw;

    internal double DemandMvar => LoadMvar - FixedInjectionMvar;

    internal bool InService => Type != BusType.Isolated;
}
