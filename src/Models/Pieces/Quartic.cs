using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Pieces;

/// <summary>
/// The monomials of y up to degree 4, lowest degree first. Offers store pieces in this order, so it is forever.
/// </summary>
internal static class Quartic
{
    public const int Count = 35;

    /// <summary>How many come before the first of degree 4. Derivatives need no others.</summary>
    public const int Cubics = 20;

    public const int Quadratics = 10;

    public static (int I, int J, int K)[] Powers { get; } =
    [
        .. from degree in Enumerable.Range(0, 5)
           from k in Enumerable.Range(0, degree + 1)
           from j in Enumerable.Range(0, degree - k + 1)
           select (degree - j - k, j, k),
    ];

    /// <summary>By monomial and axis: its derivative is Power times the monomial Lower.</summary>
    public static (int Power, int Lower)[] Derivatives { get; } =
    [
        .. Powers.SelectMany(m => new[]
        {
            (m.I, IndexOf(Math.Max(0, m.I - 1), m.J, m.K)),
            (m.J, IndexOf(m.I, Math.Max(0, m.J - 1), m.K)),
            (m.K, IndexOf(m.I, m.J, Math.Max(0, m.K - 1))),
        }),
    ];

    public static int IndexOf(int i, int j, int k)
    {
        var degree = i + j + k;
        return degree * (degree + 1) * (degree + 2) / 6 + k * (degree + 1) - k * (k - 1) / 2 + j;
    }

    /// <summary>Fills in the first <see cref="Cubics"/> or all monomials at a point, as the row's length asks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void At(PccPoint y, Span<double> row)
    {
        // Within a degree, those without y_v come first, and the others are y_v times the whole degree below.
        row[0] = 1;
        for (int degree = 1, below = 0, n = 1; n < row.Length; degree++)
        {
            var first = n;
            for (var j = 0; j < degree; j++)
            {
                row[n++] = row[below + j] * y.P;
            }

            row[n++] = row[below + degree - 1] * y.Q;
            for (; below < first; below++)
            {
                row[n++] = row[below] * y.V;
            }
        }
    }

    public static double[] Coefficients(Polynomial polynomial)
    {
        var coefficients = new double[Count];
        foreach (var (i, j, k, coefficient) in polynomial.Terms)
        {
            coefficients[IndexOf(i, j, k)] += coefficient;
        }

        return coefficients;
    }

    public static Polynomial ToPolynomial(double[] coefficients) =>
        new([.. Powers.Select((m, n) => new Term(m.I, m.J, m.K, coefficients[n])).Where(term => term.Coefficient != 0)]);
}
