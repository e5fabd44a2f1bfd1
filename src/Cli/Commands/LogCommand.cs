using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class LogCommand
{
    public static Command Create() => new("log");
}
