using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class StudyCommand
{
    public static Command Create() => new("study");
}
