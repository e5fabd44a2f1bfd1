using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Studies;
using FlexSim.Support;

namespace FlexSim.Benchmarks;

/// <summary>
/// The clearing against the centralized solve on the paper's three systems, as <c>flexsim study</c> times them.
/// </summary>
internal sealed class ClearingBenchmark : IBenchmark
{
    private const int Draws = 40;

    public string Name => "clearing";

    public Task<bool> RunAsync()
    {
        var met = true;
        Console.WriteLine(
            "| System | Feasible draws | Clearing, ms | Iterations | Centralized, ms | Iterations | Ratio (≤ 0.4) |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var name in (string[])["ts30", "ts57", "ts162"])
        {
            using var folder = new TempFolder();
            var study = Study.Run(Scenario.Load(Repository.Shared($"study/{name}.yaml")), new StudyOptions(Draws, Vary.Tso, 1),
                folder.Path, default);
            var ratio = study.ClearingSeconds / study.CentralizedSeconds;
            met &= ratio <= 0.4 && study.ComparedDraws == Draws;
            Console.WriteLine(
                $"| {name} | {study.FeasibleDraws} of {Draws} | {1e3 * study.ClearingSeconds:F0} "
                + $"| {study.Rows.Average(row => row.ClearingIterations):F0} "
                + $"| {1e3 * study.CentralizedSeconds:F0} "
                + $"| {study.Rows.Average(row => row.CentralizedIterations):F0} | {ratio:F2} |");
        }

        return Task.FromResult(met);
    }
}
