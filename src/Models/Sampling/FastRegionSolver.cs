using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Sampling;

/// <summary>
/// A feeder's OPFs by the reduced-space solver. A solve that fails from the last point is tried from fresh ones, and then
/// handed to the fallback. One instance serves one thread.
/// </summary>
internal sealed class FastRegionSolver : IRegionSolver
{
    /// <summary>
    /// A target further out than this, in the scale of the controls, is beyond what another local optimum could reach.
    /// </summary>
    private const double NearMiss = 0.02;

    /// <summary>The other starts that are worth trying for a better local optimum: two jumps and the middle.</summary>
    public const int SecondOpinions = 3;

    private readonly ReducedModel model;
    private readonly IRegionSolver fallback;
    private readonly (Power[] Outputs, double VoltagePu)[] starts;
    private Goal lastRay;

    public FastRegionSolver(ReducedModel model, IRegionSolver fallback)
    {
        (this.model, this.fallback, Solver) = (model, fallback, new ReducedSolver(model));
        var (units, pcc) = (model.Feeder.Units, model.Network.Buses[^1]);
        starts =
        [
            ([.. units.Select(unit => ControlSpace.Within(unit.Capability, 0.5, 0.5))],
                (pcc.MinVoltagePu + pcc.MaxVoltagePu) / 2),
            ([.. units.Select(unit => ControlSpace.Idle(unit.Capability))], pcc.MaxVoltagePu),
            ([.. units.Select(unit => ControlSpace.Within(unit.Capability, 0.9, 0.9))], pcc.MaxVoltagePu),
        ];
        Reset();
    }

    public ReducedSolver Solver { get; }

    /// <summary>How many other starts to try before a point counts as out of reach.</summary>
    public int Restarts { get; set; }

    /// <summary>Whether a solve that stalls goes to the fallback. Otherwise it gives null.</summary>
    public bool FallsBack { get; set; } = true;

    /// <summary>Whether the last optimum would gain from more losses, which have many local optima.</summary>
    public bool PrefersLosses => Solver.Prices.P + Solver.Prices.Q > 0 || Solver.Prices.Q + 3 * Solver.Prices.P > 0;

    /// <summary>The solves handed to the fallback so far.</summary>
    public int Fallbacks { get; private set; }

    /// <summary>A feeder's solver, with IPOPT as its fallback.</summary>
    public static FastRegionSolver Of(Feeder feeder, CancellationToken cancellation) =>
        new(new ReducedModel(feeder), new IpoptRegionSolver(feeder, cancellation));

    /// <summary>Forgets all earlier solves.</summary>
    public void Reset() => _ = starts.Any(start => Solver.Start(start.Outputs, start.VoltagePu));

    /// <summary>Goes to a sample's dispatch, so that the next solve finds the local optimum near it.</summary>
    public void StartAt(RegionSample? sample)
    {
        if (sample is null || !Solver.Start(sample.Outputs, sample.Point.V))
        {
            Reset();
        }
    }

    public RegionSample? Extreme(PccPoint weights) => Solve(Goal.Extreme(weights)) == SolveOutcome.Solved
        ? Sample(weights.Dot(Solver.Point), weights)
        : FallBack(() => fallback.Extreme(weights));

    public RegionSample? Ray(PccPoint origin, PccPoint step)
    {
        return Solve(lastRay = Goal.Ray(origin, step)) switch
        {
            SolveOutcome.Solved => RaySample(),
            SolveOutcome.Infeasible => null,
            _ => FallBack(() => fallback.Ray(origin, step)),
        };
    }

    /// <summary>
    /// A ray without the fallback; null says nothing about the line. A line on which this solver stalls mostly misses the region
    /// narrowly, and IPOPT then takes as long as a dozen offers to say so.
    /// </summary>
    public RegionSample? TryRay(PccPoint origin, PccPoint step)
    {
        var outcome = Solve(lastRay = Goal.Ray(origin, step));
        if (outcome == SolveOutcome.Stalled)
        {
            Reset();
        }

        return outcome == SolveOutcome.Solved ? RaySample() : null;
    }

    /// <summary>One attempt at a ray over some axes, given up as soon as its line seems to miss the region.</summary>
    public RegionSample? QuickRay(PccPoint origin, PccPoint step, PccPoint held)
    {
        var outcome = Solver.Solve(lastRay = Goal.Ray(origin, step, held), hopeful: false);
        if (outcome != SolveOutcome.Solved && !Solver.IsStarted)
        {
            Reset();
        }

        return outcome == SolveOutcome.Solved ? RaySample() : null;
    }

    public RegionSample? Nearest(PccPoint target, PccPoint scale)
    {
        var goal = Goal.Nearest(target, scale);
        var outcome = Approach(goal);
        if (outcome != SolveOutcome.Solved)
        {
            return outcome == SolveOutcome.Infeasible ? null : FallBack(() => fallback.Nearest(target, scale));
        }

        // Close to the boundary, the multipliers give a far better normal than the difference of two points does.
        var distance = goal.Distance(Solver.Point);
        return Sample(distance, -distance * Solver.Prices);
    }

    public RegionSample? Cheapest(PccPoint x)
    {
        // Whether x can be reached at all is better asked as a distance, which has a solution either way.
        if (Solver.Solve(Goal.LeastCost(x), hopeful: false) != SolveOutcome.Solved)
        {
            var reach = Goal.Nearest(x, Solver.Unit);
            var outcome = Approach(reach);
            if (outcome == SolveOutcome.Infeasible
                || (outcome == SolveOutcome.Solved && reach.Distance(Solver.Point) > Solver.Accuracy.Violation))
            {
                return null;
            }

            if (Solve(Goal.LeastCost(x)) != SolveOutcome.Solved)
            {
                return FallBack(() => fallback.Cheapest(x));
            }
        }

        var outputs = Solver.Outputs();
        return new RegionSample(Solver.Point, model.Feeder.CostPerHour(outputs), -model.CostScale * Solver.Prices, outputs);
    }

    public RegionSample? Priced(PccPoint prices, PccPoint target, PccPoint penalty)
    {
        // Slopes near 1 suit the solver. A dear unit may be a hundred times as steep, and a price far above the costs may not.
        var scale = Math.Max(model.CostScale / 10, model.ScaleMva * double.Hypot(prices.P, prices.Q));
        var goal = Goal.Priced(prices, target, penalty, scale);
        var outcome = Solve(goal);
        if (outcome != SolveOutcome.Solved)
        {
            return outcome == SolveOutcome.Infeasible ? null : FallBack(() => fallback.Priced(prices, target, penalty));
        }

        if (Restarts > 0 && PrefersLosses)
        {
            Escape(goal, Math.Min(Restarts, SecondOpinions));
        }

        var outputs = Solver.Outputs();
        return new RegionSample(Solver.Point, model.Feeder.CostPerHour(outputs), -scale * Solver.Prices, outputs);
    }

    /// <summary>Looks for a better local optimum of the ray that was solved last.</summary>
    public RegionSample Reconsider(RegionSample found) =>
        Solver.Point == found.Point && Escape(lastRay, SecondOpinions) ? RaySample() : found;

    /// <summary>Solves a projection, and tries other local optima after a near miss.</summary>
    private SolveOutcome Approach(in Goal goal)
    {
        var outcome = Solve(goal);
        if (outcome == SolveOutcome.Solved && Restarts > 0
            && Goal.Nearest(goal.Target, Solver.Unit).Distance(Solver.Point) < NearMiss)
        {
            Escape(goal, Restarts);
        }

        return outcome;
    }

    /// <summary>
    /// Drawing more power from the PCC than the loads need means raising the losses, which is not convex: each unit has a
    /// local optimum in several corners of its capability. Upper voltage limits are not convex either. This solves again with
    /// the most promising unit in another corner, and from the middle; when those run out, it moves several units at random.
    /// </summary>
    /// <returns>Whether it found a better optimum. Either way the solver ends at the best.</returns>
    private bool Escape(Goal goal, int attempts)
    {
        if (Solver.Save() is not { } first)
        {
            return false;
        }

        Random? random = null;
        var (best, least, outputs) = (first, Score(), Solver.Outputs());
        var jumps = new Queue<Power[]>(Solver.Jumps().Take(2).Append(starts[0].Outputs));
        for (var attempt = 0; attempt < attempts && (!goal.IsProjection || least > Solver.Accuracy.Violation); attempt++)
        {
            if (!jumps.TryDequeue(out var start) && attempts <= SecondOpinions)
            {
                break;
            }

            var near = start is not null && start != starts[0].Outputs;
            start ??= Shaken(outputs, attempt % 2 == 0 ? 0.25 : 0.7, random ??= new Random(1));
            if ((near ? Solver.Shift(start) : Solver.Start(start, best.Point.V)) && Solver.Solve(goal) == SolveOutcome.Solved
                && Score() < least - Solver.Accuracy.Violation / 2)
            {
                (best, least, outputs, jumps) = (Solver.Save()!, Score(), Solver.Outputs(), new Queue<Power[]>(Solver.Jumps()));
            }

            Solver.Restore(best);
        }

        return !ReferenceEquals(best, first);

        double Score() => goal.IsRay ? -Solver.RayLength(goal)
            : goal.IsProjection ? goal.Distance(Solver.Point)
            : (model.Feeder.CostPerHour(Solver.Outputs()) - goal.Weights.Dot(Solver.Point)) / goal.CostScale
                + Math.Pow(goal.Distance(Solver.Point), 2) / 2;
    }

    /// <summary>The outputs with about a share of the units in a random corner.</summary>
    private Power[] Shaken(Power[] outputs, double share, Random random) =>
    [
        .. model.Feeder.Units.Select((unit, k) => random.NextDouble() < share
            ? ControlSpace.Within(unit.Capability, random.Next(3) / 2.0, random.Next(2))
            : outputs[k]),
    ];

    private RegionSample RaySample() => Sample(Solver.RayLength(lastRay), 1 / Solver.Prices.Dot(lastRay.Step) * Solver.Prices);

    /// <summary>Infeasible takes two verdicts from different starts, since each is only local.</summary>
    private SolveOutcome Solve(in Goal goal)
    {
        var outcome = Solver.Solve(goal);
        var verdicts = outcome == SolveOutcome.Infeasible ? 1 : 0;
        for (var i = 0; i < starts.Length && outcome != SolveOutcome.Solved && verdicts < 2; i++)
        {
            outcome = Solver.Start(starts[i].Outputs, starts[i].VoltagePu) ? Solver.Solve(goal) : SolveOutcome.Stalled;
            verdicts += outcome == SolveOutcome.Infeasible ? 1 : 0;
        }

        return outcome == SolveOutcome.Solved ? outcome : verdicts == 2 ? SolveOutcome.Infeasible : SolveOutcome.Stalled;
    }

    private RegionSample Sample(double value, PccPoint gradient) => new(Solver.Point, value, gradient, Solver.Outputs());

    private RegionSample? FallBack(Func<RegionSample?> solve)
    {
        var sample = FallsBack ? solve() : null;
        Fallbacks += FallsBack ? 1 : 0;
        StartAt(sample);
        return sample;
    }
}
