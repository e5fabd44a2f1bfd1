using System.CommandLine;
using FlexSim.Simulation.Inspection;

namespace FlexSim.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder of a run, an export or a study." };
        var command = new Command("report", "Rebuild report.html, one offline page, from a run's log or a study's tables.")
        {
            folder, LogOptions.Journal,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var path = FolderReport.Write(parsed.GetRequiredValue(folder), parsed.GetValue(LogOptions.Journal), cancellation);
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(new { Report = Path.GetFullPath(path), Bytes = new FileInfo(path).Length });
            }
            else
            {
                Console.WriteLine($"Wrote {path}");
            }

            return Task.FromResult(ExitCode.Done);
        });
        return command;
    }
}
