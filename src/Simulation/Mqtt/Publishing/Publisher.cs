using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>What only a live run has: a place for the offset, and a log that takes measurements.</summary>
/// <param name="Offset">Null without a broker.</param>
/// <param name="Resumed">Whether an earlier process has run it.</param>
/// <param name="Published">The periods that an earlier process may have published, the end excluded.</param>
/// <param name="RecordAsync">Stores measurements as events.</param>
internal sealed record LiveRun(
    StoredOffset? Offset,
    bool Resumed,
    Range Published,
    Func<IReadOnlyList<Measurement>, CancellationToken, Task> RecordAsync)
{
    /// <summary>The run and what asks its external DSOs; null if it has none.</summary>
    public (RunInfo Run, OutsideDesk Desk)? Outside { get; init; }
}

/// <summary>
/// Follows a log period by period. The log is the outbox: nothing waits in memory, and the offset moves only after the
/// broker, and in lockstep the emulators, have confirmed a period.
/// </summary>
internal sealed class Publisher(LinkSettings settings, EmbeddedBroker? embedded, IOrderLog log, Range periods, LiveRun? live)
    : IAsyncDisposable
{
    private readonly Pacer? pacer = settings.Speed is { } speed
        ? new Pacer(log.Time.Step.TotalSeconds, speed, settings.Note)
        : null;
    private readonly SemaphoreSlim recording = new(1);
    private readonly Lock pacing = new();
    private Conversation? talk;
    private long setpoints;
    private (int Period, Task Due)? paced;

    /// <summary>The log holds the periods before this one.</summary>
    public Watermark Logged { get; } = new(0);

    /// <summary>The periods before this one have gone out.</summary>
    public Watermark Sent { get; } = new(periods.Start.Value);

    /// <summary>
    /// How many periods a live run may compute ahead of those sent: none in lockstep or with external DSOs, enough at a set
    /// speed that a slow solve makes no period late, and otherwise any number.
    /// </summary>
    public int Lead => settings.Lockstep is not null || live?.Outside is not null ? 0
        : pacer is null ? int.MaxValue : (int)Math.Min(1000, 2 + 5 / pacer.IntervalSeconds);

    public LinkReport Report => new(
        settings.Broker?.Address.ToString(),
        Sent.Value - periods.Start.Value,
        setpoints,
        talk?.Reconnects ?? 0,
        talk?.Replies.Measurements ?? 0,
        talk?.Replies.Duplicates ?? 0,
        talk?.Replies.Dropped ?? new Dropped(0, 0, 0),
        pacer?.Report);

    public static void CheckDsos(Lockstep? lockstep, IReadOnlyList<string> dsos)
    {
        if (lockstep?.Dsos.Except(dsos).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                "--lockstep-dso", 0, $"The run has no DSO '{unknown}'.", $"Its DSOs are {string.Join(", ", dsos.Take(20))}.");
        }
    }

    public async Task StartAsync(CancellationToken cancellation)
    {
        CheckDsos(settings.Lockstep, log.Dsos);
        if (settings.Broker is null)
        {
            return;
        }

        var clientId = live is null ? ClientRole.NewId() : ClientRole.IdOf(log.RunId);
        embedded?.OwnClientId = clientId;
        var outside = live?.Outside is var (run, desk)
            ? (desk, new OutsideRun(run, log, period => DueAsync(period, cancellation), cancellation))
            : ((OutsideDesk, OutsideRun)?)null;
        talk = await Conversation.OpenAsync(
            settings, log, clientId, live?.Resumed ?? false, live?.Published ?? periods.Start..periods.Start, outside,
            cancellation);
        await talk.AnnounceAsync(RunStatus.Running, cancellation);
    }

    /// <summary>Sends every period as soon as it is logged and due.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<Task> own = talk is null
            ? [SendAllAsync(stop.Token)]
            : [SendAllAsync(stop.Token), KeepRecordingAsync(talk, stop.Token)];
        try
        {
            // Only the sending ever ends well.
            await await Task.WhenAny(talk is null ? own : [.. own, talk.Kept]);
        }
        catch (Exception fault)
        {
            Sent.Fail(fault);
            throw;
        }
        finally
        {
            await stop.CancelAsync();
            await Task.WhenAll(own).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (talk is not null)
        {
            await talk.DisposeAsync();
        }

        recording.Dispose();
    }

    private async Task SendAllAsync(CancellationToken cancellation)
    {
        await Task.Yield();
        if (settings.WaitForSubscriber && embedded is not null && Sent.Value < periods.End.Value)
        {
            settings.Note($"Waiting for a first subscriber at {embedded.Address}.");
            await embedded.FirstSubscriberAsync(cancellation);
        }

        for (var period = periods.Start.Value; period < periods.End.Value; period++)
        {
            await Logged.ReachedAsync(period + 1, cancellation);
            await SendAsync(period, cancellation);
            Sent.Raise(period + 1);
        }

        if (talk is not null)
        {
            await talk.LingerAsync(cancellation);
            await RecordAsync(talk, cancellation);
            await talk.AnnounceAsync(RunStatus.Finished, cancellation);
            await (embedded?.DrainAsync(cancellation) ?? Task.CompletedTask);
            await RecordAsync(talk, cancellation);
        }
    }

    private async Task SendAsync(int period, CancellationToken cancellation)
    {
        var batch = talk is null ? null : await talk.PrepareAsync(period, cancellation);
        await (pacer?.DueAsync(period, cancellation) ?? Task.CompletedTask);
        if (talk is null || batch is null)
        {
            pacer?.Sent(period);
            return;
        }

        await talk.SendAsync(batch, cancellation);
        pacer?.Sent(period);
        setpoints += batch.Setpoints.Count + batch.SentAhead;
        if (settings.Lockstep is { } lockstep)
        {
            await talk.AwaitAnswersAsync(batch, lockstep, cancellation);
            await RecordAsync(talk, cancellation);
        }

        live?.Offset?.Write(period + 1);
    }

    /// <summary>
    /// The external DSOs of a period share one wait. The period before has gone out, so nobody else uses the pacer.
    /// </summary>
    private Task DueAsync(int period, CancellationToken cancellation)
    {
        lock (pacing)
        {
            if (pacer is not null && paced?.Period != period)
            {
                paced = (period, Task.Run(() => pacer.DueAsync(period, cancellation), cancellation));
            }

            return paced?.Due ?? Task.CompletedTask;
        }
    }

    private async Task KeepRecordingAsync(Conversation from, CancellationToken cancellation)
    {
        while (true)
        {
            var seen = from.Replies.News.Value;
            await RecordAsync(from, cancellation);
            await from.Replies.News.ReachedAsync(seen + 1, cancellation);
        }
    }

    /// <summary>
    /// Returns when every measurement received so far is stored. A replay never changes its log, so it stores none.
    /// </summary>
    private async Task RecordAsync(Conversation from, CancellationToken cancellation)
    {
        await recording.WaitAsync(cancellation);
        try
        {
            if (from.Replies.TakeUnrecorded() is [_, ..] measurements && live is not null)
            {
                await live.RecordAsync(measurements, cancellation);
            }
        }
        finally
        {
            recording.Release();
        }
    }
}
