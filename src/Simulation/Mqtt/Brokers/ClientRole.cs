using System.Security.Cryptography;
using System.Text;
using MQTTnet;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>Who a client is to its broker, the same on every connection.</summary>
/// <param name="Id">At most 23 letters and digits, which every broker must accept.</param>
internal sealed record ClientRole(string Id)
{
    /// <summary>Whether the broker keeps the subscriptions, and queues messages, while the client is away.</summary>
    public bool KeepsSession { get; init; }

    /// <summary>The largest packet that a broker of MQTT 5 may send. It keeps larger ones to itself.</summary>
    public uint MaxPacketBytes { get; init; } = 1 << 20;

    public IReadOnlyList<string> Filters { get; init; } = [];

    /// <summary>Takes each message, one at a time. The payload is valid only during the call.</summary>
    public Action<MqttApplicationMessage> Receive { get; init; } = _ => { };

    /// <summary>What the broker publishes if the client vanishes.</summary>
    public MqttApplicationMessage? Will { get; init; }

    /// <summary>What to publish first after a reconnect, since a restarted broker may have forgotten it.</summary>
    public Func<IReadOnlyList<MqttApplicationMessage>> Restore { get; init; } = () => [];

    public static string NewId() => IdOf(Guid.NewGuid().ToString());

    public static string IdOf(string key) =>
        "flexsim" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)), 0, 8);
}
