using System.Diagnostics;
using System.Text;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.PowerFlow;
using FlexSim.Support;

namespace FlexSim.Benchmarks;

/// <summary>Reading and solving a meshed grid of feeders at three sizes. The time per bus should hardly grow.</summary>
internal sealed class PowerFlowBenchmark : IBenchmark
{
    private const int FeederBuses = 100;

    public string Name => "pf";

    public Task<bool> RunAsync()
    {
        using var folder = new TempFolder();
        var (met, before) = (true, double.NaN);
        Console.WriteLine(
            "| Buses | Reading (s) | Power flow (s) | Iterations | Against a tenth of the buses (aim: at most 15) |\n|---|---|---|---|---|");
        foreach (var buses in new[] { 1_000, 10_000, 100_000 })
        {
            var path = folder.Write("case.m", Case(buses));
            var (reading, grid) = Fastest(() => CaseFile.Read(path).Grid);
            var (solving, flow) = Fastest(() => NewtonPowerFlow.Solve(grid));
            var ratio = solving / before;
            met &= flow.Converged && !(ratio > 15);
            before = solving;
            Console.WriteLine(
                $"| {buses} | {reading:F3} | {solving:F3} | {flow.Iterations} | {(double.IsNaN(ratio) ? "" : $"{ratio:F1}")} |");
        }

        return Task.FromResult(met);
    }

    private static (double Seconds, T Result) Fastest<T>(Func<T> work) => Enumerable.Range(0, 3).Select(_ =>
    {
        var clock = Stopwatch.StartNew();
        var result = work();
        return (clock.Elapsed.TotalSeconds, result);
    }).MinBy(run => run.TotalSeconds);

    /// <summary>Each feeder has five loops, and its head holds the voltage in a square lattice of heads.</summary>
    private static string Case(int buses)
    {
        var (random, side) = (new Random(1), (int)Math.Sqrt(buses / FeederBuses));
        StringBuilder bus = new(), gen = new(), branch = new();
        for (var n = 0; n < buses; n++)
        {
            var (place, head) = (n % FeederBuses, n / FeederBuses * FeederBuses);
            bus.AppendJoin(' ', n, n == 0 ? 3 : place == 0 ? 2 : 1, "0.05 0.01 0 0 1 1 0 20 1 1.1 0.9\n");
            gen.Append(place == 0 ? $"{n} 5 0 99 -99 1.02 100 1 99 0\n" : "");
            int[] neighbours = place == 0 ? [n - FeederBuses, n - side * FeederBuses]
                : place % 20 == 19 ? [n - 1, head + random.Next(place - 1)]
                : [head + random.Next(place / 2, place)];
            foreach (var other in neighbours.Where(other => other >= 0))
            {
                branch.AppendJoin(' ', other, n, place == 0
                    ? "0.001 0.01" : n % 7 == 0 ? "1e-6 1e-6" : "0.05 0.05", "0 0 0 0 0 0 1 0 0\n");
            }
        }

        return $"mpc.baseMVA = 100;\nmpc.bus = [\n{bus}];\nmpc.gen = [\n{gen}];\nmpc.branch = [\n{branch}];\n";
    }
}
