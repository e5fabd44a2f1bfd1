namespace FlexSim.Models.Grids;

/// <summary>The limit P·p + Q·q ≤ Limit, with p in MW and q in Mvar.</summary>
/// <param name="P">The weight of active power.</param>
/// <param name="Q">The weight of reactive power.</param>
/// <param name="Limit">The largest weighted sum.</param>
public readonly record struct HalfPlane(double P, double Q, double Limit)
{
    internal double Excess(Power power) => P * power.PMw + Q * power.QMvar - Limit;
}
