using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>
/// An offer's coordinates in a problem: z_p and z_q are variables, and z_v = (bus voltage − CenterPu) / ScalePu.
/// </summary>
internal readonly record struct OfferAxes(int P, int Q, int Magnitude, double CenterPu, double ScalePu);

/// <summary>
/// Adds a polynomial of an offer's coordinates to a row, from tables of each axis's powers and their derivatives.
/// </summary>
internal sealed class PolynomialTerms(int row, Polynomial polynomial, OfferAxes axes) : ITerms
{
    private readonly Term[] terms = [.. polynomial.Terms];
    private readonly int degree = polynomial.Terms.Select(term => Math.Max(term.I, Math.Max(term.J, term.K))).Append(0).Max();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddValues(ReadOnlySpan<double> x, Span<double> rows)
    {
        var powers = Tabulate(x, stackalloc Powers[degree + 1]);
        var sum = 0.0;
        foreach (var (i, j, k, a) in terms)
        {
            sum += a * powers[i].P.Value * powers[j].Q.Value * powers[k].V.Value;
        }

        rows[row] += sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddJacobian(ReadOnlySpan<double> x, ref SparseWriter jacobian)
    {
        var powers = Tabulate(x, stackalloc Powers[degree + 1]);
        double inP = 0, inQ = 0, inV = 0;
        foreach (var (i, j, k, a) in terms)
        {
            Monomial p = powers[i].P, q = powers[j].Q, v = powers[k].V;
            inP += a * p.Slope * q.Value * v.Value;
            inQ += a * p.Value * q.Slope * v.Value;
            inV += a * p.Value * q.Value * v.Slope;
        }

        jacobian.Add(row, axes.P, inP);
        jacobian.Add(row, axes.Q, inQ);
        jacobian.Add(row, axes.Magnitude, inV / axes.ScalePu);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddHessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ref SparseWriter hessian)
    {
        var powers = Tabulate(x, stackalloc Powers[degree + 1]);
        double pp = 0, pq = 0, pv = 0, qq = 0, qv = 0, vv = 0;
        foreach (var (i, j, k, a) in terms)
        {
            Monomial p = powers[i].P, q = powers[j].Q, v = powers[k].V;
            pp += a * p.Curvature * q.Value * v.Value;
            pq += a * p.Slope * q.Slope * v.Value;
            pv += a * p.Slope * q.Value * v.Slope;
            qq += a * p.Value * q.Curvature * v.Value;
            qv += a * p.Value * q.Slope * v.Slope;
            vv += a * p.Value * q.Value * v.Curvature;
        }

        var weight = weights[row];
        hessian.Add(axes.P, axes.P, weight * pp);
        hessian.Add(axes.P, axes.Q, weight * pq);
        hessian.Add(axes.Q, axes.Q, weight * qq);
        hessian.Add(axes.P, axes.Magnitude, weight * pv / axes.ScalePu);
        hessian.Add(axes.Q, axes.Magnitude, weight * qv / axes.ScalePu);
        hessian.Add(axes.Magnitude, axes.Magnitude, weight * vv / (axes.ScalePu * axes.ScalePu));
    }

    private Span<Powers> Tabulate(ReadOnlySpan<double> x, Span<Powers> powers)
    {
        double p = x[axes.P], q = x[axes.Q], v = (x[axes.Magnitude] - axes.CenterPu) / axes.ScalePu;
        powers[0] = new Powers(new(1, 0, 0), new(1, 0, 0), new(1, 0, 0));
        for (var n = 1; n < powers.Length; n++)
        {
            powers[n] = new Powers(powers[n - 1].P.Raise(p, n), powers[n - 1].Q.Raise(q, n), powers[n - 1].V.Raise(v, n));
        }

        return powers;
    }

    /// <summary>zⁿ with its first two derivatives.</summary>
    private readonly record struct Monomial(double Value, double Slope, double Curvature)
    {
        /// <summary>From zⁿ⁻¹ to zⁿ.</summary>
        public Monomial Raise(double z, int n) => new(Value * z, n * Value, n * Slope);
    }

    private readonly record struct Powers(Monomial P, Monomial Q, Monomial V);
}
