using System.CommandLine;
using FlexSim.Simulation.Sharing;
using static FlexSim.Simulation.Formats.Spelling;

namespace FlexSim.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        var owner =
            new Option<string>("--as") { Description = "The operator: tso or a DSO's name.", HelpName = "NAME", Required = true };
        var output = LogOptions.Out("A new folder for the export. Default: DIR-NAME, beside the run's folder.");
        var command = new Command("export", "Write a log, with its tables, that holds only what one operator may know.")
        {
            LogOptions.Folder, owner, output, LogOptions.Journal,
        };
        command.SetAction((parsed, cancellation) =>
        {
            using var log = LogOptions.Open(parsed);
            var name = parsed.GetRequiredValue(owner);
            var folder = parsed.GetValue(output) ?? OperatorLog.DefaultFolder(log, name);
            var summary = OperatorLog.Export(log, name, folder, cancellation);
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(
                    new { Status = "ok", Folder = folder, summary.Run, summary.ExportedAs, summary.Finished, summary.Periods });
            }
            else
            {
                var periods = Count(summary.Periods, "period");
                Console.WriteLine(
                    $"Wrote {folder}: {periods} with the inputs, results and messages of {summary.ExportedAs} alone.");
            }

            return Task.FromResult(ExitCode.Done);
        });
        return command;
    }
}
