using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;
using FlexSim.Models.Sampling;
using MathNet.Numerics.LinearAlgebra;

namespace FlexSim.Models.Tests.Flexibility;

public class FittingTests
{
    [Fact]
    public void Cholesky_agrees_with_MathNet_at_one_size_after_another()
    {
        var (random, system) = (new Random(1), new DenseCholesky(165));
        foreach (var size in new[] { 165, 1, 2, 7, 8, 9, 31, 32, 33, 64, 100 })
        {
            var tall = CreateMatrix.Dense(2 * size, size, (_, _) => random.NextDouble() - 0.5);
            var (matrix, right, solution) =
                (tall.Transpose() * tall, CreateVector.Dense(size, _ => random.NextDouble()), new double[size]);
            system.Clear(size);
            for (var row = 0; row < size; row++)
            {
                double[] entries = [.. matrix.Row(row).Skip(row), right[row]];
                entries.CopyTo(system.Row(row)[row..]);
            }

            Assert.True(system.Solve(solution));
            AssertClose(matrix.Cholesky().Solve(right), solution, 1e-9);
        }
    }

    [Fact]
    public void Cholesky_refuses_an_indefinite_system()
    {
        var system = new DenseCholesky(2);
        system.Clear(2);
        (system.Row(0)[0], system.Row(0)[1], system.Row(1)[1]) = (1, 2, 1);

        Assert.False(system.Solve(new double[2]));
    }

    [Theory, InlineData(2), InlineData(7), InlineData(16), InlineData(20)]
    public void Moments_are_the_weighted_sums_of_the_points_that_stay(int degree)
    {
        var (moments, points) = (new Moments(degree), Designs.Uniform(20, new Random(degree)));
        foreach (var (k, z) in points.Index())
        {
            moments.Add(z, k + 1);
        }

        moments.Add(points[^1], -points.Length);

        Assert.All(new Monomials(degree, Monomials.AllAxes).Powers, power =>
            Assert.Equal(
                points[..^1].Select((z, k) => (k + 1) * Monomial(power, z)).Sum(), moments.Sums[moments.Place(power)], 1e-10));
    }

    [Theory, InlineData(8, 1, 1, 165), InlineData(2, 1, 1, 10), InlineData(10, 1, 1, 286), InlineData(8, 1, 0, 45),
        InlineData(4, 0, 1, 15), InlineData(5, 0, 0, 6)]
    public void Values_and_slopes_of_a_polynomial_follow_the_closed_form(int degree, int q, int v, int terms)
    {
        var (basis, random) = (new Monomials(degree, new PccPoint(1, q, v)), new Random(degree));
        double[] coefficients = [.. basis.Powers.Select(_ => random.NextDouble() - 0.5)];
        var points = Designs.Uniform(37, random);
        var columns = new PointColumns(points);

        Assert.Equal(terms, basis.Powers.Distinct().Count());
        AssertClose(points.Select(Value), basis.Evaluate(coefficients, columns).Take(points.Length), 1e-12);
        AssertClose(points.Select(Value), points.Select(basis.ToPolynomial(coefficients).At), 1e-12);
        var values = basis.At(coefficients, columns.Lanes(0), out var gradients);
        for (var lane = 0; lane < 8; lane++)
        {
            Assert.Equal(Value(points[lane]), values[lane], 1e-12);
            for (var axis = 0; axis < 3; axis++)
            {
                var step = PccPoint.Axis(axis, 1e-6);
                var slope = (Value(points[lane] + step) - Value(points[lane] - step)) / 2e-6;
                Assert.Equal(slope, gradients[lane][axis], 1e-6);
                Assert.Equal(slope, basis.ToPolynomial(basis.Derivative(coefficients, axis)).At(points[lane]), 1e-6);
            }
        }

        double Value(PccPoint z) => basis.Powers.Zip(coefficients, (power, factor) => factor * Monomial(power, z)).Sum();
    }

    [Theory, InlineData(200, 1), InlineData(35, 1), InlineData(12, 1), InlineData(1, 1), InlineData(200, 0)]
    public void Least_squares_gives_the_pseudoinverse_solution(int count, int depth)
    {
        var (basis, random) = (new Monomials(4, Monomials.AllAxes), new Random(count));
        PccPoint[] points = [.. Designs.Uniform(count, random).Select(z => depth == 0 ? z with { V = z.P } : z)];
        var values = CreateVector.Dense(count, _ => random.NextDouble());
        var expected = CreateMatrix.Dense(count, basis.Count, (row, term) => Monomial(basis.Powers[term], points[row]))
            .PseudoInverse() * values;

        AssertClose(expected, new LeastSquares(basis, points).Fit([.. values]), 1e-6 * expected.InfinityNorm());
    }

    private static double Monomial((int I, int J, int K) power, PccPoint z) =>
        Math.Pow(z.P, power.I) * Math.Pow(z.Q, power.J) * Math.Pow(z.V, power.K);

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
