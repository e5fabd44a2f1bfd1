using System.Runtime.CompilerServices;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Offers.Costs;

/// <summary>
/// Fits a polynomial plus the largest of some planes to costs and to their slopes, the multipliers. The planes take the kinks
/// of the merit order and the steep rise before a limit; the polynomial takes the losses and the units' own curvature. With
/// each sample assigned to its highest plane the fit is linear, so assigning and solving take turns.
/// </summary>
internal sealed class MeritOrderFit
{
    /// <summary>The most underrated samples that are tried for a new plane.</summary>
    private const int Contenders = 6;

    /// <summary>Keeps each number near its last value where the samples leave it open.</summary>
    private const double Damping = 0.002;

    private readonly CostErrors errors;
    private readonly Monomials basis;
    private readonly DenseCholesky system;
    private readonly double[] coefficients;

    /// <summary>Each unknown's products with the polynomial's terms, and last the residuals'.</summary>
    private readonly double[] withTerms;

    private Plane[] planes;

    /// <param name="errors">The samples.</param>
    /// <param name="start">The model to start from, whose terms the samples' basis must hold.</param>
    /// <param name="morePlanes">The most planes that will be added.</param>
    public MeritOrderFit(CostErrors errors, CostModel start, int morePlanes = 0)
    {
        (this.errors, basis, planes, coefficients) = (errors, errors.Basis, start.Planes, errors.Coefficients(start));
        var unknowns = basis.Count + 4 * (planes.Length + morePlanes);
        (withTerms, system) = (new double[(unknowns + 1) * errors.Width], new DenseCholesky(unknowns));
        errors.Update(coefficients, planes);
    }

    public CostModel Model => new(basis.ToPolynomial(coefficients), planes);

    public int Planes => planes.Length;

    /// <summary>
    /// Adds the plane through an underrated sample that lowers the errors most, if any does. Besides the tangent it tries
    /// flatter ones, which reach further where the cost rises steeply.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AddPlane()
    {
        errors.Reweigh();
        var underrated = new PriorityQueue<int, double>(
            Enumerable.Range(0, errors.Count).Select(k => (k, -errors.Weights[k] * errors.Cost(k))));
        var (best, most) = (default(Plane), 0.0);
        for (var count = 0; count < (most > 0 ? 1 : 8) * Contenders && underrated.TryDequeue(out var k, out _); count++)
        {
            var below = planes[errors.Owners[k]];
            foreach (var share in (ReadOnlySpan<double>)[1, 0.3, 0.1])
            {
                var slope = share * errors.Slope(k);
                var plane = new Plane(below.Constant + errors.Cost(k) - slope.Dot(errors.Points[k]), below.Gradient + slope);
                (best, most) = errors.Gain(plane) is var gain && gain > most ? (plane, gain) : (best, most);
            }
        }

        if (most > 0)
        {
            errors.Update(coefficients, planes = [.. planes, best]);
        }

        return most > 0;
    }

    /// <summary>
    /// Takes Gauss-Newton steps, each only as far as it lowers the loss, and drops planes that are highest nowhere.
    /// </summary>
    public MeritOrderFit Improve(int steps)
    {
        for (var count = 0; count < steps; count++)
        {
            errors.Reweigh();
            errors.Rescale();
            var (before, step, oldPlanes, oldCoefficients) = (errors.Loss(), Step(), planes, coefficients.ToArray());
            foreach (var share in (ReadOnlySpan<double>)[1, 0.4, 0.1, 0])
            {
                planes = [.. oldPlanes.Select((plane, j) => Moved(plane, share, step.AsSpan(basis.Count + 4 * j, 4)))];
                for (var n = 0; n < basis.Count; n++)
                {
                    coefficients[n] = oldCoefficients[n] + share * step[n];
                }

                errors.Update(coefficients, planes);
                if (errors.Loss() <= before)
                {
                    break;
                }
            }
        }

        errors.Update(coefficients, planes = [.. planes.Where((_, plane) => errors.Owners.Contains(plane))]);
        return this;
    }

    private static Plane Moved(Plane plane, double share, ReadOnlySpan<double> step) =>
        new(plane.Constant + share * step[0], plane.Gradient + share * new PccPoint(step[1], step[2], step[3]));

    /// <summary>The normal equations over the polynomial's coefficients and then four numbers for each plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Step()
    {
        int terms = basis.Count, size = terms + 4 * planes.Length, width = errors.Width;
        Array.Clear(withTerms, 0, (size + 1) * width);
        system.Clear(size);
        for (var k = 0; k < errors.Count; k++)
        {
            var (z, first) = (errors.Points[k], terms + 4 * errors.Owners[k]);

            // Row 0 is the cost, rows 1 to 3 are its slopes.
            for (var r = 0; r < 4; r++)
            {
                double weight = errors.RowWeight(k, r), residual = r == 0 ? errors.Cost(k) : errors.Slope(k)[r - 1];
                var row = errors.Row(k, r);
                for (var n = 0; n < terms; n++)
                {
                    Simd.AddScaled(ref withTerms[n * width], weight * row[n], ref row[0], row[n] == 0 ? 0 : n + 1);
                }

                Simd.AddScaled(ref withTerms[size * width], weight * residual, ref row[0], width);
                for (int a = r, last = r == 0 ? 3 : r; a <= last && planes.Length > 0; a++)
                {
                    var factor = weight * (a == r ? 1 : z[a - 1]);
                    Simd.AddScaled(ref withTerms[(first + a) * width], factor, ref row[0], width);
                    var target = system.Row(first + a);
                    target[size] += factor * residual;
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

        var step = new double[size];
        return system.Solve(step) ? step : new double[size];
    }
}
