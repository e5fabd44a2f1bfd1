using System.CommandLine;
using FlexSim.Simulation.Verification;
using static FlexSim.Simulation.Formats.Spelling;

namespace FlexSim.Cli.Commands;

internal static class VerifyCommand
{
    public static Command Create()
    {
        var recompute = new Option<bool>("--recompute")
        {
            Description = "Also solve every step again and report the first difference. --from and --to limit this part.",
        };
        var command =
            new Command("verify", "Check that a run's log is whole and unaltered, and that every setpoint lies in its offer.")
        {
            LogOptions.Folder, recompute, LogOptions.From, LogOptions.To, LogOptions.Journal, CommonOptions.Threads,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var (folder, journal) = (parsed.GetRequiredValue(LogOptions.Folder), parsed.GetValue(LogOptions.Journal));
            var verdict = Output.WithStatus(show => new Verifier(folder, journal)
            {
                Recompute = parsed.GetValue(recompute),
                Periods = (parsed.GetValue(LogOptions.From), parsed.GetValue(LogOptions.To)),
                Threads = parsed.GetValue(CommonOptions.Threads),
                Progress = (done, all) => show($"Solved again: {done} of {all}"),
            }.Run(cancellation));
            verdict.Problems.ForEach(Console.Error.WriteLine);
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(verdict);
            }
            else
            {
                Print(verdict);
            }

            return Task.FromResult(verdict.Problems.Count == 0 ? ExitCode.Done : ExitCode.Failed);
        });
        return command;
    }

    private static void Print(Verdict verdict)
    {
        Console.WriteLine(verdict.Problems.Count > 0 ? "The log failed its check." : $"""
            The log is sound.
            Events              {verdict.Events}, in {Count(verdict.Streams, "checksum chain")}
            Periods             {verdict.Periods}, of which {verdict.FailedPeriods} with a recorded failure
            Setpoints           {verdict.Setpoints}, each one that its DSO allowed
            """);
        if (verdict.RecomputedPeriods is { } same)
        {
            Console.WriteLine($"Solved again        {Count(same, "period")} with no difference");
        }

        verdict.Notes.ForEach(Console.WriteLine);
    }
}
