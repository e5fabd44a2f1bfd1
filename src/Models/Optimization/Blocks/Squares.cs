namespace FlexSim.Models.Optimization.Blocks;

/// <summary>Terms Factor·(x − Origin)²: shunts, circles and distances.</summary>
internal sealed class Squares : ITerms
{
    public List<(int Row, int Variable, double Factor, double Origin)> Terms { get; } = [];

    public void AddValues(ReadOnlySpan<double> x, Span<double> rows)
    {
        foreach (var (row, variable, factor, origin) in Terms)
        {
            rows[row] += factor * (x[variable] - origin) * (x[variable] - origin);
        }
    }

    public void AddJacobian(ReadOnlySpan<double> x, ref SparseWriter jacobian)
    {
        foreach (var (row, variable, factor, origin) in Terms)
        {
            jacobian.Add(row, variable, 2 * factor * (x[variable] - origin));
        }
    }

    public void AddHessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ref SparseWriter hessian)
    {
        foreach (var (row, variable, factor, _) in Terms)
        {
            hessian.Add(variable, variable, 2 * factor * weights[row]);
        }
    }
}
