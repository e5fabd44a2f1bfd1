using FlexSim.Models.Numerics;
using FlexSim.Models.ReducedSpace;
using MathNet.Numerics.LinearAlgebra;

namespace FlexSim.Models.Tests.ReducedSpace;

public unsafe class EliminationTests
{
    [Theory, InlineData(1), InlineData(7), InlineData(8), InlineData(9), InlineData(30)]
    public void Pivoting_solves_indefinite_systems_as_MathNet_does(int size)
    {
        var random = new Random(size);
        var half = CreateMatrix.Dense(size, size, (i, j) => i == j && i % 2 == 1 ? 0 : random.NextDouble() - 0.5);
        var (matrix, right) = (half + half.Transpose(), CreateVector.Dense(size, _ => random.NextDouble()));
        var solution = new double[size];

        fixed (double* rows = Rows(matrix, right), result = solution)
        {
            DenseLu.Solve(rows, size, DenseLdl.Stride(size), result);
        }

        Assert.All(matrix.Solve(right).Zip(solution), both => Assert.Equal(both.First, both.Second, 1e-9));
    }

    [Fact]
    public void Symmetric_elimination_solves_saddle_point_systems_as_MathNet_does()
    {
        var random = new Random(1);
        foreach (var free in Enumerable.Range(2, 20).Reverse())
        {
            var (matrix, solution) = (SaddlePoint(free, free / 2, random), new double[free + free / 2]);
            var right = CreateVector.Dense(solution.Length, _ => random.NextDouble());

            fixed (double* rows = Rows(matrix, right))
            {
                Assert.True(DenseLdl.Solve(rows, solution.Length, free, 1e-7, solution));
            }

            Assert.All(matrix.Solve(right).Zip(solution), both => Assert.Equal(both.First, both.Second, 1e-8));
        }
    }

    [Fact]
    public void Symmetric_elimination_refuses_more_rows_than_freedoms()
    {
        fixed (double* rows = Rows(SaddlePoint(3, 4, new Random(1)), CreateVector.Dense(7, 1.0)))
        {
            Assert.False(DenseLdl.Solve(rows, 7, 3, 1e-7, new double[7]));
        }
    }

    private static Matrix<double> SaddlePoint(int free, int held, Random random)
    {
        var tall = CreateMatrix.Dense(2 * free, free, (_, _) => random.NextDouble() - 0.5);
        var rows = CreateMatrix.Dense(held, free, (_, _) => random.NextDouble() - 0.5);
        return (tall.Transpose() * tall).Append(rows.Transpose())
            .Stack(rows.Append(-QpRows.Hard * CreateMatrix.DenseIdentity<double>(held)));
    }

    private static double[] Rows(Matrix<double> matrix, Vector<double> right)
    {
        var (size, rows) = (right.Count, new double[DenseLdl.Length(right.Count)]);
        for (var i = 0; i < size; i++)
        {
            double[] entries = [.. matrix.Row(i).Skip(i), right[i]];
            entries.CopyTo(rows, i * DenseLdl.Stride(size) + i);
        }

        return rows;
    }
}
