using System.Runtime.InteropServices;

namespace FlexSim.Models.Optimization;

/// <summary>
/// A problem's rows with their sparse derivatives. The patterns are found once; results are kept while x stays.
/// </summary>
internal sealed class Evaluator
{
    private readonly Problem problem;
    private readonly double[] values, slopes, weights, valuesAt, slopesAt;

    public Evaluator(Problem problem)
    {
        this.problem = problem;
        int variables = problem.Variables.Count, rows = problem.Rows.Count;
        (values, weights, valuesAt, slopesAt) =
            (new double[rows], new double[rows], new double[variables], new double[variables]);

        List<(int Row, int Column)> writes = [];
        WriteJacobian(valuesAt, new SparseWriter(writes));
        JacobianPattern = SparsePattern.Of(writes, rows, variables);
        slopes = new double[JacobianPattern.Count];
        GradientCount = JacobianPattern.Rows.TakeWhile(row => row == Problem.Objective).Count();

        writes.Clear();
        WriteHessian(valuesAt, new SparseWriter(writes));
        foreach (ref var write in CollectionsMarshal.AsSpan(writes))
        {
            write = write.Row >= write.Column ? write : (write.Column, write.Row);
        }

        HessianPattern = SparsePattern.Of(writes, variables, variables);
        Forget();
    }

    public SparsePattern JacobianPattern { get; }

    /// <summary>The lower triangle of the Lagrangian's Hessian.</summary>
    public SparsePattern HessianPattern { get; }

    /// <summary>How many of the Jacobian's entries, its first, belong to the objective.</summary>
    public int GradientCount { get; }

    /// <summary>Drops the kept results, since the problem's coefficients may have changed.</summary>
    public void Forget()
    {
        Array.Fill(valuesAt, double.MaxValue);
        Array.Fill(slopesAt, double.MaxValue);
    }

    public ReadOnlySpan<double> Values(ReadOnlySpan<double> x)
    {
        if (Moved(x, valuesAt))
        {
            Array.Clear(values);
            foreach (var (row, variable, coefficient) in CollectionsMarshal.AsSpan(problem.Linear))
            {
                values[row] += coefficient * x[variable];
            }

            foreach (var terms in problem.Nonlinear)
            {
                terms.AddValues(x, values);
            }
        }

        return values;
    }

    public ReadOnlySpan<double> Jacobian(ReadOnlySpan<double> x)
    {
        if (Moved(x, slopesAt))
        {
            WriteJacobian(x, new SparseWriter(JacobianPattern, slopes));
        }

        return slopes;
    }

    /// <summary>The objective's gradient, dense.</summary>
    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        var jacobian = Jacobian(x);
        gradient.Clear();
        for (var entry = 0; entry < GradientCount; entry++)
        {
            gradient[JacobianPattern.Columns[entry]] = jacobian[entry];
        }
    }

    /// <summary>The Hessian of factor·objective + Σ multiplier·row, with the multipliers of rows 1 and up.</summary>
    public void Hessian(ReadOnlySpan<double> x, double factor, ReadOnlySpan<double> multipliers, Span<double> hessian)
    {
        weights[Problem.Objective] = factor;
        multipliers.CopyTo(weights.AsSpan(1));
        WriteHessian(x, new SparseWriter(HessianPattern, hessian));
    }

    private static bool Moved(ReadOnlySpan<double> x, Span<double> last)
    {
        if (MemoryMarshal.AsBytes(x).SequenceEqual(MemoryMarshal.AsBytes(last)))
        {
            return false;
        }

        x.CopyTo(last);
        return true;
    }

    private void WriteJacobian(ReadOnlySpan<double> x, SparseWriter jacobian)
    {
        foreach (var (row, variable, coefficient) in CollectionsMarshal.AsSpan(problem.Linear))
        {
            jacobian.Add(row, variable, coefficient);
        }

        foreach (var terms in problem.Nonlinear)
        {
            terms.AddJacobian(x, ref jacobian);
        }
    }

    private void WriteHessian(ReadOnlySpan<double> x, SparseWriter hessian)
    {
        foreach (var terms in problem.Nonlinear)
        {
            terms.AddHessian(x, weights, ref hessian);
        }
    }
}
