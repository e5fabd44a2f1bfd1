using System.CommandLine;
using FlexSim.Simulation;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Variants;

namespace FlexSim.Cli.Commands;

internal static class SweepCommand
{
    private const string GoOn = "What is done is stored; the same command goes on with the rest.";

    public static Command Create()
    {
        var file = new Argument<string>("SCENARIO") { Description = "The scenario's YAML file." };
        var vary = new Option<string[]>("--vary")
        {
            Description = "A key as for --set, with the values to try. Repeat it to run every combination.",
            HelpName = "PATH=A,B,C",
            Required = true,
        };
        var output = LogOptions.Out("The sweep's folder. Runs that it holds are kept or resumed. [default: runs/FILE-sweep]");
        var periods = new Option<int?>("--periods")
        {
            Description = "Run this many periods in place of the scenario's number.",
            HelpName = "N",
        }.Within(1, Timeline.MaxPeriods);
        var command = new Command(
            "sweep", "Run a scenario for every combination of some values, and set the results side by side.")
        {
            file, vary, output, periods, ScenarioOptions.Set, CommonOptions.CasePath,
        };
        Array.ForEach(HostOptions.ForSweep, command.Add);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (path, count) = (parsed.GetRequiredValue(file), parsed.GetValue(periods));
            var varied =
                ScenarioOptions.Beside(count, [.. parsed.GetRequiredValue(vary).Select(x => Override.Parse(vary.Name, x))]);
            var plan = Output.WithStatus(show =>
            {
                show("Checking the variants");
                return new SweepPlan(
                    path, parsed.GetRequiredValue(CommonOptions.CasePath), count, parsed.Overrides(count), varied, cancellation);
            });
            Output.Warn(plan.Warnings);
            var folder = parsed.GetValue(output) ?? Path.Combine("runs", $"{Path.GetFileNameWithoutExtension(path)}-sweep");
            var table = await RunAsync(parsed, plan, folder, cancellation);
            return VariantPrinter.Print(table, folder, parsed.GetValue(CommonOptions.Json));
        });
        return command;
    }

    private static async Task<VariantTable> RunAsync(
        ParseResult parsed, SweepPlan plan, string folder, CancellationToken cancellation)
    {
        var display = new RunDisplay();
        var sweep = new Sweep(
            plan, folder, HostOptions.Read(parsed, display.Notice),
            (done, share) => display.Report($"{done} of {plan.Variants.Count} variants", share));
        try
        {
            return await display.ShowAsync(() =>
            {
                MemoryGuard.Prepare(GoOn);
                return sweep.RunAsync(cancellation);
            });
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            Console.Error.WriteLine(GoOn);
            throw;
        }
    }
}
