using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>Cost per hour in the objective. Constants are left out; results are priced by the curves themselves.</summary>
internal static class Costs
{
    /// <summary>The rows that hold a cost above its segments or planes. They can always be met.</summary>
    public static Block Epigraph { get; } = new(null, "cost segment", _ => "") { Penalty = double.PositiveInfinity };

    /// <summary>Prices the output base·x.</summary>
    public static void AddCost(this Problem problem, CostCurve curve, int variable, double baseMva)
    {
        if (curve.Coefficients.Skip(2).Any(coefficient => coefficient != 0))
        {
            problem.Add(new PolynomialCost(curve, variable, baseMva));
        }
        else if (curve.Coefficients is [_, not 0 and var slope, ..])
        {
            problem.AddLinear(Problem.Objective, variable, slope * baseMva);
        }

        if (curve.Lines.Count > 0)
        {
            // cost ≥ intercept + slope·output on every segment, counted in units of the steepest so that the rows are of order 1.
            var unit = curve.Lines.Max(line => Math.Abs(line.Slope)) is > 0 and var steepest ? steepest * baseMva : 1;
            var output = baseMva * problem.Variables[variable].Start;
            var cost = problem.AddVariable(curve.Lines.Max(line => line.Intercept + line.Slope * output) / unit + 0.1);
            problem.AddLinear(Problem.Objective, cost, unit);
            foreach (var (intercept, slope) in curve.Lines)
            {
                var row = problem.AddRow(Epigraph, 0, min: intercept / unit);
                problem.AddLinear(row, cost, 1);
                problem.AddLinear(row, variable, -slope * baseMva / unit);
            }
        }
    }

    private sealed class PolynomialCost(CostCurve curve, int variable, double baseMva) : ITerms
    {
        public void AddValues(ReadOnlySpan<double> x, Span<double> rows) =>
            rows[Problem.Objective] += curve.Polynomial(baseMva * x[variable]).Value - curve.Coefficients[0];

        public void AddJacobian(ReadOnlySpan<double> x, ref SparseWriter jacobian) =>
            jacobian.Add(Problem.Objective, variable, baseMva * curve.Polynomial(baseMva * x[variable]).Slope);

        public void AddHessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ref SparseWriter hessian) => hessian.Add(
            variable,
            variable,
            weights[Problem.Objective] * baseMva * baseMva * curve.Polynomial(baseMva * x[variable]).Curvature);
    }
}
