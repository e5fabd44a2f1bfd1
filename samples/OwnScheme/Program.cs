// Runs a scenario with a scheme of your own: dotnet run --project samples/OwnScheme -c Release -- SCENARIO [DIR]
using FlexSim.Actors.Schemes;
using FlexSim.OwnScheme;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;

var scenario = Scenario.Load(args.ElementAtOrDefault(0) ?? "scenarios/demo.yaml", periods: 3);
var scheme = new Scheme("price-iteration", new PriceTaker(), new PriceSetter());
var run = await Simulator.RunAsync(scenario, args.ElementAtOrDefault(1), new RunOptions { Scheme = scheme });

// The folder has the log of every round, the tables and the report, as for a built-in scheme.
var summary = run.Summary;
Console.WriteLine($"{summary.FeasiblePeriods} of {summary.Periods} periods are feasible; the gap is {summary.GapPercent:F4} %.");
Console.WriteLine($"A period took {summary.MeanRounds:F1} rounds and {summary.MeanLinkSeconds} s of link time. See {run.Folder}");
return summary.FailedPeriods == 0 ? 0 : 1;
