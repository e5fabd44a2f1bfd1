using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class PfCommand
{
    public static Command Create() => new("pf");
}
