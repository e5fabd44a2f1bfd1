namespace FlexSim.Models.Numerics;

/// <summary>
/// A symmetric positive definite system. The one-sided fit solves dozens of these for each offer, where MathNet's managed
/// Cholesky would take longer than all the OPFs together.
/// </summary>
internal sealed unsafe class DenseCholesky(int capacity)
{
    private readonly double[] rows = new double[DenseLdl.Length(capacity)];
    private int size = capacity;

    /// <summary>Starts a system of zeros, of at most the capacity.</summary>
    public void Clear(int newSize) => Array.Clear(rows, 0, DenseLdl.Length(size = newSize));

    /// <summary>A row to fill from the diagonal on. Its last entry, past the matrix, is the right-hand side.</summary>
    public Span<double> Row(int row) => rows.AsSpan(row * DenseLdl.Stride(size), size + 1);

    /// <summary>False when the system is not definite to working precision.</summary>
    public bool Solve(double[] solution)
    {
        fixed (double* matrix = rows)
        {
            return DenseLdl.Solve(matrix, size, positive: size, leastNegative: 0, solution);
        }
    }
}
