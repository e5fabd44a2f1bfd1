using System.Diagnostics;
using FlexSim.Models;
using FlexSim.Simulation.Mqtt.Brokers;
using MQTTnet;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>
/// What the broker queued for a run while it was stopped. Nothing marks a message as queued, so the backlog is read on a
/// connection of its own, and then the session is ended: whatever a later connection brings was sent after the resume.
/// </summary>
internal static class Backlog
{
    /// <summary>The queue counts as empty after this silence and a round trip. Measurements that are slower are lost.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromMilliseconds(100);

    /// <summary>An emulator that never pauses must not hold up the run.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(5);

    public static async Task TakeAsync(
        BrokerSettings broker, string clientId, Action<MqttApplicationMessage> receive, CancellationToken cancellation)
    {
        var count = 0;
        var role = new ClientRole(clientId) { KeepsSession = true, Receive = Receive };
        using (var session = await BrokerDialer.DialAsync(broker, role, cancellation))
        {
            try
            {
                var (reading, before) = (Stopwatch.StartNew(), -1);
                while (Volatile.Read(ref count) is var now && now != before && reading.Elapsed < Longest)
                {
                    before = now;
                    await session.PingAsync(cancellation);
                    await Task.Delay(Silence, cancellation);
                }
            }
            catch (Exception fault) when (BrokerSession.IsLoss(fault) && !cancellation.IsCancellationRequested)
            {
                throw new EnvironmentException($"The MQTT broker at {broker.Address} closed the connection. See its log.", fault);
            }

            await session.CloseAsync();
        }

        await BrokerDialer.EndSessionAsync(broker, clientId, cancellation);

        void Receive(MqttApplicationMessage message)
        {
            receive(message);
            Interlocked.Increment(ref count);
        }
    }
}
