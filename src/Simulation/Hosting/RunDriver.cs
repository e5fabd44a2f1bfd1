using System.Diagnostics;
using Akka.Actor;
using FlexSim.Actors.Clock;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Wiring;
using FlexSim.Simulation.Hosting.Clustering;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Hosting;

/// <summary>Takes a run from wherever its log stands to its end. A new run and a resumed one are the same to it.</summary>
internal sealed class RunDriver : IAsyncDisposable
{
    /// <summary>How long an unanswered request waits before it is sent again.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Stopwatch elapsed = Stopwatch.StartNew();
    private readonly RunJournal journal;
    private readonly RunInfo run;
    private readonly IReadOnlyList<string> dsos;
    private readonly RunOptions options;
    private readonly ActorHost host;
    private readonly Coordinator? cluster;
    private readonly ProgressMeter meter;
    private readonly IActorRef switchboard;

    public RunDriver(RunJournal journal, RunInfo run, IReadOnlyList<string> dsos, RunOptions options)
    {
        (this.journal, this.run, this.dsos, this.options) = (journal, run, dsos, options);
        host = new ActorHost(
            journal.Store, options.Threads, options.JournalWait, options.PlugIns, options.Notice, options.Cluster?.Node);
        cluster = options.Cluster is null ? null : new Coordinator(host, run, options.Cluster);
        meter = new ProgressMeter(
            new RunProgress(journal.Location.Folder, run.FirstPeriod, run.Periods, 0, dsos.Count), options.Progress, cluster);
        var (workplace, region, observe) = (host.Workplace, cluster?.Region, (Action<object, IActorRef>)meter.Observe);
        switchboard = host.System.ActorOf(Props.Create(() => new Switchboard(run.RunId, workplace, region, observe)), "run");
    }

    public Task RunAsync(bool resumed, CancellationToken cancellation) =>
        host.WatchAsync(stop => DriveAsync(resumed, stop), cancellation);

    public async ValueTask DisposeAsync()
    {
        await (cluster?.DismissAsync() ?? Task.CompletedTask);
        await host.DisposeAsync();
    }

    private async Task DriveAsync(bool resumed, CancellationToken cancellation)
    {
        var hook = options.Hook;
        var clock = await AskClockAsync(new ReadClock(), cancellation);
        meter.Open(clock.Period);
        await (cluster?.GatherAsync(meter.Report, cancellation) ?? Task.CompletedTask);
        if (hook is not null)
        {
            var context = new RunHookContext(journal.Location.Folder, run, dsos, resumed, clock.Period, RecordAsync)
            {
                Journal = options.Journal,
                JournalWait = options.JournalWait,
            };
            await hook.StartAsync(context, cancellation);
        }

        double Seconds() => clock.Seconds + elapsed.Elapsed.TotalSeconds;
        for (var period = clock.Period; period < run.Periods; period++)
        {
            await (hook?.BeforePeriodAsync(period, cancellation) ?? Task.CompletedTask);
            await AskClockAsync(new RunPeriod(period, Seconds), cancellation);
            hook?.PeriodDone(period);
            meter.Open(period + 1);
        }

        await (hook?.FinishAsync(cancellation) ?? Task.CompletedTask);
        await AskClockAsync(new RunPeriod(run.Periods, Seconds), cancellation);
        cluster?.Finished = true;
    }

    private async Task<ClockState> AskClockAsync(object request, CancellationToken cancellation)
    {
        while (true)
        {
            if (await TryAskAsync<ClockState>(new ToStream(Streams.Clock(run.RunId), request), cancellation) is { } state)
            {
                return state;
            }

            if (host.Workplace.Health.TakeOutage())
            {
                await journal.ReconnectAsync(options.JournalWait, cancellation);
            }

            cluster?.RequireWorkers();
            meter.Report();
        }
    }

    private Task RecordAsync(IReadOnlyList<Measurement> measurements, CancellationToken cancellation)
    {
        var places = dsos.Index().ToDictionary(dso => dso.Item, dso => dso.Index);
        return host.WatchAsync(
            stop => Task.WhenAll(measurements.Select(measurement => StoreAsync(measurement, stop))), cancellation);

        async Task StoreAsync(Measurement measurement, CancellationToken stop)
        {
            var request = new ToDso
            {
                Stream = Streams.Dso(run.RunId, measurement.Dso),
                Index = places[measurement.Dso],
                StoreMeasurement = new StoreMeasurement { Period = measurement.Period, Point = measurement.Point.ToData() },
            };
            while (await TryAskAsync<MeasurementStored>(request, stop) is null)
            {
                ObjectDisposedException.ThrowIf(host.System.WhenTerminated.IsCompleted, this);
            }
        }
    }

    private async Task<T?> TryAskAsync<T>(object request, CancellationToken cancellation)
        where T : class
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return await switchboard.Ask<T>(request, Patience, cancellation);
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }
}
