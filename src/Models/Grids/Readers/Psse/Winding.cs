using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Psse;

/// <summary>A winding's line of a transformer record.</summary>
/// <param name="record">The line.</param>
/// <param name="bus">Its bus.</param>
/// <param name="code">CW: whether its voltages are per unit of the bus's (1), in kV (2), or per unit of its own (3).</param>
/// <param name="revision">From 34 on it has twelve ratings in place of three, and 35 adds a node after CONT.</param>
internal sealed class Winding(RawRecord record, Bus bus, int code, int revision)
{
    private readonly int modeField = revision < 34 ? 6 : 15;
    private readonly int rangeField = revision < 34 ? 8 : revision > 34 || HasNodeEarly(record) ? 18 : 17;

    public Bus Bus => bus;

    public RawRecord Record => record;

    /// <summary>Its turns, per unit of the bus's voltage.</summary>
    public double Ratio => ToRatio(record.Positive(0, "WINDV", code == 2 ? BaseKv : 1));

    /// <summary>Its rated voltage, per unit of the bus's.</summary>
    public double NominalPu => record.Number(1, "NOMV", 0) is > 0 and var kv ? kv / BaseKv : 1;

    public double ShiftDeg => record.Number(2, "ANG", 0);

    public double RatingMva => record.Rating(3);

    /// <summary>The number of its impedance correction table; 0 for none.</summary>
    public int Table => record.Whole(rangeField + 5, "TAB", 0, int.MaxValue, 0);

    private int Mode => Math.Abs(record.Whole(modeField, "COD", -5, 5, 0));

    private double BaseKv
    {
        get
        {
            if (bus.BaseKv <= 0)
            {
                record.Error($"has a voltage in kV, but bus {bus.Number} has no base voltage.", "Give that bus its BASKV.");
            }

            return bus.BaseKv > 0 ? bus.BaseKv : 1;
        }
    }

    /// <summary>
    /// What a table multiplies the impedance by. It goes by the angle for a phase shifter, or if its points cannot be ratios.
    /// </summary>
    public Complex Correction(List<(double At, Complex Factor)>? points, double ratio)
    {
        if (points is not [var first, ..])
        {
            return 1;
        }

        var at = Mode is 3 or 5 || first.At < 0.5 || points[^1].At > 1.5 ? ShiftDeg : ratio;
        var above = points.FindIndex(point => point.At > at);
        return above == 0 ? first.Factor : above < 0 ? points[^1].Factor
            : points[above - 1].Factor + (points[above].Factor - points[above - 1].Factor)
                * (at - points[above - 1].At) / (points[above].At - points[above - 1].At);
    }

    /// <summary>
    /// Its tap changer, if it controls a voltage or a reactive flow: NTP even steps from RMI to RMA, counted from the one nearest
    /// to a ratio of 1.
    /// </summary>
    public TapChanger? Changer(string name, int branch, Func<double, Branch> branchAt)
    {
        if (Mode is not (1 or 2))
        {
            return null;
        }

        var usual = code == 2 ? BaseKv : 1;
        double high = ToRatio(record.Number(rangeField, "RMA", 1.1 * usual)),
            low = ToRatio(record.Number(rangeField + 1, "RMI", 0.9 * usual));
        var steps = Math.Min(record.Whole(rangeField + 4, "NTP", 0, int.MaxValue, 33), TapChanger.MaxPositions) - 1;
        if (steps < 1 || low <= 0 || high <= low)
        {
            return null;
        }

        var (step, neutral) = ((high - low) / steps, Nearest(1));
        return new TapChanger(name, branch)
        {
            StepPercent = 100 * step,
            MinPosition = -neutral,
            MaxPosition = steps - neutral,
            Position = Nearest(Ratio) - neutral,
        }.Tabulated(position => branchAt(low + (position + neutral) * step));

        int Nearest(double ratio) => (int)Math.Clamp(Math.Round((ratio - low) / (high - low) * steps), 0, steps);
    }

    /// <summary>
    /// Some programs write revision 34 in the order of 35. Then VMI stands where NTP, which is at least 2, should.
    /// </summary>
    private static bool HasNodeEarly(RawRecord line) =>
        double.IsInteger(line.Number(17, "RMA", 1.1)) && line.Number(21, "NTP", 33) < 2 && line.Number(22, "TAB", 0) >= 2;

    private double ToRatio(double value) => code switch { 1 => value, 2 => value / BaseKv, _ => value * NominalPu };
}
