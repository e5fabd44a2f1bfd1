using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class ResumeCommand
{
    public static Command Create() => new("resume");
}
