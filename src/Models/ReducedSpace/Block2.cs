using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>The real matrix [A B; C D], acting on the real and imaginary parts of a phasor. It is stored by columns.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 8)]
internal readonly struct Block2(Vector128<double> left, Vector128<double> right)
{
    public readonly Vector128<double> Left = left, Right = right;

    public Block2(double a, double b, double c, double d)
        : this(Vector128.Create(a, c), Vector128.Create(b, d))
    {
    }

    public double A => Left[0];

    public double B => Right[0];

    public double C => Left[1];

    public double D => Right[1];

    /// <summary>The map x → y·x.</summary>
    public static Block2 Of(Complex y) => new(y.Real, -y.Imaginary, y.Imaginary, y.Real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> operator *(Block2 x, Vector128<double> y) => Vector128.MultiplyAddEstimate(
        x.Left, Vector128.Shuffle(y, Vector128.Create(0L, 0)), x.Right * Vector128.Shuffle(y, Vector128.Create(1L, 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Block2 operator *(Block2 x, Block2 y) => new(x * y.Left, x * y.Right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Block2 operator -(Block2 x, Block2 y) => new(x.Left - y.Left, x.Right - y.Right);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block2 Inverse()
    {
        double a = A, b = B, c = C, d = D;
        var r = 1 / (a * d - b * c) * Vector128.Create(1.0, -1.0);
        return new Block2(Vector128.Create(d, c) * r, -Vector128.Create(b, a) * r);
    }
}
