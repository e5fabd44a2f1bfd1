using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Pieces;

/// <summary>Evaluates many pieces at one point. One table serves one thread.</summary>
internal sealed class PieceTable
{
    private const int Padded = Quartic.Count + 1;

    private readonly double[] coefficients, values, monomials = new double[Padded];
    private readonly double[]?[] derivatives = new double[2][], slopes = new double[2][];
    private readonly int terms;

    public PieceTable(IEnumerable<Piece> pieces)
    {
        Pieces = [.. pieces];
        terms = Array.TrueForAll(Pieces, piece => piece.Axis < 0) ? Quartic.Cubics : Padded;
        (coefficients, values) = (new double[Padded * Simd.Pad(Pieces.Length)], new double[Simd.Pad(Pieces.Length)]);
        for (var k = 0; k < Pieces.Length; k++)
        {
            for (var n = 0; n < Quartic.Count; n++)
            {
                coefficients[Place(k, n)] = Pieces[k].Coefficients[n];
            }
        }
    }

    public Piece[] Pieces { get; }

    /// <summary>Every piece's value, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> At(PccPoint y)
    {
        Quartic.At(y, monomials.AsSpan(0, Math.Min(terms, Quartic.Count)));
        Combine(coefficients, terms, values);
        return values.AsSpan(0, Pieces.Length);
    }

    /// <summary>Every piece's slope along p or q at the point of the last call of <see cref="At"/>.</summary>
    public ReadOnlySpan<double> Slopes(int axis)
    {
        Combine(derivatives[axis] ??= Derivative(axis), Quartic.Cubics, slopes[axis] ??= new double[values.Length]);
        return slopes[axis];
    }

    /// <summary>A piece's gradient at the point of the last call.</summary>
    public PccPoint Slope(int piece) => Pieces[piece].Slope(monomials);

    public double Max(PccPoint y)
    {
        var most = double.NegativeInfinity;
        foreach (var value in At(y))
        {
            most = value > most ? value : most;
        }

        return most;
    }

    private static int Place(int piece, int monomial) =>
        (piece / Simd.Lanes * Padded + monomial) * Simd.Lanes + piece % Simd.Lanes;

    private double[] Derivative(int axis)
    {
        var derivative = new double[coefficients.Length];
        for (var k = 0; k < Pieces.Length; k++)
        {
            for (var n = 0; n < Quartic.Count; n++)
            {
                var (power, lower) = Quartic.Derivatives[3 * n + axis];
                derivative[Place(k, lower)] += power * Pieces[k].Coefficients[n];
            }
        }

        return derivative;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(double[] table, int count, double[] into)
    {
        Span<Vector512<double>> columns = Simd.Vectors(table), results = Simd.Vectors(into);
        for (var b = 0; b < results.Length; b++)
        {
            Vector512<double> even = default, odd = default;
            for (var n = 0; n < count; n += 2)
            {
                even = Simd.Fma(monomials[n], columns[b * Padded + n], even);
                odd = Simd.Fma(monomials[n + 1], columns[b * Padded + n + 1], odd);
            }

            results[b] = even + odd;
        }
    }
}
