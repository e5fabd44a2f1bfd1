using System.Numerics;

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
    /// <summary>Its name in its file; empty if it has none. Names need not differ.</summary>
    public string Name { get; init; } = "";

    /// <summary>Active load at 1 pu, which load profiles scale.</summary>
    public double LoadMw { get; init; }

    /// <summary>Reactive load at 1 pu, which load profiles scale.</summary>
    public double LoadMvar { get; init; }

    /// <summary>The part of the load that is a constant current, and so grows with the voltage.</summary>
    public Power CurrentLoad { get; init; }

    /// <summary>The part of the load that is a constant impedance, and so grows with the voltage's square.</summary>
    public Power ImpedanceLoad { get; init; }

    /// <summary>
    /// What a further constant current draws at 1 pu. It is no part of the load, so load profiles leave it alone.
    /// </summary>
    public Power FixedCurrentLoad { get; init; }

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

    /// <summary>Where its file draws it, with x to the east and y to the north, in any unit.</summary>
    internal (double X, double Y)? Place { get; init; }

    internal double DemandMw => LoadMw - FixedInjectionMw;

    internal double DemandMvar => LoadMvar - FixedInjectionMvar;

    internal bool InService => Type != BusType.Isolated;

    /// <summary>All that the bus draws at a voltage v is Constant + ByVoltage·v + BySquare·v², in MW and Mvar.</summary>
    internal (Complex Constant, Complex ByVoltage, Complex BySquare) Drawn => (
        new(DemandMw - CurrentLoad.PMw - ImpedanceLoad.PMw, DemandMvar - CurrentLoad.QMvar - ImpedanceLoad.QMvar),
        new(CurrentLoad.PMw + FixedCurrentLoad.PMw, CurrentLoad.QMvar + FixedCurrentLoad.QMvar),
        new(ShuntMw + ImpedanceLoad.PMw, ImpedanceLoad.QMvar - ShuntMvar));

    internal Power DrawnAt(double v)
    {
        var (constant, byVoltage, bySquare) = Drawn;
        var sum = constant + byVoltage * v + bySquare * v * v;
        return new Power(sum.Real, sum.Imaginary);
    }

    /// <summary>With a further load, of which two parts depend on the voltage.</summary>
    internal Bus WithLoad(Power load, Power current = default, Power impedance = default) => this with
    {
        LoadMw = LoadMw + load.PMw,
        LoadMvar = LoadMvar + load.QMvar,
        CurrentLoad = CurrentLoad.Plus(current),
        ImpedanceLoad = ImpedanceLoad.Plus(impedance),
    };

    internal Bus WithLoadTimes(double factor) => this with
    {
        LoadMw = LoadMw * factor,
        LoadMvar = LoadMvar * factor,
        CurrentLoad = CurrentLoad.Times(factor),
        ImpedanceLoad = ImpedanceLoad.Times(factor),
    };

    internal Bus WithInjection(Power fed) =>
        this with { FixedInjectionMw = FixedInjectionMw + fed.PMw, FixedInjectionMvar = FixedInjectionMvar + fed.QMvar };

    /// <summary>With a further constant admittance, given as the complex power that it draws at 1 pu.</summary>
    internal Bus WithShunt(Complex drawnMva) =>
        this with { ShuntMw = ShuntMw + drawnMva.Real, ShuntMvar = ShuntMvar - drawnMva.Imaginary };
}
