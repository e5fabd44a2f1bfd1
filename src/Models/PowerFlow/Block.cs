using System.Numerics;

namespace FlexSim.Models.PowerFlow;

/// <summary>A real 2×2 matrix [A B; C D]. It acts on a pair of reals, held as a complex number.</summary>
internal readonly record struct Block(double A, double B, double C, double D)
{
    public static Block operator +(in Block x, in Block y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    public static Block operator -(in Block x, in Block y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    public static Block operator *(in Block x, in Block y) =>
        new(x.A * y.A + x.B * y.C, x.A * y.B + x.B * y.D, x.C * y.A + x.D * y.C, x.C * y.B + x.D * y.D);

    public static Complex operator *(in Block x, Complex pair) =>
        new(x.A * pair.Real + x.B * pair.Imaginary, x.C * pair.Real + x.D * pair.Imaginary);

    public double Determinant => A * D - B * C;

    public Block Inverse()
    {
        var scale = 1 / Determinant;
        return new Block(D * scale, -B * scale, -C * scale, A * scale);
    }
}
