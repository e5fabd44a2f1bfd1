using System.CommandLine;
using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Mqtt.Emulation;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Cli.Commands;

internal static class EmulateCommand
{
    private static readonly Argument<string> File = new("FILE") { Description = "The DSO's own file, or the scenario." };

    private static readonly Option<string> Dso =
        BrokerOptions.Text("--dso", "NAME", "The DSO's name in the scenario. [default: the name of its file]");

    private static readonly Option<string> Scenario =
        BrokerOptions.Text("--scenario", "NAME", "The scenario to follow. [default: any that has this DSO]");

    private static readonly Option<string> Url = new("--mqtt")
    {
        HelpName = "URL",
        Required = true,
        Description =
            $"The broker: mqtt://HOST[:PORT], mqtts://HOST[:PORT] or a run's embedded[:PORT]. {BrokerOptions.LoginHelp}",
    };

    private static readonly Option<bool> Wait =
        new("--mqtt-wait") { Description = "Wait for a broker that is not up yet, for as long as --mqtt-timeout." };

    private static readonly Option<bool> KeepRunning =
        new("--keep-running") { Description = "Follow further runs after the first has finished, until interrupted." };

    private static readonly Option<string> State = BrokerOptions.Text(
        "--state", "DIR",
        "Where an external DSO keeps its state while its run lasts. [default: flexsim in the user's data folder]");

    public static Command Create()
    {
        var command = new Command(
            "emulate", "Answer one DSO's unit setpoints over MQTT with measurements or, if it is external, play it.")
        {
            File, Dso, Scenario, KeepRunning, State, ScenarioOptions.Set, CommonOptions.CasePath, CommonOptions.Threads, Url,
            Wait,
        };
        foreach (var option in BrokerOptions.All)
        {
            command.Add(option);
        }

        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var json = parsed.GetValue(CommonOptions.Json);
        var broker = BrokerOptions.Broker(parsed, parsed.GetRequiredValue(Url));
        var feeder = FeederSource.Open(
            parsed.GetRequiredValue(File), parsed.GetValue(CommonOptions.CasePath)!, parsed.GetValue(Dso), parsed.Overrides());
        var settings = new EmulatorSettings(broker, feeder)
        {
            Prefix = BrokerOptions.PrefixOf(parsed),
            Scenario = parsed.GetValue(Scenario) ?? feeder.Scenario,
            Format = BrokerOptions.FormatOf(parsed),
            WaitForBroker = parsed.GetValue(Wait) || broker.Address.Embedded,
            KeepRunning = parsed.GetValue(KeepRunning),
            Note = BrokerOptions.Note,
            Answered = json ? (_, _) => { } : PrintPeriod,
            Threads = parsed.GetValue(CommonOptions.Threads),
        };
        var emulator = new Emulator(settings with { StateFolder = parsed.GetValue(State) ?? settings.StateFolder });
        await emulator.RunAsync(cancellation);

        var report = emulator.Report;
        if (json)
        {
            Output.Json(report);
        }
        else if (report.Periods > 0)
        {
            Console.Out.WriteLine(
                $"Answered {report.Periods} periods of run {report.Run}, {report.FailedPeriods} of them without a measurement. "
                + $"Largest deviation from the setpoint: {report.MaxDeviationMw:F6} MW, {report.MaxDeviationMvar:F6} Mvar."
                + (report.StoredMwh is { } mwh ? $" The stores hold {mwh:F4} MWh." : ""));
        }

        return report.Periods > 0 && report.FailedPeriods == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    private static void PrintPeriod(Stamp stamp, PccPoint? measured) => Console.Out.WriteLine(measured is { } x
        ? $"period {stamp.Period,4}  {x.P,10:0.0000} MW  {x.Q,10:0.0000} Mvar  {x.V:0.0000} pu"
        : $"period {stamp.Period,4}  no solution");
}
