using System.CommandLine;
using System.Text.Json;
using FlexSim.Simulation.Mqtt;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Results;
using static FlexSim.Cli.BrokerOptions;

namespace FlexSim.Cli;

/// <summary>The options with which run, resume and replay drive emulators.</summary>
internal static class MqttOptions
{
    private const double MaxSpeed = 1e12;

    private static readonly Option<string> Url = Text(
        "--mqtt", "URL", $"Publish the setpoints to mqtt://HOST[:PORT], mqtts://HOST[:PORT] or embedded[:PORT]. {LoginHelp}");

    private static readonly Option<bool> Wait =
        new("--mqtt-wait") { Description = "Publish nothing until the embedded broker has a subscriber." };

    private static readonly Option<string> Speed = Text("--speed", "X", "Go at X times real time, and report late periods.");

    private static readonly Option<bool> InLockstep =
        new("--lockstep") { Description = "Hold each period until the emulators have acknowledged it." };

    private static readonly Option<string> LockstepTimeout =
        Text("--lockstep-timeout", "SECONDS", "How long an emulator may take over a period. [default: 30]");

    private static readonly Option<string[]> LockstepDsos =
        new("--lockstep-dso") { HelpName = "NAME", Description = "A DSO that has an emulator. May be repeated. [default: all]" };

    private static readonly Option<bool> Feedback = new("--feedback")
    {
        Description = "With --lockstep: start each period from the outputs and stored energy that were measured.",
    };

    private static readonly Option<string> ExternalTimeout =
        Text("--external-timeout", "SECONDS", "How long an external DSO may take over an offer or a delivery. [default: 60]");

    /// <summary>Adds them with those by which the outside changes a run, which a replay cannot have.</summary>
    public static void AddToLive(Command command)
    {
        AddTo(command);
        command.Add(Feedback);
        command.Add(ExternalTimeout);
    }

    public static void AddTo(Command command)
    {
        foreach (var option in (Option[])[Url, Wait, .. All, Speed, InLockstep, LockstepTimeout, LockstepDsos])
        {
            command.Add(option);
        }
    }

    /// <summary>Reaches the broker. Null if the command line asks for neither a broker nor a speed.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="cancellation">Stops the attempt.</param>
    public static async Task<MqttLink?> OpenAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var broker = parsed.GetValue(Url) is { } url ? Broker(parsed, url) : null;
        if (broker is null)
        {
            Refuse(
                parsed, [Wait, .. All, InLockstep, ExternalTimeout], "There is no broker.", "Add --mqtt URL or --mqtt embedded.");
        }
        else if (!broker.Address.Embedded)
        {
            Refuse(
                parsed, [Wait], "Only the embedded broker can tell of its subscribers.", "Use --lockstep to wait for emulators.");
        }

        if (!parsed.GetValue(InLockstep))
        {
            Refuse(parsed, [LockstepTimeout, LockstepDsos, Feedback], "The run is not in lockstep.", "Add --lockstep.");
        }

        if (FormatOf(parsed) is VillasFormat)
        {
            Refuse(
                parsed, [Feedback], "A VILLAS sample has no room for what is measured at the units.", "Use --mqtt-format json.");
        }

        var settings = new LinkSettings
        {
            Broker = broker,
            Prefix = PrefixOf(parsed),
            Format = FormatOf(parsed) ?? JsonFormat.Instance,
            WaitForSubscriber = parsed.GetValue(Wait),
            Speed = Positive(parsed, Speed, MaxSpeed),
            Lockstep = parsed.GetValue(InLockstep)
                ? new Lockstep(Seconds(parsed, LockstepTimeout) ?? TimeSpan.FromSeconds(30), parsed.GetValue(LockstepDsos) ?? [])
                {
                    Feedback = parsed.GetValue(Feedback),
                }
                : null,
            ExternalTimeout = Seconds(parsed, ExternalTimeout) ?? new LinkSettings().ExternalTimeout,
            Note = Note,
        };
        return settings is { Broker: null, Speed: null } ? null : await MqttLink.OpenAsync(settings, cancellation);
    }

    /// <summary>Prints a run's summary, with what was published beside it: in JSON as the object <c>mqtt</c>.</summary>
    public static void Print(ParseResult parsed, RunSummary summary, string folder, MqttLink? link)
    {
        if (!parsed.GetValue(CommonOptions.Json))
        {
            SummaryPrinter.Print(summary, folder);
            link?.Report?.Lines().ToList().ForEach(Console.Out.WriteLine);
        }
        else if (link?.Report is { } report)
        {
            var fields = JsonSerializer.Deserialize<OrderedDictionary<string, object>>(summary.ToJson())!;
            fields["mqtt"] = report;
            Output.Json(fields);
        }
        else
        {
            Console.Out.Write(summary.ToJson());
        }
    }
}
