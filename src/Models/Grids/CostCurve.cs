namespace FlexSim.Models.Grids;

/// <summary>Cost per hour as a function of output in MW or Mvar: a polynomial plus the largest of some lines.</summary>
/// <param name="Coefficients">The polynomial, constant term first.</param>
/// <param name="Lines">The segments of a convex piecewise-linear cost; empty for a polynomial one.</param>
public sealed record CostCurve(IReadOnlyList<double> Coefficients, IReadOnlyList<(double Intercept, double Slope)> Lines)
{
    /// <summary>No cost.</summary>
    public static CostCurve Zero { get; } = new([], []);

    /// <summary>a·x² + b·x + c.</summary>
    public static CostCurve Quadratic(double a, double b, double c) => new([c, b, a], []);

    /// <summary>The cost per hour at an output.</summary>
    public double At(double output) =>
        Polynomial(output).Value + (Lines.Count == 0 ? 0 : Lines.Max(line => line.Intercept + line.Slope * output));

    /// <summary>The polynomial part with its first two derivatives, by Horner's rule.</summary>
    internal (double Value, double Slope, double Curvature) Polynomial(double output)
    {
        double value = 0, slope = 0, curvature = 0;
        for (var k = Coefficients.Count - 1; k >= 0; k--)
        {
            curvature = curvature * output + 2 * slope;
            slope = slope * output + value;
            value = value * output + Coefficients[k];
        }

        return (value, slope, curvature);
    }

    /// <summary>A bound on the slope's size between two outputs.</summary>
    internal double Steepest(double low, double high) =>
        Math.Max(Math.Abs(Polynomial(low).Slope), Math.Abs(Polynomial(high).Slope))
        + Lines.Select(line => Math.Abs(line.Slope)).DefaultIfEmpty().Max();

    /// <summary>The sum of two largest lines is the largest of the sums of all pairs.</summary>
    internal CostCurve Plus(CostCurve other) => new(
        [
            .. Enumerable.Range(0, Math.Max(Coefficients.Count, other.Coefficients.Count))
                .Select(k => Coefficients.ElementAtOrDefault(k) + other.Coefficients.ElementAtOrDefault(k)),
        ],
        Lines.Count == 0 ? other.Lines
            : [.. Lines.SelectMany(_ => other.Lines.DefaultIfEmpty(), (a, b) => (a.Intercept + b.Intercept, a.Slope + b.Slope))]);

    internal CostCurve Times(double factor) =>
        new([.. Coefficients.Select(c => c * factor)], [.. Lines.Select(l => (l.Intercept * factor, l.Slope * factor))]);
}
