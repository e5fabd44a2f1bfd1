namespace FlexSim.Models.Flexibility;

/// <summary>The monomial Coefficient·z_p^I·z_q^J·z_v^K.</summary>
/// <param name="I">The power of z_p.</param>
/// <param name="J">The power of z_q.</param>
/// <param name="K">The power of z_v.</param>
/// <param name="Coefficient">Its factor.</param>
public readonly record struct Term(int I, int J, int K, double Coefficient);

/// <summary>A polynomial in an offer's normalised coordinates z.</summary>
/// <param name="Terms">Its monomials; none for a polynomial that is absent.</param>
public sealed record Polynomial(IReadOnlyList<Term> Terms)
{
    /// <summary>The highest power that any axis may have.</summary>
    internal const int MaxDegree = 16;

    /// <summary>The polynomial without terms, zero everywhere.</summary>
    public static Polynomial Empty { get; } = new([]);

    /// <summary>The value at z.</summary>
    public double At(PccPoint z)
    {
        Span<double> p = stackalloc double[MaxDegree + 1], q = stackalloc double[MaxDegree + 1],
            v = stackalloc double[MaxDegree + 1];
        p[0] = q[0] = v[0] = 1;
        for (var n = 1; n <= MaxDegree; n++)
        {
            (p[n], q[n], v[n]) = (p[n - 1] * z.P, q[n - 1] * z.Q, v[n - 1] * z.V);
        }

        var sum = 0.0;
        for (var t = 0; t < Terms.Count; t++)
        {
            var term = Terms[t];
            sum += term.Coefficient * p[term.I] * q[term.J] * v[term.K];
        }

        return sum;
    }
}
