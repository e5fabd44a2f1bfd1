using System.CommandLine;

namespace FlexSim.Cli.Commands;

/// <summary>The program's own command, with all others below it.</summary>
internal static class FlexSimCommand
{
    public static Command Create() => new(
        "flexsim", "Event-sourced co-simulation of TSO-DSO coordination in one round of offers and setpoints.")
    {
        new System.CommandLine.Help.HelpOption(),
        new VersionOption(),
        CommonOptions.Json,
        RunCommand.Create(),
        CheckCommand.Create(),
        NewCommand.Create(),
        PfCommand.Create(),
        OpfCommand.Create(),
        RegionCommand.Create(),
        StudyCommand.Create(),
        SweepCommand.Create(),
        CompareCommand.Create(),
        ResumeCommand.Create(),
        ReplayCommand.Create(),
        LogCommand.Create(),
        VerifyCommand.Create(),
        ExportCommand.Create(),
        ReportCommand.Create(),
        EmulateCommand.Create(),
        WorkerCommand.Create(),
        DoctorCommand.Create(),
    };
}
