using FlexSim.Actors.Runtime;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Publishing;

namespace FlexSim.Simulation.Mqtt;

/// <summary>Ties a live run or a replay to a broker and to the wall clock.</summary>
internal sealed class MqttLink : IRunHook, IAsyncDisposable
{
    private readonly LinkSettings settings;
    private readonly EmbeddedBroker? embedded;
    private readonly CancellationTokenSource closing = new();
    private readonly OutsideDesk? desk;
    private LiveOrders? opened;
    private Publisher? publisher;
    private Task publishing = Task.CompletedTask;

    private MqttLink(LinkSettings settings, EmbeddedBroker? embedded) =>
        (this.settings, this.embedded, desk) = (settings, embedded, settings.Broker is null ? null : new OutsideDesk(settings));

    public IOutside? Outside => desk;

    /// <summary>Null until a run or a replay has started.</summary>
    public LinkReport? Report => publisher?.Report;

    /// <summary>Starts the embedded broker, or makes sure that another lets us in, before anything is written.</summary>
    /// <exception cref="Models.EnvironmentException">The broker is unreachable or refuses us.</exception>
    public static async Task<MqttLink> OpenAsync(LinkSettings settings, CancellationToken cancellation)
    {
        if (settings.Broker is not { } broker)
        {
            return new MqttLink(settings, null);
        }

        if (broker.Address.Embedded)
        {
            var embedded = await EmbeddedBroker.StartAsync(broker.Address, broker.Login);
            settings.Note($"The embedded broker listens at {embedded.Address}.");
            return new MqttLink(settings with { Broker = broker with { Address = embedded.Address } }, embedded);
        }

        var trial = await BrokerDialer.DialAsync(broker, new ClientRole(ClientRole.NewId()), cancellation);
        var version = trial.Version;
        await trial.CloseAsync();
        return new MqttLink(settings with { Broker = broker with { Version = version } }, null);
    }

    /// <summary>Refuses options that name a DSO which the run does not have.</summary>
    public void Check(IEnumerable<string> dsos) => Publisher.CheckDsos(settings.Lockstep, [.. dsos]);

    /// <summary>Publishes recorded periods, or with null all of them. It writes nothing.</summary>
    public async Task ReplayAsync(EventLog log, PeriodRange? periods, CancellationToken cancellation)
    {
        var orders = new LoggedOrders(log);
        var first = periods?.First ?? log.Run.FirstPeriod;
        var end = Math.Max(first, Math.Min(orders.End(), periods?.Last + 1 ?? int.MaxValue));
        publisher = new Publisher(settings, embedded, orders, first..end, live: null);
        publisher.Logged.Raise(end);
        await publisher.StartAsync(cancellation);
        await publisher.RunAsync(cancellation);
    }

    public Task StartAsync(RunHookContext context, CancellationToken cancellation) =>
        StartAsync(opened = new LiveOrders(context.Folder, context.Journal, context.JournalWait), context, cancellation);

    /// <summary>
    /// Follows a live log from the stored offset. Pacing alone has nothing to make up for, and goes on where the run is.
    /// </summary>
    public async Task StartAsync(IOrderLog log, RunHookContext context, CancellationToken cancellation)
    {
        var (first, end) = (context.Run.FirstPeriod, context.Run.Periods);
        var offset = settings.Broker is { Address: var address }
            ? new StoredOffset(context.Folder, log.RunId, $"{(address.Embedded ? "embedded" : address)}/{settings.Prefix}")
            : null;
        offset?.Claim();
        var next = Math.Clamp(offset is null ? context.NextPeriod : offset.Read() ?? first, first, context.NextPeriod);
        if (next == end && opened is { Finished: true })
        {
            // Announcing a run with nothing left to send would only disturb whichever run uses the topics now.
            settings.Note("Every period has gone out already.");
            opened.Dispose();
            return;
        }

        if (context.Resumed && offset is not null && next < end)
        {
            settings.Note($"Publishing from period {next}.");
        }

        // The period at the offset may have gone out without being confirmed.
        var published = first..Math.Min(next + 1, context.NextPeriod);
        var live = new LiveRun(offset, context.Resumed, published, context.RecordAsync)
        {
            Outside = context.Run.HasOutsiders && desk is not null ? (context.Run, desk) : null,
        };
        publisher = new Publisher(settings, embedded, log, next..end, live);
        publisher.Logged.Raise(context.NextPeriod);
        await publisher.StartAsync(cancellation);
        publishing = FollowAsync(publisher, cancellation);
    }

    public async Task BeforePeriodAsync(int period, CancellationToken cancellation)
    {
        if (publishing.IsFaulted)
        {
            await publishing;
        }

        await publisher!.Sent.ReachedAsync(period - publisher.Lead, cancellation);
    }

    public void PeriodDone(int period) => publisher!.Logged.Raise(period + 1);

    public Task FinishAsync(CancellationToken cancellation) => publishing.WaitAsync(cancellation);

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await publishing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await (publisher?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (embedded?.DisposeAsync() ?? ValueTask.CompletedTask);
        opened?.Dispose();
        closing.Dispose();
    }

    /// <summary>
    /// Lets go of the log as soon as it is done or the run stops: SQLite cannot tidy a file that is still being read.
    /// </summary>
    private async Task FollowAsync(Publisher live, CancellationToken runStopped)
    {
        using var log = opened;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(runStopped, closing.Token);
        await live.RunAsync(stop.Token);
    }
}
