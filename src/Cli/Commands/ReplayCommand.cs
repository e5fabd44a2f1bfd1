using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class ReplayCommand
{
    public static Command Create() => new("replay");
}
