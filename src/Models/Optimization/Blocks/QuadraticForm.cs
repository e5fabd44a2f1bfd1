namespace FlexSim.Models.Optimization.Blocks;

/// <summary>½·(x − origin)ᵀ·H·(x − origin) in the objective, over a few variables. H is symmetric, and stored by rows.</summary>
internal sealed class QuadraticForm(int[] variables, double[] origin, double[] matrix) : ITerms
{
    public void AddValues(ReadOnlySpan<double> x, Span<double> rows)
    {
        for (var i = 0; i < variables.Length; i++)
        {
            rows[Problem.Objective] += (x[variables[i]] - origin[i]) * Slope(x, i) / 2;
        }
    }

    public void AddJacobian(ReadOnlySpan<double> x, ref SparseWriter jacobian)
    {
        for (var i = 0; i < variables.Length; i++)
        {
            jacobian.Add(Problem.Objective, variables[i], Slope(x, i));
        }
    }

    public void AddHessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ref SparseWriter hessian)
    {
        for (var i = 0; i < variables.Length; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                hessian.Add(variables[i], variables[j], weights[Problem.Objective] * matrix[i * variables.Length + j]);
            }
        }
    }

    private double Slope(ReadOnlySpan<double> x, int i)
    {
        var slope = 0.0;
        for (var j = 0; j < variables.Length; j++)
        {
            slope += matrix[i * variables.Length + j] * (x[variables[j]] - origin[j]);
        }

        return slope;
    }
}
