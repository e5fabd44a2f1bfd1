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
        Span<PccPoint> powers = stackalloc PccPoint[MaxDegree + 1];
        Tabulate(z, powers);
        var sum = 0.0;
        for (var t = 0; t < Terms.Count; t++)
        {
            var term = Terms[t];
            sum += term.Coefficient * powers[term.I].P * powers[term.J].Q * powers[term.K].V;
        }

        return sum;
    }

    /// <summary>The sum of some terms, with equal powers joined.</summary>
    internal static Polynomial Sum(IEnumerable<Term> terms) => new(
        [.. terms.GroupBy(term => term with { Coefficient = 0 })
            .Select(like => like.Key with { Coefficient = like.Sum(term => term.Coefficient) })]);

    /// <summary>The gradient at z.</summary>
    internal PccPoint Slope(PccPoint z)
    {
        Span<PccPoint> powers = stackalloc PccPoint[MaxDegree + 1];
        Tabulate(z, powers);
        double inP = 0, inQ = 0, inV = 0;
        for (var t = 0; t < Terms.Count; t++)
        {
            var (i, j, k, a) = Terms[t];
            double p = powers[i].P, q = powers[j].Q, v = powers[k].V;
            inP += i == 0 ? 0 : a * i * powers[i - 1].P * q * v;
            inQ += j == 0 ? 0 : a * j * p * powers[j - 1].Q * v;
            inV += k == 0 ? 0 : a * k * p * q * powers[k - 1].V;
        }

        return new PccPoint(inP, inQ, inV);
    }

    internal Polynomial Times(Polynomial other) => Sum(
        from a in Terms
        from b in other.Terms
        select new Term(a.I + b.I, a.J + b.J, a.K + b.K, a.Coefficient * b.Coefficient));

    internal Polynomial Times(double factor) =>
        new([.. Terms.Select(term => term with { Coefficient = factor * term.Coefficient })]);

    private static void Tabulate(PccPoint z, Span<PccPoint> powers)
    {
        powers[0] = new PccPoint(1, 1, 1);
        for (var n = 1; n < powers.Length; n++)
        {
            powers[n] = powers[n - 1] * z;
        }
    }
}
