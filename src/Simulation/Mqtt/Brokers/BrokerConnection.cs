using System.Diagnostics;
using FlexSim.Models;
using MQTTnet;
using MQTTnet.Protocol;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>
/// A connection that outlives the broker's restarts: it reconnects with back-off and sends again what was not confirmed.
/// </summary>
internal sealed class BrokerConnection : IAsyncDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    private readonly BrokerSettings broker;
    private readonly ClientRole role;
    private readonly Action<string> note;
    private readonly CancellationTokenSource closing = new();

    /// <summary>How many sessions have been ready so far.</summary>
    private readonly Watermark sessions = new(1);
    private volatile BrokerSession session;

    private BrokerConnection(BrokerSettings broker, ClientRole role, BrokerSession first, Action<string> note)
    {
        (this.broker, this.role, session, this.note) = (broker with { Version = first.Version }, role, first, note);
        Kept = Task.Run(KeepAsync);
    }

    /// <summary>Runs until the connection is closed, or fails when the broker has stayed away for too long.</summary>
    public Task Kept { get; }

    public int Reconnects => sessions.Value - 1;

    public bool IsUp => !session.Lost.IsCompleted;

    /// <exception cref="EnvironmentException">The broker is unreachable or refuses us.</exception>
    public static async Task<BrokerConnection> OpenAsync(
        BrokerSettings broker, ClientRole role, Action<string> note, CancellationToken cancellation) =>
        new(broker, role, await EnterAsync(broker, role, () => [], note, cancellation), note);

    /// <summary>Tries something again, ever more slowly, until the broker's time is up.</summary>
    public static async Task<T> RetryAsync<T>(BrokerSettings broker, Func<Task<T>> attempt, CancellationToken cancellation)
    {
        var away = Stopwatch.StartNew();
        for (var pause = FirstPause; ; pause = pause * 2 < LongestPause ? pause * 2 : LongestPause)
        {
            try
            {
                return await attempt();
            }
            catch (EnvironmentException fault) when (away.Elapsed >= broker.Patience)
            {
                throw new EnvironmentException(
                    $"{fault.Message} Gave up after {broker.Patience.TotalSeconds} s (--mqtt-timeout).", fault);
            }
            catch (EnvironmentException)
            {
                var left = broker.Patience - away.Elapsed;
                await Task.Delay(left < TimeSpan.Zero ? TimeSpan.Zero : left < pause ? left : pause, cancellation);
            }
        }
    }

    /// <summary>Returns once the broker has confirmed every message. After a break it sends them all again.</summary>
    /// <exception cref="EnvironmentException">The broker rejected one, or stayed away for too long.</exception>
    public async Task PublishAsync(IReadOnlyList<MqttApplicationMessage> messages, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        for (var tries = 1; ; tries++)
        {
            var (count, current) = (sessions.Value, session);
            try
            {
                await current.PublishAsync(messages, cancellation);
                return;
            }
            catch (Exception fault) when (BrokerSession.IsLoss(fault))
            {
                cancellation.ThrowIfCancellationRequested();
                current.Dispose();
                if (tries > 3 && waiting.Elapsed > broker.Patience)
                {
                    throw new EnvironmentException(
                        $"The MQTT broker at {broker.Address} keeps closing the connection. Check its access list and its limits.",
                        fault);
                }

                await sessions.ReachedAsync(count + 1, cancellation);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await Kept.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await session.CloseAsync();
        closing.Dispose();
    }

    /// <summary>Closes for good, and ends the session.</summary>
    public async Task LeaveAsync()
    {
        await closing.CancelAsync();
        await Kept.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await session.CloseAsync();
        try
        {
            await BrokerDialer.EndSessionAsync(broker, role.Id, CancellationToken.None);
        }
        catch (EnvironmentException)
        {
            // An embedded broker ends with its run, and takes the session with it.
        }
    }

    private static async Task<BrokerSession> EnterAsync(
        BrokerSettings broker,
        ClientRole role,
        Func<IReadOnlyList<MqttApplicationMessage>> first,
        Action<string> note,
        CancellationToken cancellation)
    {
        var session = await BrokerDialer.DialAsync(broker, role, cancellation);
        try
        {
            foreach (var denied in await session.SubscribeAsync(
                role.Filters, MqttQualityOfServiceLevel.AtLeastOnce, cancellation))
            {
                note($"The broker denies the subscription to {denied}. Check its access list.");
            }

            await session.PublishAsync(first(), cancellation);
            return session;
        }
        catch (Exception fault)
        {
            session.Dispose();
            cancellation.ThrowIfCancellationRequested();
            if (BrokerSession.IsLoss(fault))
            {
                throw new EnvironmentException($"The MQTT broker at {broker.Address} closed the connection. See its log.", fault);
            }

            throw;
        }
    }

    private async Task KeepAsync()
    {
        try
        {
            while (true)
            {
                await session.Lost.WaitAsync(closing.Token);
                session.Dispose();
                await Task.Delay(FirstPause, closing.Token);
                note($"Lost the broker at {broker.Address}; trying again for {broker.Patience.TotalSeconds} s.");
                session =
                    await RetryAsync(broker, () => EnterAsync(broker, role, role.Restore, note, closing.Token), closing.Token);
                sessions.Raise(sessions.Value + 1);
                note("The broker is back.");
            }
        }
        catch (Exception fault)
        {
            sessions.Fail(fault);
            throw;
        }
    }
}
