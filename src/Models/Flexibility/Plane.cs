namespace FlexSim.Models.Flexibility;

/// <summary>The affine function Constant + Gradient·z of an offer's normalised coordinates.</summary>
/// <param name="Constant">The value at z = 0.</param>
/// <param name="Gradient">The slope along each axis.</param>
public readonly record struct Plane(double Constant, PccPoint Gradient)
{
    /// <summary>The value at z.</summary>
    public double At(PccPoint z) => Constant + Gradient.Dot(z);
}
