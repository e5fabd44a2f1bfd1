using System.Numerics;

namespace FlexSim.Models.Grids;

/// <summary>A line or transformer: a π section behind an ideal transformer at the from end.</summary>
/// <param name="FromBus">The number of the bus at the tap end.</param>
/// <param name="ToBus">The number of the other bus.</param>
public sealed record Branch(int FromBus, int ToBus)
{
    /// <summary>Its name in its file; empty if it has none. Names need not differ.</summary>
    public string Name { get; init; } = "";

    /// <summary>Series resistance.</summary>
    public double ResistancePu { get; init; }

    /// <summary>Series reactance.</summary>
    public double ReactancePu { get; init; }

    /// <summary>Total shunt susceptance, half at each end.</summary>
    public double ChargingPu { get; init; }

    /// <summary>Total shunt conductance (iron losses), half at each end.</summary>
    public double ConductancePu { get; init; }

    /// <summary>The limit on apparent power at both ends; infinite when there is none.</summary>
    public double RatingMva { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// Whether the rating stands for a current at 1 pu, so that each end may carry the rating times its voltage.
    /// </summary>
    public bool LimitsCurrent { get; init; }

    /// <summary>Off-nominal turns ratio.</summary>
    public double TapRatio { get; init; } = 1;

    /// <summary>Phase shift; positive delays the to end.</summary>
    public double ShiftDeg { get; init; }

    /// <summary>Lower limit on the from angle minus the to angle; infinite when there is none.</summary>
    public double MinAngleDeg { get; init; } = double.NegativeInfinity;

    /// <summary>Upper limit on the from angle minus the to angle; infinite when there is none.</summary>
    public double MaxAngleDeg { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the branch is closed.</summary>
    public bool InService { get; init; } = true;

    /// <summary>I_from = FromFrom·V_from + FromTo·V_to, and likewise at the to end; currents flow into the branch.</summary>
    internal (Complex FromFrom, Complex FromTo, Complex ToFrom, Complex ToTo) Admittance()
    {
        var series = 1 / new Complex(ResistancePu, ReactancePu);
        var end = series + new Complex(ConductancePu, ChargingPu) / 2;
        var tap = Complex.FromPolarCoordinates(TapRatio, double.DegreesToRadians(ShiftDeg));
        return (end / (TapRatio * TapRatio), -series / Complex.Conjugate(tap), -series / tap, end);
    }

    /// <summary>
    /// The power into the branch at each end, per unit. The series current comes from the voltage difference, so that rounding
    /// neither makes nor loses power where the impedance is tiny.
    /// </summary>
    internal (Complex From, Complex To) Flows(Complex fromVoltage, Complex toVoltage)
    {
        var inner = fromVoltage * Complex.FromPolarCoordinates(1 / TapRatio, -double.DegreesToRadians(ShiftDeg));
        var series = (inner - toVoltage) / new Complex(ResistancePu, ReactancePu);
        var shunt = new Complex(ConductancePu, ChargingPu) / 2;
        return (inner * Complex.Conjugate(shunt * inner + series), toVoltage * Complex.Conjugate(shunt * toVoltage - series));
    }
}
