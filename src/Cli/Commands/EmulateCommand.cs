using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class EmulateCommand
{
    public static Command Create() => new("emulate");
}
