using FlexSim.Models.Flexibility.Fitting;

namespace FlexSim.Models.Flexibility.Costs;

/// <summary>
/// Fits a polynomial plus the largest of some planes, by turns. The planes start as tangents from the multipliers and take
/// the kinks of the merit order; the polynomial takes the losses and the units' own curvature.
/// </summary>
internal sealed class MeritOrderFit
{
    private const int MostPlanes = 24;

    /// <summary>A plane's slope is drawn to its samples' slopes as if it had to hold at this distance from each.</summary>
    private const double Reach = 0.05;

    private const double Ridge = 1e-6;

    private readonly CostSample[] samples;
    private readonly Monomials basis;
    private readonly LeastSquares smooth;
    private readonly List<Plane> planes;
    private readonly double[] values;
    private readonly int[] owner;
    private readonly PccPoint[] slopes;
    private double[] coefficients, fitted;

    private MeritOrderFit(CostSample[] samples, int degree, PccPoint axes, IEnumerable<Plane> planes)
    {
        (this.samples, basis, this.planes) = (samples, new Monomials(degree, axes), [.. planes]);
        smooth = new LeastSquares(basis, [.. samples.Select(sample => sample.Point)], Ridge);
        (values, owner, slopes) = (new double[samples.Length], new int[samples.Length], [.. samples.Select(sample => sample.Gradient)]);
        (coefficients, fitted) = (new double[basis.Count], new double[samples.Length]);
    }

    /// <summary>Planes for a quadratic, each added at the sample that the model then underrates most.</summary>
    public static IReadOnlyList<Plane> Grow(CostSample[] samples, PccPoint axes)
    {
        var fit = new MeritOrderFit(samples, 2, axes, []);
        fit.AddPlaneAt(Enumerable.Range(0, samples.Length).MinBy(k => samples[k].Point.Length));
        var most = Math.Min(MostPlanes, 1 + samples.Length / 10);
        for (var attempt = 0; attempt < 2 * most && fit.planes.Count < most; attempt++)
        {
            fit.Assign();
            fit.AddPlaneAt(Enumerable.Range(0, samples.Length).MaxBy(k => samples[k].CostPerHour - fit.fitted[k] - fit.values[k]));
            if (attempt >= most / 4)
            {
                fit.Sweep();
            }
        }

        return fit.planes;
    }

    /// <summary>The best model near some planes, with a polynomial of the given degree.</summary>
    public static CostModel Polish(IReadOnlyList<Plane> planes, CostSample[] samples, int degree, PccPoint axes)
    {
        var fit = new MeritOrderFit(samples, degree, axes, planes);
        for (var sweep = 0; sweep < 6; sweep++)
        {
            fit.Sweep();
        }

        fit.FitPolynomial();
        return new CostModel(fit.basis.ToPolynomial(fit.coefficients), [.. fit.planes.Where((_, plane) => fit.owner.Contains(plane))]);
    }

    public static PccPoint Slope(Polynomial polynomial, PccPoint z)
    {
        const double Step = 1e-5;
        var at = polynomial.At(z);
        return 1 / Step * new PccPoint(Beside(0) - at, Beside(1) - at, Beside(2) - at);

        double Beside(int axis) => polynomial.At(z + PccPoint.Axis(axis, Step));
    }

    private void AddPlaneAt(int k) => planes.Add(new Plane(samples[k].CostPerHour - fitted[k] - slopes[k].Dot(samples[k].Point), slopes[k]));

    private void Sweep()
    {
        FitPolynomial();
        var byAxis = Enumerable.Range(0, 3).Select(axis => smooth.Evaluate(basis.Derivative(coefficients, axis))).ToArray();
        var sums = new PlaneSums[planes.Count];
        for (var k = 0; k < samples.Length; k++)
        {
            slopes[k] = samples[k].Gradient - new PccPoint(byAxis[0][k], byAxis[1][k], byAxis[2][k]);

            // Next to the boundary the multipliers can be huge, and then hold only over a tiny distance.
            var surprise = (slopes[k] - planes[owner[k]].Gradient).Length / (samples[k].Gradient.Length + planes[owner[k]].Gradient.Length + 1e-300);
            sums[owner[k]].Add(samples[k].Point, samples[k].CostPerHour - fitted[k], slopes[k], Reach * Reach / (1 + 100 * surprise * surprise));
        }

        planes.Clear();
        planes.AddRange(sums.Where(sum => sum.Count > 0).Select(sum => sum.Solve()));
    }

    private void FitPolynomial()
    {
        Assign();
        coefficients = smooth.Fit([.. samples.Select((sample, k) => sample.CostPerHour - values[k])]);
        fitted = smooth.Evaluate(coefficients);
    }

    private void Assign()
    {
        for (var k = 0; k < samples.Length; k++)
        {
            var (z, highest) = (samples[k].Point, double.NegativeInfinity);
            for (var plane = 0; plane < planes.Count; plane++)
            {
                if (planes[plane].At(z) is var value && value > highest)
                {
                    (highest, owner[k]) = (value, plane);
                }
            }

            values[k] = highest;
        }
    }

    /// <summary>The normal equations of one plane: Σ (plane − value)² + weight·|gradient − slope|².</summary>
    private struct PlaneSums
    {
        private PccPoint points, byP, byQ, byV, right;
        private double values, weights;

        public int Count { get; private set; }

        public void Add(PccPoint z, double value, PccPoint slope, double weight)
        {
            (Count, points, values, weights) = (Count + 1, points + z, values + value, weights + weight);
            (byP, byQ, byV, right) = (byP + z.P * z, byQ + z.Q * z, byV + z.V * z, right + value * z + weight * slope);
        }

        /// <summary>About the samples' mean the constant drops out, and Cramer's rule gives the gradient.</summary>
        public readonly Plane Solve()
        {
            PccPoint mean = 1.0 / Count * points, b = right - values * mean;
            PccPoint p = byP - points.P * mean + PccPoint.Axis(0, weights), q = byQ - points.Q * mean + PccPoint.Axis(1, weights);
            var v = byV - points.V * mean + PccPoint.Axis(2, weights);
            var gradient = 1 / p.Dot(q.Cross(v)) * (b.P * q.Cross(v) + b.Q * v.Cross(p) + b.V * p.Cross(q));
            return new Plane(values / Count - gradient.Dot(mean), gradient);
        }
    }
}
