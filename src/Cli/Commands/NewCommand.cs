using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class NewCommand
{
    public static Command Create() => new("new");
}
