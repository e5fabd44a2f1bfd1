using System.CommandLine;
using FlexSim.Simulation;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;

namespace FlexSim.Cli.Commands;

internal static class NewCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder to write to. No file in it is overwritten." };
        var dsos = new Option<int>("--dsos") { Description = "How many DSOs.", HelpName = "N", DefaultValueFactory = _ => 3 }
            .Within(1, ScenarioReader.MaxDsos);
        var periods = new Option<int>("--periods")
        {
            Description = "How many quarter-hours. Fewer than 96 lie around noon.",
            HelpName = "N",
            DefaultValueFactory = _ => 96,
        }.Within(1, Timeline.MaxPeriods);
        var seed = new Option<long>("--seed")
        {
            Description = "Another seed gives other grids and weather.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };
        var command = new Command("new", "Write a made-up, feasible scenario to start from.")
        {
            folder, dsos, periods, seed, CommonOptions.Threads,
        };
        command.SetAction(parsed =>
        {
            var made = (Dsos: parsed.GetValue(dsos), Periods: parsed.GetValue(periods), Seed: parsed.GetValue(seed));
            var files = StarterScenario.Write(parsed.GetRequiredValue(folder), made.Dsos, made.Periods, made.Seed);
            var scenario = Path.Combine(parsed.GetRequiredValue(folder), StarterScenario.EntryFile);
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(new { Status = "ok", Scenario = scenario, made.Dsos, made.Periods, made.Seed, Files = files });
            }
            else
            {
                Console.WriteLine(
                    $"Wrote {scenario} and {files.Count - 1} more files (DSOs: {made.Dsos}, periods: {made.Periods}).");
                Console.WriteLine($"Run it with: flexsim run {(scenario.Contains(' ') ? $"\"{scenario}\"" : scenario)}");
            }

            return ExitCode.Done;
        });
        return command;
    }
}
