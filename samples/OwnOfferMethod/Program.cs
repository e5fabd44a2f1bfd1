// Runs a scenario with an offer method of your own: dotnet run --project samples/OwnOfferMethod -c Release -- SCENARIO [DIR]
using FlexSim.OwnOfferMethod;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;

var scenario = Scenario.Load(args.ElementAtOrDefault(0) ?? "scenarios/demo.yaml", periods: 4);
var run = await Simulator.RunAsync(scenario, args.ElementAtOrDefault(1), new RunOptions { OfferMethod = new CautiousBox() });

// FlexSim dispatches and audits every setpoint, so it tells whether the method's offers hold, and what its caution costs.
Console.WriteLine(
    $"{run.Summary.FeasiblePeriods} of {run.Summary.Periods} periods are feasible; the gap is {run.Summary.GapPercent:F2} %.");
return run.Summary.FailedPeriods == 0 ? 0 : 1;
