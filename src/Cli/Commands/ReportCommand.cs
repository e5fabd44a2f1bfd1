using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create() => new("report");
}
