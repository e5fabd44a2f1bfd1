using System.Diagnostics;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Operation;
using FlexSim.Support;

namespace FlexSim.Benchmarks;

/// <summary>The plain OPF on the PGLib cases, and the share of its time that IPOPT waits for our callbacks.</summary>
internal sealed class OpfBenchmark : IBenchmark
{
    public string Name => "opf";

    public Task<bool> RunAsync()
    {
        var cases = Directory.GetFiles(Repository.Shared("grids/pglib"), "*.m")
            .Select(path => (Name: Path.GetFileNameWithoutExtension(path).Replace("pglib_opf_", ""), CaseFile.Read(path).Grid))
            .OrderBy(item => item.Grid.Buses.Count).ThenBy(item => item.Name, StringComparer.Ordinal).ToList();
        OptimalPowerFlow.Solve(RandomGrids.Transmission(1, 30), default);

        var met = true;
        Console.WriteLine("| Case | Buses | Status | Cost per hour | Iterations | Seconds | In callbacks (aim: under 10 %) |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var (name, grid) in cases)
        {
            var clock = Stopwatch.StartNew();
            var result = OptimalPowerFlow.Solve(grid, default);
            var seconds = clock.Elapsed.TotalSeconds;
            var share = result.Effort.CallbackSeconds / seconds;
            met &= result.Failure is null && share < 0.1;
            Console.WriteLine(
                $"| {name} | {grid.Buses.Count} | {result.Status} | {result.Dispatch?.CostPerHour:F2} "
                + $"| {result.Effort.Iterations} | {seconds:F3} | {100 * share:F1} % |");
        }

        return Task.FromResult(met);
    }
}
