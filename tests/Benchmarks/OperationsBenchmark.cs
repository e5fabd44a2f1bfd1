using System.Diagnostics;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using FlexSim.Models.Sampling;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;

namespace FlexSim.Benchmarks;

/// <summary>What a period's whole-system steps cost per DSO as generated scenarios grow, at noon and on one thread.</summary>
internal sealed class OperationsBenchmark : IBenchmark
{
    private const int Noon = 12;

    public string Name => "operations";

    public Task<bool> RunAsync()
    {
        Measure(3);
        var (met, rayMs) = (true, RayMs());
        Console.WriteLine($"Milliseconds per DSO. One IPOPT ray solve of ds33 takes {rayMs:F1} ms.");
        Console.WriteLine("Aims: 100 DSOs cost at most 4 such solves each, and 1,000 fit in 4 GB.\n");
        Console.WriteLine("| DSOs | Clearing | Audit | Centralized | Baseline | All, in ray solves | Peak memory, MB |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var dsos in (int[])[10, 100, 1000])
        {
            var (times, solved) = Measure(dsos);
            using var process = Process.GetCurrentProcess();
            met &= solved && process.PeakWorkingSet64 < 4L << 30 && (dsos != 100 || times.Sum() <= 4 * rayMs);
            Console.WriteLine(
                $"| {dsos}{(solved ? "" : " (failed)")} | {string.Join(" | ", times.Select(ms => $"{ms:F1}"))} "
                + $"| {times.Sum() / rayMs:F1} | {process.PeakWorkingSet64 >> 20} |");
        }

        return Task.FromResult(met);
    }

    private static double RayMs()
    {
        const int Rays = 60;
        var solver = new IpoptRegionSolver(DsoFile.Load(Repository.Shared("study/ds33.yaml"), []).Feeder, default);
        PccPoint min = Corner(-1), max = Corner(1);
        var (random, clock) = (new Random(1), Stopwatch.StartNew());
        for (var ray = 0; ray < Rays; ray++)
        {
            solver.Ray(0.5 * (min + max), (max - min) * new PccPoint(
                random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5));
        }

        return clock.Elapsed.TotalMilliseconds / Rays;

        PccPoint Corner(int sign) =>
            Enumerable.Range(0, 3).Aggregate(
                default(PccPoint), (corner, axis) => corner.With(axis, solver.Extreme(PccPoint.Axis(axis, sign))!.Point[axis]));
    }

    private static (List<double> Times, bool Solved) Measure(int dsos)
    {
        using var folder = new TempFolder();
        StarterScenario.Write(folder["grid"], dsos, 24, planning: false);
        var scenario = Scenario.Load(folder["grid/scenario.yaml"]);
        var grid = scenario.Tso.GridAt(Noon);
        PlacedFeeder[] feeders =
            [.. scenario.Dsos.Select(dso => new PlacedFeeder(
                dso.Name, dso.PccBus, dso.Plan.FeederAt(Noon, dso.Plan.InitialStates, scenario.Time.StepHours)))];
        var offers = feeders.AsParallel().AsOrdered()
            .Select(placed => new PlacedOffer(placed.Dso, placed.PccBus,
                OfferMaker.Make(placed.Feeder, new OfferSettings(), 1, 1, default).Offer!)).ToArray();

        List<double> times = [];
        var cleared = Timed(() => Clearing.Solve(grid, offers, default));
        if (cleared.Transmission is not { } tso)
        {
            return (times, false);
        }

        var outputs = feeders.Zip(
            cleared.Setpoints, (placed, setpoint) => Dispatch.Solve(placed.Feeder, setpoint.Point, default).Outputs);
        var point = new OperatingPoint(tso.Outputs, tso.State.VoltagePu, tso.State.AngleDeg, [.. outputs]);
        Failure?[] failures =
        [
            Timed(() => Audit.Check(grid, feeders, point)).Failure,
            Timed(() => Centralized.Solve(grid, feeders, point, default)).Failure,
            Timed(() => Baseline.Solve(grid, feeders, [.. scenario.Dsos.Zip(feeders, (dso, placed) =>
                dso.Plan.UncoordinatedOutputs(placed.Feeder))], default)).Failure,
        ];
        return (times, failures.All(failure => failure is null));

        T Timed<T>(Func<T> work)
        {
            var clock = Stopwatch.StartNew();
            var result = work();
            times.Add(clock.Elapsed.TotalMilliseconds / dsos);
            return result;
        }
    }
}
