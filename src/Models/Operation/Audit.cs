using FlexSim.Models.Grids;
using FlexSim.Models.Optimization.Blocks;

namespace FlexSim.Models.Operation;

/// <param name="Failure">Null when the power flow converged and holds every limit.</param>
/// <param name="WorstExcessPu">The largest excess over a limit, 0 if there is none; NaN without a power flow.</param>
internal sealed record AuditResult(Failure? Failure, double WorstExcessPu);

/// <summary>
/// Checks a round by a power flow of the merged grid, with the transmission generators at their cleared p and v, the
/// reference bus taking the rest, and the units and taps at their dispatch. It shares no equation with the OPFs.
/// </summary>
internal static class Audit
{
    /// <summary>How far a limit may be passed, per unit on its own grid's base.</summary>
    public const double TolerancePu = 1e-4;

    public static AuditResult Check(Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint point)
    {
        feeders = [.. feeders.Select((placed, k) => placed with { Feeder = placed.Feeder.HeldAt(point.PositionsOf(k) ?? []) })];
        if (MergedFlow.Solve(grid, feeders, point) is not { } flow)
        {
            return new AuditResult(
                new Failure("The audit failed: the merged grid's power flow does not converge.", null, []), double.NaN);
        }

        var excesses = LimitCheck.Network(grid, flow.Transmission, null, 0)
            .Concat(GeneratorLimits(grid, feeders, point, flow))
            .Concat(feeders.SelectMany((placed, k) => LimitCheck.Feeder(placed, point.UnitOutputs[k], flow.Feeders[k], 0)))
            .OrderByDescending(violation => violation.ExcessPu)
            .ToList();
        List<Violation> violations = [.. excesses.TakeWhile(violation => violation.ExcessPu > TolerancePu)];
        var failure = violations is [var worst, ..]
            ? new Failure($"The audit failed: in the merged power flow {Diagnosis.Owner(worst)} breaks its {worst.Limit}.",
                worst.Dso, violations)
            : null;
        return new AuditResult(failure, Math.Max(0, excesses.FirstOrDefault()?.ExcessPu ?? 0));
    }

    /// <summary>A power flow fixes only the sum of the outputs at a bus, so the generators there are judged together.</summary>
    private static IEnumerable<Violation> GeneratorLimits(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint point, MergedFlow flow)
    {
        var index = grid.IndexBuses();
        var needed = FeederFlow.Withdrawals(grid, flow.Transmission);
        foreach (var (k, placed) in feeders.Index())
        {
            var (export, bus) = (FeederFlow.Export(placed.Feeder, point.UnitOutputs[k], flow.Feeders[k]), index[placed.PccBus]);
            needed[bus] = new Power(needed[bus].PMw - export.PMw, needed[bus].QMvar - export.QMvar);
        }

        var running = grid.Generators.Zip(point.GeneratorOutputs, (generator, cleared) => (Limits: generator, Cleared: cleared))
            .Where(generator => generator.Limits.InService).ToLookup(generator => index[generator.Limits.Bus]);
        foreach (var bus in Enumerable.Range(0, grid.Buses.Count).Where(bus => grid.Buses[bus].InService))
        {
            var (here, (p, q)) = (running[bus].ToList(), needed[bus]);
            if (here.Count == 0)
            {
                yield return Excess("power balance", double.Hypot(p, q));
                continue;
            }

            yield return Excess("upper active power limit", p - here.Sum(generator => generator.Limits.MaxPMw));
            yield return Excess("lower active power limit", here.Sum(generator => generator.Limits.MinPMw) - p);
            yield return Excess("upper reactive power limit", q - here.Sum(generator => generator.Limits.MaxQMvar));
            yield return Excess("lower reactive power limit", here.Sum(generator => generator.Limits.MinQMvar) - q);
            var (moreP, moreQ) =
                ((p - here.Sum(g => g.Cleared.PMw)) / here.Count, (q - here.Sum(g => g.Cleared.QMvar)) / here.Count);
            foreach (var (limits, cleared) in here)
            {
                foreach (var edge in limits.Edges)
                {
                    yield return Excess("PQ capability", edge.Excess(new Power(cleared.PMw + moreP, cleared.QMvar + moreQ)));
                }
            }

            Violation Excess(string limit, double mva) =>
                new(null, limit, here is [var only] ? Names.Generator(only.Limits) : Names.Bus(grid, bus), mva / grid.BaseMva);
        }
    }
}
