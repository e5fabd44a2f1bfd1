using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Fitting;

/// <summary>
/// Fits a polynomial f to one-sided wishes, f(z) ≥ target or f(z) ≤ target, by minimising the weighted squares of what is
/// missed plus a ridge on the coefficients. Newton steps on the missed rows, with an exact line search, find the minimum.
/// Rows may be added between solves; each solve starts from the last.
/// </summary>
internal sealed class HingeFit
{
    private readonly PointColumns points;
    private readonly List<double> targets, weights, counted;
    private readonly Moments normal, right;
    private readonly DenseCholesky system;
    private readonly int[] places;
    private readonly double[] step;
    private readonly double ridge;
    private double[] misses = [], slopes = [], signed = [];

    /// <param name="basis">The polynomial's terms.</param>
    /// <param name="ridge">The weight on each coefficient's square.</param>
    /// <param name="capacity">The number of rows to expect.</param>
    public HingeFit(Monomials basis, double ridge, int capacity)
    {
        (points, targets, weights, counted) = (new(capacity), new(capacity), new(capacity), new(capacity));
        (Basis, this.ridge) = (basis, ridge);
        (normal, right, system) = (new Moments(2 * basis.Degree), new Moments(basis.Degree), new DenseCholesky(basis.Count));
        places = [.. basis.Powers.Select(normal.Place)];
        (Coefficients, step) = (new double[basis.Count], new double[basis.Count]);
    }

    public Monomials Basis { get; }

    public double[] Coefficients { get; }

    /// <summary>The same rows and the same polynomial, with room for more terms.</summary>
    public HingeFit Widen(Monomials wider)
    {
        var fit = new HingeFit(wider, ridge, targets.Capacity);
        for (var row = 0; row < points.Count; row++)
        {
            fit.Add(points[row], targets[row], weights[row]);
        }

        for (var n = 0; n < Basis.Count; n++)
        {
            fit.Coefficients[wider.IndexOf(Basis.Powers[n])] = Coefficients[n];
        }

        return fit;
    }

    /// <summary>Asks for f(z) ≥ target, and returns the row's number.</summary>
    public int AtLeast(PccPoint z, double target, double weight) => Add(z, target, -weight);

    /// <summary>Asks for f(z) ≤ target, and returns the row's number.</summary>
    public int AtMost(PccPoint z, double target, double weight) => Add(z, target, weight);

    public void Reweight(int row, double factor) => weights[row] *= factor;

    /// <summary>
    /// A step of the method of multipliers for a row f(z) ≥ 0 that must hold: it asks for as much more as the last solve missed.
    /// </summary>
    public void Insist(int row)
    {
        var target = Math.Max(0, -misses[row]);
        if (counted[row] != 0)
        {
            right.Add(points[row], counted[row] * (target - targets[row]));
        }

        targets[row] = target;
    }

    /// <param name="tolerance">The share of the loss that a step must save for another to follow.</param>
    /// <param name="maxSteps">The most Newton steps to take.</param>
    public void Solve(double tolerance, int maxSteps)
    {
        if (misses.Length < points.Padded)
        {
            var length = points.Padded + 32 * PointColumns.Batch;
            (misses, slopes, signed) = (new double[length], new double[length], new double[length]);
        }

        weights.CopyTo(signed);
        Basis.Evaluate(Coefficients, points, misses);
        for (var row = 0; row < points.Count; row++)
        {
            misses[row] -= targets[row];
        }

        for (var count = 0; count < maxSteps; count++)
        {
            NewtonStep();
            Basis.Evaluate(step, points, slopes);
            var (share, before, after) = LineSearch();
            Simd.AddScaled(ref misses[0], share, ref slopes[0], points.Padded);
            for (var n = 0; n < step.Length; n++)
            {
                Coefficients[n] += share * step[n];
            }

            if (before - after <= tolerance * before && share > 0.3)
            {
                return;
            }
        }
    }

    private int Add(PccPoint z, double target, double signedWeight)
    {
        points.Add(z);
        targets.Add(target);
        weights.Add(signedWeight);
        counted.Add(0);
        return points.Count - 1;
    }

    /// <summary>
    /// The step to the least-squares fit of the rows now missed. Only rows that enter or leave change the sums.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NewtonStep()
    {
        var held = CollectionsMarshal.AsSpan(counted);
        for (var row = 0; row < held.Length; row++)
        {
            var weight = misses[row] * signed[row] >= 0 ? Math.Abs(signed[row]) : 0;
            if (weight != held[row])
            {
                normal.Add(points[row], weight - held[row]);
                right.Add(points[row], (weight - held[row]) * targets[row]);
                held[row] = weight;
            }
        }

        // Where rounding has made the sums indefinite, a damped step still leads downhill.
        for (var damping = 0.0; damping < 1e12
            && !SolveDamped(damping); damping = Math.Max(1e-14 * normal.Sums[0], 100 * damping + 1e-14))
        {
        }

        for (var n = 0; n < step.Length; n++)
        {
            step[n] -= Coefficients[n];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SolveDamped(double damping)
    {
        ReadOnlySpan<double> products = normal.Sums, withTargets = right.Sums;
        var columns = places;
        for (var a = 0; a < columns.Length; a++)
        {
            var row = system.Row(a);
            var shifted = products[columns[a]..];
            for (var b = a; b < columns.Length; b++)
            {
                row[b] = shifted[columns[b]];
            }

            row[a] += ridge + damping;
            row[^1] = withTargets[right.Place(Basis.Powers[a])] + damping * Coefficients[a];
        }

        return system.Solve(step);
    }

    /// <summary>
    /// The loss is convex and piecewise quadratic along the step, so safeguarded Newton steps find its minimum.
    /// </summary>
    private (double Share, double Before, double After) LineSearch()
    {
        double low = 0, high = double.PositiveInfinity, share = 1, before = Loss(0).Value;
        for (var count = 0; ; count++)
        {
            var (value, slope, curvature) = Loss(share);
            (low, high) = slope > 0 ? (low, share) : (share, high);
            var next = share - slope / curvature;
            if (count == 30 || !(Math.Abs(next - share) > 1e-3 * share))
            {
                return (share, before, value);
            }

            share = next > low && next < high ? next : (low + high) / 2;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Value, double Slope, double Curvature) Loss(double share)
    {
        Span<Vector512<double>> miss = Simd.Vectors(misses.AsSpan(0, points.Padded)), rate = Simd.Vectors(slopes),
            sign = Simd.Vectors(signed);
        Vector512<double> values = default, firsts = default, seconds = default;
        for (var i = 0; i < miss.Length; i++)
        {
            var at = Simd.Fma(share, rate[i], miss[i]);
            var weight = Vector512.Abs(sign[i]) & Vector512.GreaterThan(at * sign[i], Vector512<double>.Zero);
            values = Simd.Fma(weight * at, at, values);
            firsts = Simd.Fma(weight * at, rate[i], firsts);
            seconds = Simd.Fma(weight * rate[i], rate[i], seconds);
        }

        double value = Vector512.Sum(values), slope = Vector512.Sum(firsts), curvature = Vector512.Sum(seconds);
        for (var n = 0; n < step.Length; n++)
        {
            var at = Coefficients[n] + share * step[n];
            (value, slope, curvature) = (value + ridge * at * at, slope + ridge * at * step[n],
                curvature + ridge * step[n] * step[n]);
        }

        return (value, slope, curvature);
    }
}
