using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Fitting;

/// <summary>Rounds an offer's numbers to single precision, which halves their size on the wire.</summary>
internal static class Rounding
{
    public static double Round(double value) => (float)value;

    public static double RoundUp(double value) => float.BitIncrement((float)value);

    public static Plane Round(Plane plane) =>
        new(Round(plane.Constant), new PccPoint(Round(plane.Gradient.P), Round(plane.Gradient.Q), Round(plane.Gradient.V)));
}
