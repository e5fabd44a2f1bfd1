using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Flexibility.Fitting;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Flexibility.Costs;

/// <summary>A cost sample over z, and how much its error counts.</summary>
internal readonly record struct WeightedCost(PccPoint Z, double Cost, PccPoint Slope, double Weight);

/// <summary>
/// Fits a polynomial plus the largest of some planes to costs and to their slopes, the multipliers. The planes take the kinks
/// of the merit order; the polynomial takes the losses and the units' own curvature. With each sample assigned to its
/// highest plane the fit is linear, so assigning and solving take turns.
/// </summary>
internal sealed class MeritOrderFit
{
    /// <summary>An error of slope counts as the error of cost that it makes over this distance in z.</summary>
    private const double Reach = 0.15;

    /// <summary>Keeps each number near its last value where the samples leave it open.</summary>
    private const double Damping = 1e-4;

    private readonly WeightedCost[] samples;
    private readonly Monomials basis;
    private readonly int width;

    /// <summary>For each sample, the terms' values and then their slopes along each axis.</summary>
    private readonly double[] rows;

    private readonly double[] coefficients;
    private readonly PointColumns points;

    /// <summary>Each sample's highest plane.</summary>
    private readonly int[] owner;

    private readonly double[] tops;

    /// <summary>For each sample, what the model leaves of its cost and of its slopes.</summary>
    private readonly double[] residuals;

    /// <summary>Each unknown's products with the polynomial's terms, and last the residuals'.</summary>
    private readonly double[] withTerms;

    private readonly DenseCholesky system;
    private readonly double slopeScale;
    private Plane[] planes;

    /// <param name="samples">The samples.</param>
    /// <param name="basis">The polynomial's terms.</param>
    /// <param name="start">The model to start from, whose terms the basis must hold.</param>
    /// <param name="morePlanes">The most planes that will be added.</param>
    public MeritOrderFit(WeightedCost[] samples, Monomials basis, CostModel start, int morePlanes = 0)
    {
        var unknowns = basis.Count + 4 * (start.Planes.Count + morePlanes);
        (this.samples, this.basis, planes, width) = (samples, basis, [.. start.Planes], Simd.Pad(basis.Count));
        (rows, coefficients) = (new double[4 * samples.Length * width], new double[width]);
        points = new PointColumns([.. samples.Select(sample => sample.Z)]);
        (owner, tops, residuals) = (new int[samples.Length], new double[points.Padded], new double[4 * samples.Length]);
        (withTerms, system) = (new double[(unknowns + 1) * width], new DenseCholesky(unknowns));
        foreach (var term in start.Terms.Terms)
        {
            coefficients[basis.IndexOf((term.I, term.J, term.K))] = term.Coefficient;
        }

        for (var k = 0; k < samples.Length; k++)
        {
            basis.Rows(samples[k].Z, rows.AsSpan(4 * k * width, 4 * width));
        }

        slopeScale = 0.05 * samples.Sum(s => s.Weight * s.Slope.Length) / samples.Sum(s => s.Weight) + 1e-300;
        Assign();
    }

    public CostModel Model => new(basis.ToPolynomial(coefficients), [.. planes.Where((_, plane) => owner.Contains(plane))]);

    public int Planes => planes.Length;

    /// <summary>Adds the tangent plane of the sample that the model underrates most.</summary>
    public void AddPlane()
    {
        var k = Enumerable.Range(0, samples.Length).MaxBy(k => Math.Sqrt(samples[k].Weight) * residuals[4 * k]);
        var below = planes.Length == 0 ? default : planes[owner[k]];
        var slope = new PccPoint(residuals[4 * k + 1], residuals[4 * k + 2], residuals[4 * k + 3]);
        planes = [.. planes, new Plane(below.Constant + residuals[4 * k] - slope.Dot(samples[k].Z), below.Gradient + slope)];
        Assign();
    }

    /// <summary>Takes Gauss-Newton steps, each only as far as it lowers the loss, and drops planes that are highest nowhere.</summary>
    public MeritOrderFit Improve(int steps)
    {
        for (var count = 0; count < steps; count++)
        {
            var (before, step, oldPlanes, oldCoefficients) = (Loss(), Step(), planes, coefficients.ToArray());
            foreach (var share in (ReadOnlySpan<double>)[1, 0.4, 0])
            {
                planes = [.. oldPlanes.Select((plane, j) => basis.Count + 4 * j is var at
                    ? new Plane(plane.Constant + share * step[at], plane.Gradient + share * new PccPoint(step[at + 1], step[at + 2], step[at + 3]))
                    : plane)];
                for (var n = 0; n < basis.Count; n++)
                {
                    coefficients[n] = oldCoefficients[n] + share * step[n];
                }

                Assign();
                if (Loss() <= before)
                {
                    break;
                }
            }
        }

        if (Model.Planes is var used && used.Count < planes.Length)
        {
            planes = [.. used];
            Assign();
        }

        return this;
    }

    /// <summary>Next to a kink or the boundary a slope holds only over a tiny distance, so large errors of slope count less.</summary>
    private double SlopeError(int k) =>
        (residuals[4 * k + 1] * residuals[4 * k + 1] + residuals[4 * k + 2] * residuals[4 * k + 2] + residuals[4 * k + 3] * residuals[4 * k + 3])
        / (slopeScale * slopeScale);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Loss()
    {
        var loss = 0.0;
        for (var k = 0; k < samples.Length; k++)
        {
            loss += samples[k].Weight * (residuals[4 * k] * residuals[4 * k] + Reach * Reach * slopeScale * slopeScale * Math.Log(1 + SlopeError(k)));
        }

        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assign()
    {
        for (var b = 0; b < points.Padded / Simd.Lanes; b++)
        {
            var z = new PointLanes(Simd.Vectors(points.P)[b], Simd.Vectors(points.Q)[b], Simd.Vectors(points.V)[b]);
            Vector512<double> highest = Vector512.Create(double.NegativeInfinity), top = default;
            for (var j = 0; j < planes.Length; j++)
            {
                var value = z.Dot(planes[j].Gradient) + Vector512.Create(planes[j].Constant);
                top = Vector512.ConditionalSelect(Vector512.GreaterThan(value, highest), Vector512.Create((double)j), top);
                highest = Vector512.MaxNative(highest, value);
            }

            Simd.Vectors(tops)[b] = top;
        }

        for (var k = 0; k < samples.Length; k++)
        {
            var highest = planes.Length == 0 ? 0 : planes[owner[k] = (int)tops[k]].At(samples[k].Z);
            var left = samples[k].Slope - (planes.Length == 0 ? default : planes[owner[k]].Gradient);
            for (var r = 0; r < 4; r++)
            {
                residuals[4 * k + r] = (r == 0 ? samples[k].Cost - highest : left[r - 1]) - Simd.Dot(ref rows[(4 * k + r) * width], ref coefficients[0], width);
            }
        }
    }

    /// <summary>The normal equations over the polynomial's coefficients and then four numbers for each plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Step()
    {
        int terms = basis.Count, size = terms + 4 * planes.Length;
        var step = new double[size];
        Array.Clear(withTerms, 0, (size + 1) * width);
        system.Clear(size);
        for (var k = 0; k < samples.Length; k++)
        {
            var (z, first) = (samples[k].Z, terms + 4 * owner[k]);
            for (var r = 0; r < 4; r++)
            {
                var weight = samples[k].Weight * (r == 0 ? 1 : Reach * Reach / (1 + SlopeError(k)));
                var row = rows.AsSpan((4 * k + r) * width, width);
                for (var n = 0; n < terms; n++)
                {
                    Simd.AddScaled(ref withTerms[n * width], weight * row[n], ref row[0], row[n] == 0 ? 0 : n + 1);
                }

                Simd.AddScaled(ref withTerms[size * width], weight * residuals[4 * k + r], ref row[0], width);
                for (int a = r, last = r == 0 ? 3 : r; a <= last && planes.Length > 0; a++)
                {
                    var factor = weight * (a == r ? 1 : z[a - 1]);
                    Simd.AddScaled(ref withTerms[(first + a) * width], factor, ref row[0], width);
                    var target = system.Row(first + a);
                    target[size] += factor * residuals[4 * k + r];
                    for (var b = a; b <= last; b++)
                    {
                        target[first + b] += factor * (b == r ? 1 : z[b - 1]);
                    }
                }
            }
        }

        for (var a = 0; a < size; a++)
        {
            var target = system.Row(a);
            for (var b = a; b <= size && a < terms; b++)
            {
                target[b] = withTerms[b * width + a];
            }

            target[a] += Damping;
        }

        return system.Solve(step) ? step : new double[size];
    }
}
