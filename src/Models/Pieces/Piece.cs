using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Pieces;

/// <summary>One smooth part of a boundary or a cost: a polynomial of y up to degree 4. It never changes.</summary>
internal sealed class Piece
{
    /// <summary>The coefficients of the derivatives, by monomial.</summary>
    private readonly PccPoint[] slopes = new PccPoint[Quartic.Cubics];

    /// <param name="coefficients">In the order of <see cref="Quartic"/>.</param>
    /// <param name="axis">The axis that it gives as a function of the other two, by being linear in it; −1 for none.</param>
    public Piece(double[] coefficients, int axis)
    {
        (Coefficients, Axis) = (coefficients, axis);
        for (var n = 0; n < 3 * Quartic.Count; n++)
        {
            var (power, lower) = Quartic.Derivatives[n];
            slopes[power > 0 ? lower : 0] += PccPoint.Axis(n % 3, power * coefficients[n / 3]);
        }
    }

    public double[] Coefficients { get; }

    public int Axis { get; }

    public static Piece Flat(PccPoint through, double value, PccPoint slope, int axis)
    {
        var coefficients = new double[Quartic.Count];
        (coefficients[0], coefficients[1], coefficients[2], coefficients[3]) =
            (value - slope.Dot(through), slope.P, slope.Q, slope.V);
        return new Piece(coefficients, axis);
    }

    /// <summary>A limit of an offer. Of the axes that it is linear in, it is explicit in the steepest.</summary>
    public static Piece OfLimit(Polynomial limit)
    {
        var coefficients = Quartic.Coefficients(limit);
        return new Piece(coefficients, Enumerable.Range(0, 3).MaxBy(axis =>
            limit.Terms.Any(term => term.I + term.J + term.K > 1 && new PccPoint(term.I, term.J, term.K)[axis] > 0)
                ? -1
                : Math.Abs(coefficients[1 + axis])));
    }

    /// <summary>The value, given all monomials at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(ReadOnlySpan<double> monomials)
    {
        var (sum, coefficients) = (0.0, Coefficients);
        for (var n = 0; n < coefficients.Length; n++)
        {
            sum += coefficients[n] * monomials[n];
        }

        return sum;
    }

    /// <summary>The gradient, given the monomials at a point up to the cubic ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PccPoint Slope(ReadOnlySpan<double> monomials)
    {
        double p = 0, q = 0, v = 0;
        for (var n = 0; n < slopes.Length; n++)
        {
            (p, q, v) = (p + monomials[n] * slopes[n].P, q + monomials[n] * slopes[n].Q, v + monomials[n] * slopes[n].V);
        }

        return new PccPoint(p, q, v);
    }

    /// <summary>The function's value and gradient at y, as a plane over the step from y.</summary>
    public Plane Near(PccPoint y)
    {
        Span<double> monomials = stackalloc double[Quartic.Count];
        Quartic.At(y, monomials);
        return new Plane(At(monomials), Slope(monomials));
    }

    public Piece Raised(double by) => new([Coefficients[0] + by, .. Coefficients.AsSpan(1)], Axis);
}
