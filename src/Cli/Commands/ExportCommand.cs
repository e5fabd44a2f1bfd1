using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create() => new("export");
}
