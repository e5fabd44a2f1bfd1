using System.Numerics;

namespace FlexSim.Models.Grids.Readers;

/// <summary>A two-winding transformer as its nameplate gives it.</summary>
/// <param name="RatedMva">The rated power of one of them.</param>
/// <param name="HvKv">The rated voltage at the from end.</param>
/// <param name="LvKv">The rated voltage at the to end.</param>
/// <param name="ShortCircuitPu">The short-circuit impedance on its own rating.</param>
internal sealed record Nameplate(double RatedMva, double HvKv, double LvKv, Complex ShortCircuitPu)
{
    public double IronMw { get; init; }

    /// <summary>The no-load power i0·S, of which the iron losses are the active part.</summary>
    public double NoLoadMva { get; init; }

    public double ShiftDeg { get; init; }

    public double Parallel { get; init; } = 1;

    /// <summary>The impedance with a magnitude and a real part. A negative magnitude gives a negative reactance.</summary>
    public static Complex Impedance(double magnitude, double real) =>
        new(real, Math.CopySign(Math.Sqrt(Math.Max(0, magnitude * magnitude - real * real)), magnitude));

    /// <summary>With one winding's voltage multiplied by a tap's factor.</summary>
    public Nameplate Tapped(TapSide side, Complex factor) => side == TapSide.From
        ? this with { HvKv = HvKv * factor.Magnitude, ShiftDeg = ShiftDeg + double.RadiansToDegrees(factor.Phase) }
        : this with { LvKv = LvKv * factor.Magnitude, ShiftDeg = ShiftDeg - double.RadiansToDegrees(factor.Phase) };

    /// <summary>Both impedances refer to the low-voltage side.</summary>
    public Branch Between(Bus hv, Bus lv, double baseMva, bool tModel)
    {
        var toPerUnit = baseMva * Math.Pow(LvKv / lv.BaseKv, 2) / Parallel;
        var series = ShortCircuitPu / RatedMva * toPerUnit;
        var shunt = new Complex(IronMw, -Math.Sqrt(Math.Max(0, NoLoadMva * NoLoadMva - IronMw * IronMw))) / toPerUnit;

        // The T of z/2, y, z/2 equals a π of z·k with y/k in all, where k = 1 + z·y/4.
        var k = tModel ? 1 + series * shunt / 4 : 1;
        return new TapSetting(HvKv / hv.BaseKv / (LvKv / lv.BaseKv), ShiftDeg, series * k, shunt / k)
            .On(new Branch(hv.Number, lv.Number) { RatingMva = RatedMva * Parallel });
    }
}
