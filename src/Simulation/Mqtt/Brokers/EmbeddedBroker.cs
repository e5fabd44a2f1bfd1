using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using FlexSim.Models;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>A broker inside this process, on loopback only, for a lab that has installed none.</summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    private const int MaxQueuedPerClient = 1_000_000;

    /// <summary>How long a subscriber may take no message before the broker stops without it.</summary>
    private static readonly TimeSpan StallLimit = TimeSpan.FromSeconds(5);

    private readonly MqttServer server;
    private readonly TaskCompletionSource subscribed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>By client, the messages that were sent to it and that it has not confirmed.</summary>
    private readonly ConcurrentDictionary<string, int> unconfirmed = new();

    private EmbeddedBroker(BrokerAddress address, BrokerLogin? login)
    {
        var listener = new LoopbackListener(address.Port);
        Address = address with { Port = listener.Port };
        var options = new MqttServerOptionsBuilder()
            .WithPersistentSessions()
            .WithMaxPendingMessagesPerClient(MaxQueuedPerClient)
            .Build();
        server = new MqttServerFactory().CreateMqttServer(options, [listener]);
        server.ValidatingConnectionAsync += client => Do(() =>
            client.ReasonCode = Admits(login, client)
                ? MqttConnectReasonCode.Success
                : MqttConnectReasonCode.BadUserNameOrPassword);
        server.ClientSubscribedTopicAsync += client => Do(() => _ = client.ClientId != OwnClientId && subscribed.TrySetResult());
        server.InterceptingOutboundPacketAsync += sent => Count(
            sent.ClientId,
            sent.Packet is MqttPublishPacket { QualityOfServiceLevel: > MqttQualityOfServiceLevel.AtMostOnce } ? 1 : 0);
        server.InterceptingOutboundPacketAsync += sent =>
            Do(() => (sent.Packet as MqttConnAckPacket)?.MaximumPacketSize = BoundedChannel.MaxPacketBytes);
        server.InterceptingInboundPacketAsync += got =>
            Count(got.ClientId, got.Packet is MqttPubAckPacket or MqttPubCompPacket ? -1 : 0);
        server.ClientDisconnectedAsync += client => Do(() => unconfirmed.TryRemove(client.ClientId, out _));
    }

    public BrokerAddress Address { get; }

    /// <summary>The publisher's own client, which does not count as a subscriber.</summary>
    public string? OwnClientId { get; set; }

    /// <summary>Starts a broker that asks every client for the login, if one is given.</summary>
    public static async Task<EmbeddedBroker> StartAsync(BrokerAddress address, BrokerLogin? login)
    {
        try
        {
            var broker = new EmbeddedBroker(address, login);
            await broker.server.StartAsync();
            return broker;
        }
        catch (SocketException fault)
        {
            throw new EnvironmentException(
                $"The embedded MQTT broker cannot listen on port {address.Port} ({fault.Message}). Choose another with "
                + $"--mqtt embedded:PORT, or use the broker that is there with --mqtt {address}.",
                fault);
        }
    }

    public async Task FirstSubscriberAsync(CancellationToken cancellation)
    {
        await subscribed.Task.WaitAsync(cancellation);

        // A client often subscribes to its topics one by one.
        await Task.Delay(TimeSpan.FromMilliseconds(250), cancellation);
    }

    /// <summary>Waits until the subscribers have taken everything, since it all goes when the broker stops.</summary>
    public async Task DrainAsync(CancellationToken cancellation)
    {
        var still = Stopwatch.StartNew();
        for (long before = -1; still.Elapsed < StallLimit;)
        {
            var clients = await server.GetClientsAsync();
            var left =
                clients.Sum(client => client.Session.PendingApplicationMessagesCount + unconfirmed.GetValueOrDefault(client.Id));
            if (left != before)
            {
                before = left;
                still.Restart();
            }
            else if (left <= 0)
            {
                return;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(25), cancellation);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await server.StopAsync();
        server.Dispose();
    }

    private static bool Admits(BrokerLogin? login, ValidatingConnectionEventArgs client) => login is null
        || (client.UserName == login.User
            && CryptographicOperations.FixedTimeEquals(client.RawPassword ?? [], Encoding.UTF8.GetBytes(login.Password)));

    private static Task Do(Action action)
    {
        action();
        return Task.CompletedTask;
    }

    private Task Count(string client, int change)
    {
        if (change != 0)
        {
            unconfirmed.AddOrUpdate(client, change, (_, count) => count + change);
        }

        return Task.CompletedTask;
    }
}
