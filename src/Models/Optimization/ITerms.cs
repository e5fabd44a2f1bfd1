namespace FlexSim.Models.Optimization;

/// <summary>
/// Nonlinear terms that add to rows of a problem, with exact derivatives. The derivative methods must write the same places in
/// the same order whatever x is: one dry run finds the sparsity pattern.
/// </summary>
internal interface ITerms
{
    void AddValues(ReadOnlySpan<double> x, Span<double> rows);

    /// <summary>Writes (row, variable, slope).</summary>
    void AddJacobian(ReadOnlySpan<double> x, ref SparseWriter jacobian);

    /// <summary>Writes (variable, variable, Σ weight·curvature over the rows), each mixed derivative once.</summary>
    void AddHessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ref SparseWriter hessian);
}
