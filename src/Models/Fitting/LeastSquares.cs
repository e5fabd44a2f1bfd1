using FlexSim.Models.Flexibility;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FlexSim.Models.Fitting;

/// <summary>
/// Least-squares polynomials through values at fixed points. It gives the pseudoinverse's solution, for any number of points.
/// </summary>
internal sealed class LeastSquares
{
    /// <summary>Normal equations, scaled to a unit diagonal, are used while no squared pivot is below this.</summary>
    private const double LeastPivot = 1e-9;

    private readonly Monomials basis;
    private readonly PointColumns points;
    private readonly Func<double[], double[]> solve;

    /// <param name="basis">The polynomial's terms.</param>
    /// <param name="at">The points.</param>
    /// <param name="ridge">
    /// A weight on the coefficients' squares, relative to the points' own, in place of the pseudoinverse.
    /// </param>
    public LeastSquares(Monomials basis, IReadOnlyCollection<PccPoint> at, double ridge = 0)
    {
        (this.basis, points) = (basis, new PointColumns(at));
        solve = ByNormalEquations(ridge) ?? ByPseudoinverse();
    }

    public double[] Fit(double[] values) => solve(values);

    public double[] Evaluate(double[] coefficients) => basis.Evaluate(coefficients, points);

    private Func<double[], double[]>? ByNormalEquations(double ridge)
    {
        var moments = new Moments(2 * basis.Degree);
        for (var k = 0; k < points.Count; k++)
        {
            moments.Add(points[k], 1);
        }

        int[] places = [.. basis.Powers.Select(moments.Place)];
        var scale = Vector<double>.Build.Dense(
            places.Length, a => 1 / Math.Sqrt(moments.Sums[2 * places[a]] + ridge * points.Count + 1e-300));
        Cholesky<double> factor;
        try
        {
            factor = Matrix<double>.Build.Dense(places.Length, places.Length, (a, b) => a == b
                ? 1
                : moments.Sums[places[a] + places[b]] * scale[a] * scale[b]).Cholesky();
        }
        catch (ArgumentException)
        {
            return null;
        }

        if (ridge == 0 && (points.Count < basis.Count || !(factor.Factor.Diagonal().Minimum() > Math.Sqrt(LeastPivot))))
        {
            return null;
        }

        // One step of refinement wins back the digits that squaring the condition number lost.
        return ridge > 0 ? Once : values =>
        {
            var first = Once(values);
            return [.. first.Zip(Once([.. values.Zip(Evaluate(first), (value, fitted) => value - fitted)]), (a, b) => a + b)];
        };

        double[] Once(double[] values)
        {
            double[] sums = new double[basis.Count], row = new double[basis.Count];
            for (var k = 0; k < points.Count; k++)
            {
                basis.Row(points[k], row);
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(row, values[k], sums, sums);
            }

            return factor.Solve(Vector<double>.Build.Dense(sums).PointwiseMultiply(scale)).PointwiseMultiply(scale).ToArray();
        }
    }

    /// <summary>A singular value decomposition of the tall matrix itself would need its height squared in memory.</summary>
    private Func<double[], double[]> ByPseudoinverse()
    {
        var design = Matrix<double>.Build.Dense(Math.Max(points.Count, basis.Count), basis.Count);
        var row = new double[basis.Count];
        for (var k = 0; k < points.Count; k++)
        {
            basis.Row(points[k], row);
            design.SetRow(k, row);
        }

        var qr = design.QR(QRMethod.Thin);
        var inverse = qr.R.PseudoInverse();
        return values =>
            (inverse * qr.Q.TransposeThisAndMultiply(
                Vector<double>.Build.Dense(design.RowCount, k => k < points.Count ? values[k] : 0))).ToArray();
    }
}
