using System.CommandLine;
using System.Globalization;
using FlexSim.Models.Input;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;
using MQTTnet.Formatter;

namespace FlexSim.Cli;

/// <summary>The options that say how to reach an MQTT broker and talk to it, for a run and for an emulator alike.</summary>
internal static class BrokerOptions
{
    private const double MaxSeconds = 30 * 86400;

    private static readonly Option<string> Prefix =
        Text("--mqtt-prefix", "TOPIC", "The first levels of every topic. [default: flexsim]");

    private static readonly Option<string> Format =
        Text("--mqtt-format", "json|villas", "FlexSim's own payloads, or VILLASnode's JSON.")
            .AcceptOnlyFromAmong("json", "villas");

    private static readonly Option<string> Version =
        Text("--mqtt-version", "5|3.1.1", "The protocol version. [default: 5, else 3.1.1]")
            .AcceptOnlyFromAmong("5", "5.0", "3.1.1");

    private static readonly Option<string> Timeout =
        Text("--mqtt-timeout", "SECONDS", "How long to try a broker that went away again. [default: 120]");

    private static readonly Option<string> Ca =
        Text("--mqtt-ca", "FILE", "The authority that signed the broker's certificate. [default: the system's]");

    private static readonly Option<string> Certificate = Text("--mqtt-cert", "FILE", "A client certificate, PEM or PKCS#12.");

    private static readonly Option<string> Key =
        Text("--mqtt-key", "FILE", $"Its private key, PEM. A password for it goes in {BrokerSettings.KeyPasswordVariable}.");

    private static readonly Option<bool> Insecure =
        new("--mqtt-insecure") { Description = "Do not check the broker's certificate." };

    public static string LoginHelp => $"A login goes in {BrokerSettings.UserVariable} and {BrokerSettings.PasswordVariable}.";

    public static IReadOnlyList<Option> All { get; } = [Prefix, Format, Version, Timeout, Ca, Certificate, Key, Insecure];

    public static BrokerSettings Broker(ParseResult parsed, string url)
    {
        var address = BrokerAddress.Parse(url);
        if (!address.Tls)
        {
            Refuse(
                parsed, [Ca, Certificate, Key, Insecure], "The connection is not encrypted.", "Give --mqtt an mqtts:// address.");
        }

        var broker = new BrokerSettings(address)
        {
            Login = BrokerSettings.LoginFromEnvironment(),
            Version = parsed.GetValue(Version) switch
            {
                null => null,
                "3.1.1" => MqttProtocolVersion.V311,
                _ => MqttProtocolVersion.V500,
            },
            Tls = BrokerTls.Load(
                parsed.GetValue(Ca),
                parsed.GetValue(Certificate),
                parsed.GetValue(Key),
                Environment.GetEnvironmentVariable(BrokerSettings.KeyPasswordVariable),
                parsed.GetValue(Insecure)),
        };
        return Seconds(parsed, Timeout) is { } patience ? broker with { Patience = patience } : broker;
    }

    public static string PrefixOf(ParseResult parsed) => Topics.CheckPrefix(parsed.GetValue(Prefix) ?? Topics.DefaultPrefix);

    public static IPayloadFormat? FormatOf(ParseResult parsed) =>
        parsed.GetValue(Format) switch { null => null, "villas" => VillasFormat.Instance, _ => JsonFormat.Instance };

    public static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static TimeSpan? Seconds(ParseResult parsed, Option<string> option) =>
        Positive(parsed, option, MaxSeconds) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>Stricter than the parser's own numbers, which take NaN, and 0,5 for 5.</summary>
    public static double? Positive(ParseResult parsed, Option<string> option, double most) => parsed.GetValue(option) switch
    {
        null => null,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && value > 0 && value <= most => value,
        var text => throw new InputException(
            option.Name, 0, $"'{text}' is not a number above 0 and up to {most:0}.", "Write it like 30 or 0.5, without a unit."),
    };

    /// <summary>Refuses options that would have no effect.</summary>
    public static void Refuse(ParseResult parsed, IEnumerable<Option> options, string cause, string remedy)
    {
        if (options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new InputException(given.Name, 0, cause, remedy);
        }
    }

    public static void Note(string remark) => Console.Error.WriteLine($"mqtt: {remark}");
}
