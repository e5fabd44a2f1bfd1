using System.Globalization;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>Where a broker is. It holds no credentials, so it may be printed and stored.</summary>
/// <param name="Host">A name or an IP address.</param>
/// <param name="Port">The TCP port; 0 lets the embedded broker pick a free one.</param>
/// <param name="Tls">Whether the connection is encrypted.</param>
/// <param name="Embedded">Whether FlexSim starts the broker itself.</param>
internal sealed record BrokerAddress(string Host, int Port, bool Tls = false, bool Embedded = false)
{
    private const int PlainPort = 1883;
    private const int TlsPort = 8883;
    private const string EmbeddedWord = "embedded";

    /// <summary>Reads the value of --mqtt. No message repeats it, since it may hold a password.</summary>
    public static BrokerAddress Parse(string text)
    {
        text = text.Trim();
        if (text.Contains('@', StringComparison.Ordinal))
        {
            throw Wrong(
                "The address holds a user or a password, which other users of this machine could read.",
                $"Put them in {BrokerSettings.UserVariable} and {BrokerSettings.PasswordVariable} instead.");
        }

        var parts = text.Split(':', 2);
        if (parts[0].Equals(EmbeddedWord, StringComparison.OrdinalIgnoreCase))
        {
            ushort port = PlainPort;
            return parts.Length == 1 || ushort.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out port)
                ? new BrokerAddress("127.0.0.1", port, Embedded: true)
                : throw Wrong("The embedded broker's port is not a port number.", "Give 1 to 65535, or 0 for any free port.");
        }

        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("mqtt" or "mqtts")
            || url.IdnHost.Length == 0 || url.Port == 0)
        {
            throw Wrong("This is not a broker's address.", "Write mqtt://HOST[:PORT], mqtts://HOST[:PORT] or embedded[:PORT].");
        }

        if (url.PathAndQuery is not ("" or "/") || url.Fragment.Length > 0)
        {
            throw Wrong("The address goes on after its host and port.", "Leave that out; --mqtt-prefix sets the topics.");
        }

        var tls = url.Scheme == "mqtts";
        return new BrokerAddress(url.IdnHost, url.Port > 0 ? url.Port : tls ? TlsPort : PlainPort, tls);
    }

    public override string ToString() =>
        $"{(Tls ? "mqtts" : "mqtt")}://{(Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]" : Host)}:{Port}";

    private static InputException Wrong(string cause, string remedy) => new("--mqtt", 0, cause, remedy);
}
