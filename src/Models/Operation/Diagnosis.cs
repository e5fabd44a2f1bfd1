using FlexSim.Models.Optimization;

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
            : new Failure($"{subject} {outcome}.", null, []);
    }

    public static Failure CutOff(string dso) => new($"The PCC bus of {dso} is cut off from the transmission grid.", dso, []);

    public static string Owner(Violation violation) => violation.Dso is { } dso ? $"DSO {dso}" : "the TSO";

    /// <summary>Worst first; the two ends of a branch count once.</summary>
    private static List<Violation> Violations(IEnumerable<Excess> excesses) =>
    [
        .. excesses.Select(excess =>
        {
            var (block, element, _, _) = excess.Limit;
            var side = !block.HasSides ? "" : excess.Amount > 0 ? "upper " : "lower ";
            return new Violation(
                block.Dso, side + block.Name, block.Element(element), block.ToPu(element, Math.Abs(excess.Amount)));
        }).OrderByDescending(violation => violation.ExcessPu).DistinctBy(violation => violation with { ExcessPu = 0 }),
    ];
}
