using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;
using FlexSim.Models.Sampling;
using MathNet.Numerics.Statistics;

namespace FlexSim.Models.Offers.Costs;

/// <summary>
/// What a cost model leaves of some samples' costs and slopes, and how much each error matters. A setpoint lands where the
/// model's slope equals the TSO's prices. So an error matters little where the cost is steep in q or v, unless the model is
/// too cheap and flat there, which lures the TSO.
/// </summary>
internal sealed class CostErrors
{
    /// <summary>An error of slope counts as the error of cost that it makes over this distance in z.</summary>
    private const double Reach = 0.1;

    /// <summary>
    /// The TSO's optimum seeks out where the model is too cheap, so an error on that side counts this many times.
    /// </summary>
    private const double Underrating = 2;

    private const double LeastWeight = 0.003;

    // Beyond these multiples of the median, errors of cost count by their size and errors of slope by their logarithm.
    private const double CostSpread = 10;
    private const double SlopeSpread = 1.5;

    private readonly CostSample[] samples;
    private readonly double usualSlope;
    private readonly double[] rows, costs, highest, tops;
    private readonly PccPoint[] slopes;
    private double costScale, slopeScale;

    /// <param name="samples">The samples, with points and gradients over z.</param>
    /// <param name="basis">The polynomial's terms.</param>
    /// <param name="usualSlope">The slope in z_q and z_v that the TSO's prices seldom exceed.</param>
    public CostErrors(CostSample[] samples, Monomials basis, double usualSlope)
    {
        (this.samples, Basis, this.usualSlope, Width) = (samples, basis, usualSlope, Simd.Pad(basis.Count));
        Points = new PointColumns(Array.ConvertAll(samples, sample => sample.Point));
        (costs, highest, tops, Weights) = (new double[Points.Padded], new double[Points.Padded], new double[Points.Padded],
            new double[Points.Padded]);
        (rows, slopes, Owners) = (new double[4 * Count * Width], new PccPoint[Count], new int[Count]);
        for (var k = 0; k < Count; k++)
        {
            basis.Rows(samples[k].Point, rows.AsSpan(4 * k * Width, 4 * Width));
        }
    }

    public Monomials Basis { get; }

    public int Count => samples.Length;

    /// <summary>The number of terms, padded.</summary>
    public int Width { get; }

    public PointColumns Points { get; }

    /// <summary>Each sample's highest plane.</summary>
    public int[] Owners { get; }

    public double[] Weights { get; }

    /// <summary>The true cost minus the model's.</summary>
    public double Cost(int k) => costs[k];

    public PccPoint Slope(int k) => slopes[k];

    /// <summary>The terms' values at a sample in row 0, and their slopes along each axis in rows 1 to 3.</summary>
    public Span<double> Row(int k, int row) => rows.AsSpan((4 * k + row) * Width, Width);

    /// <summary>The weight with which least squares takes the same step as <see cref="Loss"/> would.</summary>
    public double RowWeight(int k, int row) =>
        Weights[k] * (row == 0 ? Side(k) / Softening(k) : Reach * Reach / (1 + SlopeError(k)));

    public double[] Coefficients(CostModel model)
    {
        var coefficients = new double[Width];
        foreach (var term in model.Terms.Terms)
        {
            coefficients[Basis.IndexOf((term.I, term.J, term.K))] = term.Coefficient;
        }

        return coefficients;
    }

    /// <summary>A model's weighted mean absolute error.</summary>
    public double Of(CostModel model)
    {
        Update(Coefficients(model), model.Planes);
        Reweigh();
        return Enumerable.Range(0, Count).Average(k => Weights[k] * Math.Abs(costs[k]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(double[] coefficients, Plane[] planes)
    {
        for (var b = 0; b < Points.Padded / Simd.Lanes; b++)
        {
            Vector512<double> most = Vector512.Create(planes.Length == 0 ? 0 : double.MinValue), top = default;
            var z = Points.Lanes(b);
            for (var j = 0; j < planes.Length; j++)
            {
                var value = z.Dot(planes[j].Gradient) + Vector512.Create(planes[j].Constant);
                top = Vector512.ConditionalSelect(Vector512.GreaterThan(value, most), Vector512.Create((double)j), top);
                most = Vector512.MaxNative(most, value);
            }

            (Simd.Vectors(tops)[b], Simd.Vectors(highest)[b]) = (top, most);
        }

        for (var k = 0; k < Count; k++)
        {
            costs[k] = samples[k].CostPerHour - highest[k] - Smooth(k, 0, coefficients);
            slopes[k] = samples[k].Gradient
                - new PccPoint(Smooth(k, 1, coefficients), Smooth(k, 2, coefficients), Smooth(k, 3, coefficients))
                - (planes.Length == 0 ? default : planes[Owners[k] = (int)tops[k]].Gradient);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reweigh()
    {
        for (var k = 0; k < Count; k++)
        {
            var (actual, modelled) = (samples[k].Gradient, samples[k].Gradient - slopes[k]);
            var steepness = Math.Min(actual.Q * actual.Q + actual.V * actual.V, costs[k] > 0
                ? modelled.Q * modelled.Q + modelled.V * modelled.V
                : double.MaxValue);
            Weights[k] = LeastWeight + 1 / (1 + steepness / (usualSlope * usualSlope));
        }
    }

    public void Rescale()
    {
        (costScale, slopeScale) = (CostSpread * Median(k => Math.Abs(costs[k])), SlopeSpread * Median(k => slopes[k].Length));

        double Median(Func<int, double> size) =>
            ArrayStatistics.MedianInplace([.. Enumerable.Range(0, (Count + 2) / 3).Select(k => size(3 * k))]) + 1e-12;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Loss()
    {
        var loss = 0.0;
        for (var k = 0; k < Count; k++)
        {
            loss += Weights[k] * (Side(k) * 2 * costScale * costScale * (Softening(k) - 1)
                + Reach * Reach * slopeScale * slopeScale * Math.Log(1 + SlopeError(k)));
        }

        return loss;
    }

    /// <summary>By how much one more plane would lower the weighted absolute errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gain(Plane plane)
    {
        Span<Vector512<double>> error = Simd.Vectors(costs), below = Simd.Vectors(highest), weight = Simd.Vectors(Weights);
        Vector512<double> gain = default;
        for (var b = 0; b < error.Length; b++)
        {
            var rise = Vector512.MaxNative(
                Points.Lanes(b).Dot(plane.Gradient) + Vector512.Create(plane.Constant) - below[b], default);
            gain = Simd.Fma(weight[b], Vector512.Abs(error[b]) - Vector512.Abs(error[b] - rise), gain);
        }

        return Vector512.Sum(gain);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Smooth(int k, int row, double[] coefficients) =>
        Simd.Dot(ref rows[(4 * k + row) * Width], ref coefficients[0], Width);

    private double Side(int k) => costs[k] > 0 ? Underrating : 1;

    private double Softening(int k) => Math.Sqrt(1 + costs[k] * costs[k] / (costScale * costScale));

    private double SlopeError(int k) => slopes[k].Dot(slopes[k]) / (slopeScale * slopeScale);
}
