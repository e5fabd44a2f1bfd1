using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;

namespace FlexSim.Models.Consensus;

/// <summary>A DSO in one round, as the TSO knows it.</summary>
/// <param name="Dso">Its name.</param>
/// <param name="PccBus">Its bus of the transmission grid. Several may share a bus.</param>
/// <param name="Point">What it sent.</param>
/// <param name="Memory">From the TSO's last answer, which in a first round is the last period's; null to start cold.</param>
internal sealed record Proposal(string Dso, int PccBus, PccPoint Point, Coupling? Memory);

/// <summary>
/// The TSO's answer to a round. With a <see cref="Result"/> the period is over. Without one, it has not converged if
/// <see cref="OutOfRounds"/>, and otherwise each DSO is sent its coupling's guidance.
/// </summary>
/// <param name="Couplings">What to keep, one for each proposal in their order; empty after a failure.</param>
/// <param name="Primal">The largest |x − z| of any axis, in MW, Mvar and percent of voltage; NaN after a failure.</param>
/// <param name="Dual">The largest ρ·|Δz|, which is how far the two sides' marginal costs are apart; NaN after a failure.</param>
/// <param name="Iterations">IPOPT's iterations in this round.</param>
internal sealed record GridAnswer(IReadOnlyList<Coupling> Couplings, double Primal, double Dual, int Iterations)
{
    /// <summary>The setpoints that the sides agree on, or why the TSO's problem has no solution.</summary>
    public ClearingResult? Result { get; init; }

    public bool OutOfRounds { get; init; }

    /// <summary>Where the next round's solve starts; to be kept with the couplings. Empty when the period is over.</summary>
    public IReadOnlyList<double> Start { get; init; } = [];
}

/// <summary>The TSO's step of ADMM. The result depends on the arguments alone, the order of the proposals included.</summary>
internal static class GridStep
{
    /// <summary>
    /// The last solve pulls this much harder. More would close the last distance further, and make IPOPT's steps ill-conditioned.
    /// </summary>
    private const double FinalPull = 1e3;

    /// <param name="grid">The transmission grid in this period.</param>
    /// <param name="proposals">The DSOs that answered in this round.</param>
    /// <param name="round">The round within the period, from 0.</param>
    /// <param name="start">The last answer's <see cref="GridAnswer.Start"/>.</param>
    /// <param name="settings">The scheme's keys.</param>
    /// <param name="cancellation">Stops IPOPT.</param>
    public static GridAnswer Solve(
        Grid grid, IReadOnlyList<Proposal> proposals, int round, IReadOnlyList<double> start, AdmmSettings settings,
        CancellationToken cancellation)
    {
        var index = grid.IndexBuses();
        if (proposals.FirstOrDefault(proposal => !grid.Buses[index[proposal.PccBus]].InService) is { } stranded)
        {
            return Failed(Diagnosis.CutOff(stranded.Dso), 0);
        }

        Guidance[] sent = [.. proposals.Select(proposal => Guidance.First(proposal.Memory?.Guidance, settings))];
        var model = new PulledGrid(grid, proposals.Zip(sent, (p, to) => new Pull(p.PccBus, p.Point, to.Prices, to.Penalty)));
        var solution = model.Solve(round == 0 ? [] : start, cancellation);
        if (solution.Status != SolveStatus.Optimal)
        {
            return Failed(Diagnosis.Of(solution, "The TSO's problem"), solution.Effort.Iterations);
        }

        Coupling[] now = [.. proposals.Select((p, k) => Advance(sent[k], p.Point, model.PointAt(k, solution)))];
        var primal = now.Select(c => c.Primal.Largest()).DefaultIfEmpty().Max();
        var dual = now.Select(c => c.Dual.Largest()).DefaultIfEmpty().Max();

        // In a first round the TSO cannot know what a DSO assumed, so the dual residual proves nothing.
        if (round == 0 || !(primal < settings.Tolerance && dual < settings.DualTolerance))
        {
            Coupling[] next =
                round == 0 ? now : [.. proposals.Zip(now, (p, c) => Penalties.Adapt(p.Memory ?? c, c, round, settings))];
            return new GridAnswer(next, primal, dual, solution.Effort.Iterations)
            {
                OutOfRounds = round + 1 >= settings.MaxRounds,
                Start = model.StartAt(solution),
            };
        }

        // The setpoints are the DSOs' points, which they can surely deliver. The TSO takes up what is left of the distance,
        // as far as its limits let it, so that its cost is that of those points.
        var final = new PulledGrid(
            grid, proposals.Zip(now, (p, c) => new Pull(p.PccBus, p.Point, c.Guidance.Prices, FinalPull * c.Guidance.Penalty)));
        var settled = final.Solve(model.StartAt(solution), cancellation);

        // The hard pull would add to the multiplier of any voltage limit at a PCC, so the shadow prices are the last round's.
        var agreed = model.DispatchAt(solution);
        var dispatch = settled.Status == SolveStatus.Optimal ? final.DispatchAt(settled) with { Limits = agreed.Limits } : agreed;
        var iterations = (solution.Effort + settled.Effort).Iterations;
        ClearedSetpoint[] setpoints = [.. proposals.Select(p => new ClearedSetpoint(p.Point, dispatch.Prices[index[p.PccBus]]))];

        // The next period starts from the last guidance that the DSOs have seen.
        return new GridAnswer([.. now.Zip(sent, (coupling, seen) => coupling with { Guidance = seen })], primal, dual, iterations)
        {
            Result = new ClearingResult(null, setpoints, dispatch, iterations),
        };
    }

    /// <summary>The multiplier's update: prices += ρ·(z − x).</summary>
    private static Coupling Advance(Guidance sent, PccPoint x, PccPoint z) =>
        new(new Guidance(z, sent.Prices + sent.Penalty * (z - x), sent.Penalty), x, sent.MarginalCostAt(x));

    private static GridAnswer Failed(Failure failure, int iterations) =>
        new([], double.NaN, double.NaN, iterations) { Result = new ClearingResult(failure, [], null, iterations) };
}
