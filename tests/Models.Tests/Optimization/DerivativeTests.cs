using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Tests.Optimization;

/// <summary>Every block's derivatives against central differences, at random points of a problem that uses them all.</summary>
public class DerivativeTests
{
    private const double Step = 1e-6;

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void The_jacobian_is_the_slope_of_the_rows(int seed)
    {
        var (problem, x, _) = Everything(seed);
        var exact = Dense(problem.Evaluator.JacobianPattern, problem.Evaluator.Jacobian(x), problem.Rows.Count, x.Length);

        AssertSlopes(exact, x, at => problem.Evaluator.Values(at).ToArray());
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void The_hessian_is_the_slope_of_the_lagrangians_gradient(int seed)
    {
        var (problem, x, weights) = Everything(seed);
        var pattern = problem.Evaluator.HessianPattern;
        var values = new double[pattern.Count];
        problem.Evaluator.Hessian(x, weights[0], weights.AsSpan(1), values);
        var exact = Dense(pattern, values, x.Length, x.Length);
        foreach (var (row, column) in pattern.Rows.Zip(pattern.Columns))
        {
            Assert.True(row >= column);
            exact[column, row] = exact[row, column];
        }

        AssertSlopes(exact, x, at => new Solution(problem, SolveStatus.Optimal, at, weights, default).Sensitivities());
    }

    [Fact]
    public void A_polynomial_row_has_the_polynomials_value()
    {
        var problem = new Problem();
        var polynomial = RandomPolynomial(new Random(1), Polynomial.MaxDegree);
        problem.Add(new PolynomialTerms(
            0, polynomial, new OfferAxes(problem.AddVariable(0), problem.AddVariable(0), problem.AddVariable(0), 1, 0.05)));

        Assert.Equal(polynomial.At(new PccPoint(0.9, -0.7, 0.6)), problem.Evaluator.Values([0.9, -0.7, 1.03])[0], 1e-10);
    }

    private static (Problem Problem, double[] X, double[] Weights) Everything(int seed)
    {
        var random = new Random(seed);
        var grid = RandomGrids.Transmission(seed, 9).WithVoltageDependentLoads();
        var tie = new Branch(4, 8)
        {
            ResistancePu = 1e-4,
            ReactancePu = 2e-4,
            ChargingPu = 0.1,
            TapRatio = 1.02,
            ShiftDeg = 3,
            RatingMva = 50
        };
        grid = grid with { Branches = [.. grid.Branches, tie] };
        var tso = new TransmissionModel(seed == 2 ? grid.WithCurrentLimits() : grid);
        new FeederModel(tso.Problem, RandomGrids.Feeder(seed, 6, 3), "a", tso.Network.NodeAt(2)).AddUnitCosts();
        var offer = new Offer(new(-3, -2, 0.9), new(5, 2, 1.1), new(1, 0, 1), new(4, 2, 0.1))
        {
            Region = RandomPolynomial(random, Polynomial.MaxDegree),
            Equalities = [RandomPolynomial(random, 3)],
            Cuts = [new Plane(-1, new(0.3, -0.5, 0.7))],
            CostTerms = RandomPolynomial(random, 4),
            CostPlanes = [new Plane(10, new(30, 2, -1)), new Plane(5, new(60, -3, 4))],
        };
        _ = OfferModel.At(tso.Network, 3, "b", offer);
        return (
            tso.Problem,
            [.. tso.Problem.Variables.Select(variable => variable.Start + 0.1 * (random.NextDouble() - 0.5))],
            [.. tso.Problem.Rows.Select(_ => 2 * random.NextDouble() - 1)]);
    }

    private static Polynomial RandomPolynomial(Random random, int degree) => new([
        .. from i in Enumerable.Range(0, degree + 1)
           from j in Enumerable.Range(0, degree + 1 - i)
           from k in Enumerable.Range(0, degree + 1 - i - j)
           select new Term(i, j, k, random.NextDouble() - 0.5)]);

    private static double[,] Dense(SparsePattern pattern, ReadOnlySpan<double> values, int rows, int columns)
    {
        var dense = new double[rows, columns];
        for (var entry = 0; entry < pattern.Count; entry++)
        {
            dense[pattern.Rows[entry], pattern.Columns[entry]] += values[entry];
        }

        return dense;
    }

    private static void AssertSlopes(double[,] exact, double[] x, Func<double[], double[]> function)
    {
        for (var column = 0; column < x.Length; column++)
        {
            double[] ahead = function([.. x.Select((value, k) => k == column ? value + Step : value)]);
            double[] behind = function([.. x.Select((value, k) => k == column ? value - Step : value)]);
            for (var row = 0; row < ahead.Length; row++)
            {
                Assert.Equal(
                    (ahead[row] - behind[row]) / (2 * Step), exact[row, column], 1e-5 * (1 + Math.Abs(exact[row, column])));
            }
        }
    }
}
