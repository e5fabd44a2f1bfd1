using System.CommandLine;
using FlexSim.Simulation.Inspection;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Cli.Commands;

internal static class LogCommand
{
    public static Command Create()
    {
        var period =
            new Option<int?>("--period") { Description = "Only this period.", HelpName = "PERIOD" }.Within(0, int.MaxValue);
        var operators = new Option<string[]>("--operator")
        {
            Description = "Only events from or to this operator: tso or a DSO's name. May be repeated.",
            HelpName = "NAME",
        };
        var types = new Option<string[]>("--type")
        {
            Description = "Only events of this type: offer, setpoint, signal, or a private one such as dispatched. "
                + "May be repeated.",
            HelpName = "TYPE",
        };
        var all = new Option<bool>("--all") { Description = "Include the private events of every stream, with grids and units." };
        var brief = new Option<bool>("--brief") { Description = "Leave out what the events hold." };
        var command = new Command("log", "Print a run's messages as JSON Lines. Works while the run goes on.")
        {
            LogOptions.Folder, period, LogOptions.From, LogOptions.To, operators, types, all, brief, LogOptions.Journal,
        };
        command.Validators.Add(result =>
        {
            if (result.GetResult(period) is not null
                && (result.GetResult(LogOptions.From) ?? result.GetResult(LogOptions.To)) is not null)
            {
                result.AddError("Give either --period, or --from and --to.");
            }
        });
        command.SetAction((parsed, cancellation) =>
        {
            using var log = LogOptions.Open(parsed);
            var only = parsed.GetValue(period);
            var lines = new LogLines(log)
            {
                Periods =
                    PeriodSelection.Of(log, only ?? parsed.GetValue(LogOptions.From), only ?? parsed.GetValue(LogOptions.To)),
                Operators = parsed.GetValue(operators) ?? [],
                Types = parsed.GetValue(types) ?? [],
                Private = parsed.GetValue(all),
                Brief = parsed.GetValue(brief),
            };
            using var output = new BufferedStream(Console.OpenStandardOutput(), 1 << 16);
            lines.Write(output, asArray: parsed.GetValue(CommonOptions.Json), cancellation);
            return Task.FromResult(ExitCode.Done);
        });
        return command;
    }
}
