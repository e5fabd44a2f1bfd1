using System.CommandLine;
using FlexSim.Models.Input;
using FlexSim.Simulation.Inspection;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Sharing;

namespace FlexSim.Cli.Commands;

internal static class ReplayCommand
{
    private static readonly Option<string?> Out = LogOptions.Out(
        "Where the tables go. Default: the run's folder; for a range or --tso, a new folder inside it.");

    private static readonly Option<string?> Tso = new("--tso")
    {
        Description =
            "What if: clear the recorded offers against the TSO of this scenario or TSO file. Needs IPOPT, but no DSO data.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var command = new Command("replay", "Rebuild a run's tables from its log, with no solver and no input files.")
        {
            LogOptions.Folder, Out, LogOptions.From, LogOptions.To, Tso, ScenarioOptions.Set, CommonOptions.CasePath,
            LogOptions.Journal, CommonOptions.Threads,
        };
        MqttOptions.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            using var log = LogOptions.Open(parsed);
            var range = PeriodSelection.Of(log, parsed.GetValue(LogOptions.From), parsed.GetValue(LogOptions.To));
            var whatIf = OpenWhatIf(parsed, log);
            Output.Warn(whatIf?.Warnings ?? []);
            await using var link = await MqttOptions.OpenAsync(parsed, cancellation);
            var folder = parsed.GetValue(Out) ?? whatIf?.DefaultFolder ?? Replay.DefaultFolder(log, range);
            var summary = whatIf?.Write(folder, range, cancellation) ?? Replay.Write(log, folder, range, cancellation);
            if (link is not null)
            {
                using var cleared = whatIf is null ? null : EventLog.Open(folder);
                await link.ReplayAsync(cleared ?? log, range, cancellation);
            }

            MqttOptions.Print(parsed, summary, folder, link);
            return summary.AllSolved ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static WhatIf? OpenWhatIf(ParseResult parsed, EventLog log) => (parsed.GetValue(Tso), parsed.Overrides()) switch
    {
        ({ } file, var changes) => new WhatIf(log, file, parsed.GetRequiredValue(CommonOptions.CasePath), changes),
        (null, [var change, ..]) => throw new InputException(
            change.Origin, 0, "A replay reads no file whose keys could be set.", "Add --tso FILE, or use 'flexsim run'."),
        _ => null,
    };
}
