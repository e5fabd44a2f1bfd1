using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class RunCommand
{
    public static Command Create() => new("run");
}
