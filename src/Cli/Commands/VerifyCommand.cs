using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class VerifyCommand
{
    public static Command Create() => new("verify");
}
