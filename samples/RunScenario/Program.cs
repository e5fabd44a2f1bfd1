// Runs a scenario and reads its results: dotnet run --project samples/RunScenario -c Release -- SCENARIO [DIR]
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;

var scenario = Scenario.Load(args.ElementAtOrDefault(0) ?? "scenarios/demo.yaml", periods: 4);
var run = await Simulator.RunAsync(scenario, args.ElementAtOrDefault(1));

foreach (var period in RunResults.Open(run.Folder).ReadPeriods())
{
    Console.WriteLine($"{period.Time:HH:mm}  {period.Status}  cost {period.CoordinatedCost:F2}");
    foreach (var dso in period.Dsos)
    {
        Console.WriteLine($"  {dso.Name} exports {dso.Setpoint?.P:F3} MW at {dso.PricePerMwh:F2} a MWh");
    }
}

Console.WriteLine($"The gap to the centralized optimum is {run.Summary.GapPercent:F4} %.");
return run.Summary.FailedPeriods == 0 ? 0 : 1;
