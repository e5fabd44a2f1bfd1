using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers.Economic;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers;

/// <summary>
/// What an offer of any method loses under fresh terms. It shares no step with the making of the offer: IPOPT lands on the offer
/// as the clearing would, and the dispatch says what that costs.
/// </summary>
/// <param name="PerHour">Each regret, from the least to the largest.</param>
/// <param name="Shares">Each as a share of what the flexibility is worth under its terms, in their own order.</param>
/// <param name="Unserved">The terms under which the feeder has a point, but the offer gave none that could be delivered.</param>
internal sealed record RegretEvaluation(double[] PerHour, double[] Shares, int Unserved)
{
    /// <summary>More terms than this take IPOPT long and move no quantile much.</summary>
    public const int MostTerms = 200;

    public static RegretEvaluation Of(
        Feeder feeder, Offer offer, int count, int seed, int threads, CancellationToken cancellation)
    {
        if (feeder.Taps.Count > 0)
        {
            var parts = TapOffer.Parts(feeder, offer, cancellation);
            RegretEvaluation[] each = [.. parts.Select((part, k) =>
                Of(part.Feeder, part.Offer, (Math.Min(count, MostTerms) + k) / parts.Count, seed + k, threads, cancellation))];
            return new RegretEvaluation(
                [.. each.SelectMany(one => one.PerHour).Order()], [.. each.SelectMany(one => one.Shares).Order()],
                each.Sum(one => one.Unserved));
        }

        var sampler = new Sampler(feeder, SolverKind.Fast, threads, cancellation) { Restarts = 3, Accuracy = Accuracy.Pieces };
        var range = Box.Around(sampler.Extremes()?.Select(sample => sample.Point) ?? [offer.Min, offer.Max]);
        var draws = new PriceDraw(feeder, range.Min.V, range.Max.V).Next(Math.Min(count, MostTerms), new Random(seed));
        draws = [.. draws.Select(terms => terms with { VoltagePu = Math.Clamp(terms.VoltagePu, offer.Min.V, offer.Max.V) })];
        Power[] idle = [.. feeder.Units.Select(unit => ControlSpace.Idle(unit.Capability))];
        List<(double Regret, double Worth)> found = [];
        var unserved = 0;
        foreach (var (terms, best) in draws.Zip(
            sampler.Solve(draws, terms => terms.Place, (solver, terms) => terms.Best(solver, feeder))))
        {
            if (best is null)
            {
                continue;
            }

            if (Land(offer, feeder.Pcc, terms, cancellation) is not { } x
                || Dispatch.Solve(feeder, x, cancellation) is not { Status: DispatchStatus.Delivered } dispatch)
            {
                unserved++;
                continue;
            }

            var least = best.Value - terms.Prices.Dot(best.Point);
            var passive = new ReducedSolver(sampler.Model);
            found.Add((
                Math.Max(0, dispatch.CostPerHour - terms.Prices.Dot(dispatch.Delivered) - least),
                passive.Start(idle, x.V) ? Math.Abs(feeder.CostPerHour(idle) - terms.Prices.Dot(passive.Point) - least) : 0));
        }

        // Under some terms, to stay idle is as good as best. A share of nearly nothing would say nothing.
        var usual = Quantile([.. found.Select(one => one.Worth).Order()], 0.5);
        return new RegretEvaluation(
            [.. found.Select(one => one.Regret).Order()],
            [.. found.Select(one => one.Regret / Math.Max(Math.Max(one.Worth, usual), 1e-9)).Order()],
            unserved);
    }

    /// <summary>The value that a share of some sorted values are at most; NaN of none.</summary>
    public static double Quantile(double[] sorted, double share) =>
        sorted.Length == 0 ? double.NaN : sorted[Math.Max(0, (int)Math.Ceiling(share * sorted.Length) - 1)];

    private static PccPoint? Land(Offer offer, Bus pcc, Terms terms, CancellationToken cancellation)
    {
        var landed = From(null);
        return landed is { } x && ClearingStarts.Cheaper(offer, new(x, new(terms.PerMwh, terms.PerMvarh))) is { } start
            && From(start) is { } other && Objective(other) < Objective(x) ? other : landed;

        double Objective(PccPoint x) => offer.CostPerHour(x) - terms.Prices.Dot(x);

        PccPoint? From(PccPoint? start)
        {
            var problem = new Problem();
            var voltage = problem.AddVariable(terms.VoltagePu);
            var model = new OfferModel(problem, voltage, pcc, "", offer, start);
            var level = Math.Clamp(terms.VoltagePu, problem.Variables[voltage].Min, problem.Variables[voltage].Max);
            problem.Variables[voltage] = new Variable(level, level, level);
            problem.AddLinear(Problem.Objective, model.Power.P, -terms.PerMwh * offer.Scale.P);
            problem.AddLinear(Problem.Objective, model.Power.Q, -terms.PerMvarh * offer.Scale.Q);
            var solution = start is null
                ? Solver.Solve(problem, cancellation)
                : Optimization.Ipopt.IpoptSolver.Solve(problem, Optimization.Ipopt.IpoptOptions.Near, cancellation);
            return solution.Status == SolveStatus.Optimal ? model.PointAt(solution) : null;
        }
    }
}
