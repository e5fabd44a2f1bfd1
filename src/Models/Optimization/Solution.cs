namespace FlexSim.Models.Optimization;

internal enum SolveStatus
{
    /// <summary>A local optimum.</summary>
    Optimal,
    Infeasible,
    Unbounded,
    IterationLimit,
    NumericalFailure,
}

/// <param name="Iterations">IPOPT's iterations.</param>
/// <param name="CallbackSeconds">The time that it waited for our functions and derivatives.</param>
internal readonly record struct Effort(int Iterations, double CallbackSeconds)
{
    public static Effort operator +(Effort a, Effort b) =>
        new(a.Iterations + b.Iterations, a.CallbackSeconds + b.CallbackSeconds);
}

/// <summary>Where a solve ended.</summary>
/// <param name="Problem">What was solved.</param>
/// <param name="Status">How it ended.</param>
/// <param name="X">The variables, which may pass their bounds by the solver's tolerance.</param>
/// <param name="Multipliers">λ by row in the Lagrangian Σ λ·row: what the objective gains when 1 is added to the row.</param>
/// <param name="Effort">What it took.</param>
internal sealed record Solution(Problem Problem, SolveStatus Status, double[] X, double[] Multipliers, Effort Effort)
{
    /// <summary>The multipliers of the variables' lower bounds, and then of the upper ones.</summary>
    public double[] BoundMultipliers { get; init; } = [];

    /// <summary>After a failure, the limits that must give way at the least violated point.</summary>
    public IReadOnlyList<Excess> Excesses { get; init; } = [];

    /// <summary>
    /// The limits that hold there and keep those from being met, each with its multiplier; the strongest first.
    /// </summary>
    public IReadOnlyList<(Limit Limit, double Multiplier)> Obstacles { get; init; } = [];

    /// <summary>A variable's value, moved within its range.</summary>
    public double this[int variable] =>
        Math.Max(Problem.Variables[variable].Min, Math.Min(Problem.Variables[variable].Max, X[variable]));

    /// <summary>
    /// The Lagrangian's gradient. For a variable that is held, it is the slope of the optimum in that variable.
    /// </summary>
    public double[] Sensitivities()
    {
        var pattern = Problem.Evaluator.JacobianPattern;
        var jacobian = Problem.Evaluator.Jacobian(X);
        var slopes = new double[X.Length];
        for (var entry = 0; entry < pattern.Count; entry++)
        {
            slopes[pattern.Columns[entry]] += Multipliers[pattern.Rows[entry]] * jacobian[entry];
        }

        return slopes;
    }
}
