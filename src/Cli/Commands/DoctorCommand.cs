using System.CommandLine;

namespace FlexSim.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create() => new("doctor");
}
