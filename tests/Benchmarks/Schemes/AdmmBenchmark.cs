using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Schemes;

/// <summary>Whether ADMM converges, and in how many rounds. Only periods whose merged grid is feasible count.</summary>
internal sealed class AdmmBenchmark : IBenchmark
{
    private const int Seeds = 100;

    public string Name => "admm";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine("| Scenario | Feasible periods | Median rounds | Most rounds | Median gap, % | Largest gap, % |");
        Console.WriteLine("|---|---|---|---|---|---|");
        var met = true;
        foreach (var name in new[] { "ts30", "ts57", "ts162", "day" })
        {
            met &= await FeasibleShareAsync(name, Repository.Shared($"study/{name}.yaml")) == 1;
        }

        met &= await FeasibleShareAsync("demo", Repository.File("scenarios/demo.yaml")) == 1;
        using var temp = new TempFolder();
        return await FeasibleShareAsync($"{Seeds} random", RandomScenarios.Write(temp.Path, Enumerable.Range(1, Seeds))) >= 0.95
            && met;
    }

    private static async Task<double> FeasibleShareAsync(string label, params string[] scenarios)
    {
        List<PeriodResult> periods = [];
        foreach (var path in scenarios)
        {
            using var temp = new TempFolder();
            var run = await Simulator.RunAsync(Contender.Admm.On(Scenario.Load(path)), temp["run"]);
            periods.AddRange(RunResults.Open(run.Folder).ReadPeriods().Where(period => period.CentralizedCost is not null));
        }

        var feasible = periods.Where(period => period.Status == "ok").ToList();
        var rounds = feasible.Select(period => period.Rounds).Order().ToList();
        var gaps = feasible.Select(period => period.GapPercent).Order().ToList();
        Console.WriteLine(
            $"| {label} | {feasible.Count} of {periods.Count} | {rounds.ElementAtOrDefault(rounds.Count / 2)} "
            + $"| {rounds.LastOrDefault()} | {gaps.ElementAtOrDefault(gaps.Count / 2):0.0e0} | {gaps.LastOrDefault():0.0e0} |");
        return (double)feasible.Count / periods.Count;
    }
}
