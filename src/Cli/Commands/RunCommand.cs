using System.CommandLine;
using FlexSim.Models.Input;
using FlexSim.Simulation;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Cli.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("SCENARIO") { Description = "The scenario's YAML file." };
        var folder = new Option<string?>("--out")
        {
            Description = "The run's folder. [default: a new one under runs/]",
            HelpName = "DIR",
        };
        var periods = new Option<int?>("--periods")
        {
            Description = "Run this many periods in place of the scenario's number.",
            HelpName = "N",
        }.Within(1, Timeline.MaxPeriods);
        var from = new Option<string?>("--from")
        {
            Description = "Branch from the recorded run in this folder. Needs --at.",
            HelpName = "DIR",
        };
        var at = new Option<int?>("--at")
        {
            Description = "With --from: the first period to run, from the state recorded there.",
            HelpName = "PERIOD",
        }.Within(0, Timeline.MaxPeriods);
        var command = new Command(
            "run", "Run a scenario: offers, clearing, dispatch and the centralized benchmark, period by period.")
        {
            file, folder, periods, ScenarioOptions.Set, CommonOptions.CasePath, from, at,
        };
        Array.ForEach(HostOptions.ForRun, command.Add);
        MqttOptions.AddToLive(command);
        command.SetAction((parsed, cancellation) =>
        {
            if (parsed.GetValue(from) is null != parsed.GetValue(at) is null)
            {
                throw new InputException(
                    "--from", 0, "A branch needs a recorded run and a period.", "Give both --from DIR and --at PERIOD.");
            }

            var scenario = parsed.LoadScenario(parsed.GetRequiredValue(file), parsed.GetValue(periods));
            Task<RunResult> Run(RunOptions options) => parsed.GetValue(from) is { } recorded
                ? Simulator.BranchAsync(
                    scenario, recorded, parsed.GetValue(at)!.Value, parsed.GetValue(folder), options, cancellation)
                : Simulator.RunAsync(scenario, parsed.GetValue(folder), options, cancellation);
            return HostAsync(parsed, scenario, Run, cancellation);
        });
        return command;
    }

    /// <summary>What <c>run</c> and <c>resume</c> share: options in, progress meanwhile, the summary out.</summary>
    public static async Task<int> HostAsync(
        ParseResult parsed, Scenario? scenario, Func<RunOptions, Task<RunResult>> run, CancellationToken cancellation)
    {
        var display = new RunDisplay();
        var options = HostOptions.Read(parsed, display.Notice) with
        {
            Progress = display,
            Cluster = HostOptions.ReadCluster(parsed, display.Notice),
        };
        await using var link = await MqttOptions.OpenAsync(parsed, cancellation);
        if (scenario is not null)
        {
            link?.Check([.. scenario.Dsos.Select(dso => dso.Name)]);
        }

        var (folder, summary) = await display.ShowAsync(() => run(options with { Hook = link }));
        MqttOptions.Print(parsed, summary, folder, link);
        return summary.AllSolved ? ExitCode.Done : ExitCode.Failed;
    }
}
