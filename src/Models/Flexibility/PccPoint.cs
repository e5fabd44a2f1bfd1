namespace FlexSim.Models.Flexibility;

/// <summary>A state of the point of common coupling, or a step, scale or gradient in the same three axes.</summary>
/// <param name="P">Active power in MW, from the distribution grid into the transmission grid.</param>
/// <param name="Q">Reactive power in Mvar, in the same direction.</param>
/// <param name="V">Voltage in per unit.</param>
public readonly record struct PccPoint(double P, double Q, double V)
{
    internal double this[int axis] => axis == 0 ? P : axis == 1 ? Q : V;

    internal double Length => Math.Sqrt(Dot(this));

    /// <summary>Adds axis by axis.</summary>
    public static PccPoint operator +(PccPoint a, PccPoint b) => new(a.P + b.P, a.Q + b.Q, a.V + b.V);

    /// <summary>Subtracts axis by axis.</summary>
    public static PccPoint operator -(PccPoint a, PccPoint b) => new(a.P - b.P, a.Q - b.Q, a.V - b.V);

    /// <summary>Multiplies axis by axis.</summary>
    public static PccPoint operator *(PccPoint a, PccPoint b) => new(a.P * b.P, a.Q * b.Q, a.V * b.V);

    /// <summary>Divides axis by axis.</summary>
    public static PccPoint operator /(PccPoint a, PccPoint b) => new(a.P / b.P, a.Q / b.Q, a.V / b.V);

    /// <summary>Multiplies every axis by a factor.</summary>
    public static PccPoint operator *(double factor, PccPoint a) => new(factor * a.P, factor * a.Q, factor * a.V);

    internal static PccPoint Axis(int axis, double length = 1) => default(PccPoint).With(axis, length);

    internal PccPoint With(int axis, double value) => new(axis == 0 ? value : P, axis == 1 ? value : Q, axis == 2 ? value : V);

    internal double Dot(PccPoint other) => P * other.P + Q * other.Q + V * other.V;

    internal PccPoint Cross(PccPoint other) =>
        new(Q * other.V - V * other.Q, V * other.P - P * other.V, P * other.Q - Q * other.P);

    /// <summary>The cell that the point is in, of a cubic grid with the given spacing.</summary>
    internal (int, int, int) Cell(double size) =>
        ((int)Math.Floor(P / size), (int)Math.Floor(Q / size), (int)Math.Floor(V / size));

    internal PccPoint Unit() => 1 / Length * this;
}
