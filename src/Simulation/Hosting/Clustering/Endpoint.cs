using System.Globalization;
using System.Net;
using System.Net.Sockets;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <summary>Reads addresses as users write them.</summary>
internal static class Endpoint
{
    /// <summary>
    /// HOST:PORT, [IPV6]:PORT, :PORT or PORT for loopback, and HOST alone for port 0, which means any free one.
    /// </summary>
    public static IPEndPoint Parse(string option, string text)
    {
        var colon = text.LastIndexOf(':');
        var (host, port) = text.All(char.IsAsciiDigit) ? ("", text)
            : colon < 0 || text.EndsWith(']') ? (text, "0")
            : (text[..colon], text[(colon + 1)..]);
        return ushort.TryParse(port, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            && (host.StartsWith('[') || !host.Contains(':', StringComparison.Ordinal))
            ? new IPEndPoint(Resolve(option, host), number)
            : throw new InputException(
                option, 0, $"'{text}' is not HOST:PORT.", "Write it as 127.0.0.1:4053, with a port up to 65535.");
    }

    public static IPAddress Resolve(string option, string host)
    {
        if (host.Length == 0 || host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            return IPAddress.Loopback;
        }

        try
        {
            return IPAddress.TryParse(host, out var address)
                ? address
                : Dns.GetHostAddresses(host).OrderBy(found => found.AddressFamily != AddressFamily.InterNetwork).First();
        }
        catch (Exception fault) when (fault is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(option, 0, $"The host '{host}' is unknown.", "Check its spelling, or give its IP address.");
        }
    }
}
