using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class WorkerCommand
{
    public static Command Create() => new("worker");
}
