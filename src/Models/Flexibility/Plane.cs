namespace FlexSim.Models.Flexibility;

/// <summary>The affine function Constant + Gradient·z of an offer's normalised coordinates.</summary>
/// <param name="Constant">The value at z = 0.</param>
/// <param name="Gradient">The slope along each axis.</param>
public readonly record struct Plane(double Constant, PccPoint Gradient)
{
    /// <summary>The value at z.</summary>
    public double At(PccPoint z) => Constant + Gradient.Dot(z);

    /// <summary>The point at which three planes are 0; null if they are as good as parallel to one line.</summary>
    internal static PccPoint? Meet(Plane a, Plane b, Plane c)
    {
        var across = b.Gradient.Cross(c.Gradient);
        var volume = a.Gradient.Dot(across);
        return Math.Abs(volume) < 1e-13 ? null : -1 / volume
            * (a.Constant * across + b.Constant * c.Gradient.Cross(a.Gradient) + c.Constant * a.Gradient.Cross(b.Gradient));
    }
}
