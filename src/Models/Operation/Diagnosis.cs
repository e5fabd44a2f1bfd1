using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;

namespace FlexSim.Models.Operation;

/// <summary>Puts a failed solve into words.</summary>
internal static class Diagnosis
{
    /// <param name="solution">A failed solve.</param>
    /// <param name="subject">What was solved, as the start of a sentence.</param>
    /// <param name="owner">What to call the owner of the limits, where there are no operators.</param>
    public static Failure Of(Solution solution, string subject, string? owner = null)
    {
        var violations = Violations(solution.Excesses);
        var outcome = solution.Status switch
        {
            SolveStatus.Infeasible => "is infeasible",
            SolveStatus.Unbounded => "has no least cost, since an output without a limit earns money",
            SolveStatus.IterationLimit => "did not converge within IPOPT's iteration limit",
            _ => "could not be solved: IPOPT ran into numerical trouble",
        };
        return violations is [var worst, ..]
            ? new Failure($"{subject} {outcome}: {owner ?? Owner(worst)} cannot hold its {worst.Limit}.", worst.Dso, violations)
            {
                Obstacles = Obstacles(solution),
            }
            : new Failure($"{subject} {outcome}.", null, []);
    }

    /// <summary>The limits of a feeder that cannot be held together; null if they can, or if IPOPT cannot tell.</summary>
    /// <param name="dso">Its owner.</param>
    /// <param name="feeder">The feeder.</param>
    /// <param name="voltagePu">The voltage of its PCC; null for any that is allowed.</param>
    /// <param name="cause">What has failed.</param>
    /// <param name="cancellation">Stops it within an iteration.</param>
    public static Failure? Of(string dso, Feeder feeder, double? voltagePu, string cause, CancellationToken cancellation)
    {
        var problem = new Problem();
        var model = new FeederModel(problem, feeder, dso);
        if (voltagePu is { } held)
        {
            model.HoldVoltage(held);
        }

        var solution = Solver.LeastViolated(problem, cancellation);
        return solution is { Status: SolveStatus.Optimal, Excesses.Count: > 0 }
            ? new Failure(cause, dso, Violations(solution.Excesses)) { Obstacles = Obstacles(solution) }
            : null;
    }

    public static Failure CutOff(string dso) => new($"The PCC bus of {dso} is cut off from the transmission grid.", dso, []);

    public static string Owner(Violation violation) => violation.Dso is { } dso ? $"DSO {dso}" : "the TSO";

    /// <summary>Worst first; the two ends of a branch count once.</summary>
    private static List<Violation> Violations(IEnumerable<Excess> excesses) =>
    [
        .. excesses.Select(excess => Named(excess.Limit, excess.Amount) with
        {
            ExcessPu = excess.Limit.Block.ToPu(excess.Limit.Element, Math.Abs(excess.Amount)),
        }).OrderByDescending(violation => violation.ExcessPu).DistinctBy(violation => violation with { ExcessPu = 0 }),
    ];

    private static List<Violation> Obstacles(Solution solution) =>
        [.. solution.Obstacles.Select(held => Named(held.Limit, held.Multiplier)).Distinct()];

    private static Violation Named(Limit limit, double sign)
    {
        var side = !limit.Block.HasSides ? "" : sign > 0 ? "upper " : "lower ";
        return new Violation(limit.Block.Dso, side + limit.Block.Name, limit.Block.Element(limit.Element), 0);
    }
}
