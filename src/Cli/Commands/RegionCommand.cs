using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class RegionCommand
{
    public static Command Create() => new("region");
}
