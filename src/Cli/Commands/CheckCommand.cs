using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create() => new("check");
}
