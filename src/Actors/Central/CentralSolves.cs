using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;

namespace FlexSim.Actors.Central;

/// <summary>The audit of a period, its centralized optimum and its baseline without coordination.</summary>
internal static class CentralSolves
{
    /// <summary>
    /// The reports are each DSO's in order, then the TSO's. The last grids may be null if every report is whole.
    /// </summary>
    public static BenchmarkSolved Benchmark(
        CentralState state,
        IReadOnlyList<Report> reports,
        IReadOnlyList<Feeder>? last,
        CancellationToken cancellation,
        Action<string>? warn = null)
    {
        Feeder[] grids = [.. reports.Select((report, n) => Disclosures.Apply(report.Disclosure, last?[n]))];
        PlacedFeeder[] feeders =
            [.. state.Connections.Zip(grids, (dso, feeder) => new PlacedFeeder(dso.Dso, dso.PccBus, feeder))];
        var (grid, tso, dsos) = (grids[^1].Grid, reports[^1], reports.SkipLast(1));
        var point = reports.All(report => report.Dispatched)
            ? new OperatingPoint(
                tso.Outputs.ToPowers(), tso.VoltagePu, tso.AngleDeg, [.. dsos.Select(dso => dso.Outputs.ToPowers())])
            {
                TapPositions = [.. dsos.Select(dso => dso.TapPositions)],
            }
            : null;

        var audit = point is null
            ? null
            : Guarded.Solve(() => Audit.Check(grid, feeders, point), cause => new(Unforeseen(cause), double.NaN), warn);
        var started = Stopwatch.GetTimestamp();
        var optimum = Guarded.Solve(
            () => Centralized.Solve(grid, feeders, point, cancellation),
            cause => new(Unforeseen(cause), double.NaN, [], 0),
            warn);
        var elapsed = Stopwatch.GetElapsedTime(started);
        var baseline = Guarded.Solve(
            () => Baseline.Solve(
                Unramped(grid, tso), feeders, [.. dsos.Select(dso => dso.UncoordinatedOutputs.ToPowers())], cancellation),
            cause => new(Unforeseen(cause), double.NaN, []),
            warn);

        var benchmarked = new Benchmarked
        {
            Audit = ToData(audit),
            Optimum = ToData(optimum, elapsed),
            Baseline = ToData(baseline),
        };
        return new BenchmarkSolved(new Event { Period = state.Period, Benchmarked = benchmarked }, grids);
    }

    /// <summary>The ramp limits start from coordinated outputs, which the baseline never had.</summary>
    private static Grid Unramped(Grid grid, Report tso) => tso.UnrampedPMw.Count == 0 ? grid : grid with
    {
        Generators =
            [.. grid.Generators.Zip(tso.UnrampedPMw.Chunk(2), (at, range) => at with { MinPMw = range[0], MaxPMw = range[1] })],
    };

    private static Failure Unforeseen(string cause) => new(cause, null, []);

    private static AuditOutcome? ToData(AuditResult? audit) => audit is null
        ? null
        : new() { Failure = audit.Failure?.ToData(FailureKind.Audit, Streams.CentralName), WorstExcessPu = audit.WorstExcessPu };

    private static CentralOptimum ToData(CentralizedResult optimum, TimeSpan elapsed) => new()
    {
        Failure = optimum.Failure?.ToData(FailureKind.Centralized, Streams.CentralName),
        CostPerHour = optimum.Failure is null ? optimum.CostPerHour : 0,
        WorthPerHour = optimum.WorthPerHour,
        Points = { optimum.Points.Select(point => point.ToData()) },
        Iterations = optimum.Iterations,
        Seconds = elapsed.TotalSeconds,
    };

    private static BaselineOutcome ToData(BaselineResult baseline) => baseline.Failure is { } failure
        ? new() { Failure = failure.ToData(FailureKind.Baseline, Streams.CentralName) }
        : new()
        {
            CostPerHour = baseline.CostPerHour,
            Violations = { baseline.Violations.Select(violation => violation.ToData()) },
        };
}
