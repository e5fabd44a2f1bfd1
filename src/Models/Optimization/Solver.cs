using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Optimization;

/// <summary>Solves a problem by a fixed sequence of attempts, so the result depends on the problem alone.</summary>
internal static class Solver
{
    /// <summary>How far a softened limit must give way to count as violated.</summary>
    private const double Violated = 1e-6;

    /// <summary>Returns the first optimum found, or else the least violated point with what it violates.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="cancellation">Stops it within an iteration.</param>
    /// <param name="accepts">A further test that an optimum must pass.</param>
    /// <param name="first">The options of the first attempt, if not the usual ones.</param>
    public static Solution Solve(
        Problem problem, CancellationToken cancellation, Predicate<Solution>? accepts = null, IpoptOptions? first = null)
    {
        Effort spent = default;
        Solution? failed = null;
        if (problem.HasRoom)
        {
            if (Attempt(first ?? IpoptOptions.Quick) is { } quick)
            {
                return quick;
            }

            if (Attempt(IpoptOptions.Adaptive) is { } adaptive)
            {
                return adaptive;
            }
        }

        var soft = LeastViolated(problem, cancellation);
        spent += soft.Effort;
        var (x, excesses) = (soft.X, soft.Excesses);
        if (failed is not null && excesses.Count == 0
            && (Attempt(IpoptOptions.Near, x) ?? Attempt(IpoptOptions.Careful, x)) is { } restarted)
        {
            return restarted;
        }

        var status = failed is null || (soft.Status == SolveStatus.Optimal && excesses.Count > 0) ? SolveStatus.Infeasible
            : soft.Status == SolveStatus.Unbounded ? soft.Status
            : failed.Status;
        return soft with { Status = status, Effort = spent };

        Solution? Attempt(IpoptOptions options, double[]? start = null)
        {
            var solution = IpoptSolver.Solve(problem, options, cancellation, start);
            spent += solution.Effort;
            if (solution.Status == SolveStatus.Optimal && accepts?.Invoke(solution) == false)
            {
                solution = solution with { Status = SolveStatus.NumericalFailure };
            }

            failed ??= solution;
            return solution.Status == SolveStatus.Optimal ? solution with { Effort = spent } : null;
        }
    }

    /// <summary>Solves with softened limits. The status is that solve's.</summary>
    public static Solution LeastViolated(Problem problem, CancellationToken cancellation)
    {
        var soft = IpoptSolver.Solve(SoftLimits.Of(problem), IpoptOptions.Careful, cancellation);
        var x = soft.X[..problem.Variables.Count];
        var excesses = problem.Excesses(x, Violated);
        return new Solution(problem, soft.Status, x, soft.Multipliers, soft.Effort)
        {
            Excesses = excesses,
            Obstacles =
                soft.Status == SolveStatus.Optimal && excesses.Count > 0 ? SoftLimits.Obstacles(problem, soft, excesses) : [],
        };
    }
}
