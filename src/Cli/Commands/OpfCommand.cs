using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class OpfCommand
{
    public static Command Create() => new("opf");
}
