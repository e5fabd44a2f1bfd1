using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlexSim.Models.ReducedSpace;

/// <summary>The real matrix [A B; C D], acting on the real and imaginary parts of a phasor.</summary>
internal readonly struct Block2(double a, double b, double c, double d)
{
    public readonly double A = a, B = b, C = c, D = d;

    /// <summary>The map x → y·x.</summary>
    public static Block2 Of(Complex y) => new(y.Real, -y.Imaginary, y.Imaginary, y.Real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Block2 operator *(in Block2 x, in Block2 y) =>
        new(x.A * y.A + x.B * y.C, x.A * y.B + x.B * y.D, x.C * y.A + x.D * y.C, x.C * y.B + x.D * y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Block2 operator -(in Block2 x, in Block2 y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block2 Inverse()
    {
        var r = 1 / (A * D - B * C);
        return new Block2(D * r, -B * r, -C * r, A * r);
    }
}
