using System.Collections.Concurrent;
using FlexSim.Models;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;
using MQTTnet;
using MQTTnet.Protocol;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>
/// Clears the setpoints that an earlier run left retained on the broker, also for DSOs that this run does not have.
/// </summary>
internal sealed class RetainedSweep(Topics topics)
{
    private static readonly string[] Leaves = [Topics.Setpoint, Topics.Units];
    private static readonly TimeSpan EchoLimit = TimeSpan.FromSeconds(3);

    private readonly ConcurrentQueue<string> found = new();
    private readonly Watermark echoes = new(0);
    private volatile RunStatus? before;

    /// <param name="settings">The broker.</param>
    /// <param name="starting">The new run's first status.</param>
    /// <param name="dsos">The new run's DSOs.</param>
    /// <param name="resuming">Whether what this same run left is still current. In a replay it is not.</param>
    /// <param name="cancellation">Stops the sweep.</param>
    public async Task RunAsync(
        LinkSettings settings, RunStatus starting, IReadOnlyList<string> dsos, bool resuming, CancellationToken cancellation)
    {
        var broker = settings.Broker!;
        using var session =
            await BrokerDialer.DialAsync(broker, new ClientRole(ClientRole.NewId()) { Receive = Receive }, cancellation);
        try
        {
            var visible = await LookAsync(session, starting, cancellation);
            if (before is { State: RunStatus.Running } other && other.Run != starting.Run)
            {
                settings.Note(
                    $"Run {other.Run} may still be publishing under {topics.Root}. Keep runs apart with --mqtt-prefix.");
            }

            if (!visible)
            {
                settings.Note(
                    $"The broker does not hand back our status. Its access list should let us read and write {topics.Root}/#.");
                await ClearAsync(session, dsos.SelectMany(dso => Leaves.Select(leaf => topics.Of(dso, leaf))), cancellation);
            }
            else if (!(resuming && before is { State: not RunStatus.Starting } && before.Run == starting.Run))
            {
                // A broker hands a subscriber only so many messages at once, so look again until nothing new turns up.
                for (HashSet<string> cleared = []; found.Where(cleared.Add).ToList() is [_, ..] stale;)
                {
                    await ClearAsync(session, stale, cancellation);
                    await LookAsync(session, starting, cancellation);
                }
            }

            await session.CloseAsync();
        }
        catch (Exception fault) when (BrokerSession.IsLoss(fault) && !cancellation.IsCancellationRequested)
        {
            throw new EnvironmentException(
                $"The MQTT broker at {broker.Address} closed the connection when we used {topics.Status}. "
                + "Check its access list, and that it takes retained messages at QoS 1.",
                fault);
        }
    }

    /// <summary>An empty retained message deletes the one before it.</summary>
    private static Task ClearAsync(BrokerSession session, IEnumerable<string> stale, CancellationToken cancellation) =>
        session.PublishAsync([.. stale.Select(topic => Payload.Message(topic, [], retain: true))], cancellation);

    /// <summary>MQTT does not say when the last retained message has come, but our own status comes back behind it.</summary>
    private async Task<bool> LookAsync(BrokerSession session, RunStatus starting, CancellationToken cancellation)
    {
        var echoed = echoes.Value + 1;
        var denied = await session.SubscribeAsync(
            [topics.Status, .. Leaves.Select(topics.OfEveryDso)], MqttQualityOfServiceLevel.AtMostOnce, cancellation);
        await session.PublishAsync([starting.ToMessage(topics)], cancellation);
        try
        {
            await echoes.ReachedAsync(echoed, cancellation).WaitAsync(EchoLimit, cancellation);
            return denied.Count == 0;
        }
        catch (TimeoutException)
        {
            return false;
        }
    }

    private void Receive(MqttApplicationMessage message)
    {
        if (message.Topic != topics.Status)
        {
            if (message.Retain)
            {
                found.Enqueue(message.Topic);
            }
        }
        else if (message.Retain)
        {
            before ??= RunStatus.TryRead(message.Payload);
        }
        else
        {
            echoes.Raise(echoes.Value + 1);
        }
    }
}
