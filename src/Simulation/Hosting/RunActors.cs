using Akka.Actor;
using FlexSim.Actors.Clock;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Wiring;
using FlexSim.Simulation.Hosting.Clustering;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Hosting;

/// <summary>
/// A run's actors, here and on its workers, under one claim. They start from what the database holds, and end together.
/// </summary>
internal sealed class RunActors : IAsyncDisposable
{
    /// <summary>How long an unanswered request waits before it is sent again.</summary>
    private static readonly TimeSpan Reminder = TimeSpan.FromSeconds(1);

    private readonly string runId;
    private readonly Dictionary<string, int> places;
    private readonly IActorRef switchboard;
    private volatile bool ended;

    public RunActors(RunJournal journal, RunInfo run, IReadOnlyList<string> dsos, RunOptions options)
    {
        (runId, places) = (run.RunId, dsos.Index().ToDictionary(dso => dso.Item, dso => dso.Index));
        var outsiders = run.HasOutsiders ? Outsiders(journal) : null;
        var snapshots = Snapshots.Prune(journal.Location, options.Notice);
        Host = new ActorHost(journal.Store, options, options.Cluster?.Node, snapshots) { Claim = journal.Claim!.Name };
        Cluster = options.Cluster is null ? null : new Coordinator(Host, run, options.Cluster);
        Meter = new ProgressMeter(
            new RunProgress(journal.Location.Folder, run.FirstPeriod, run.Periods, 0, dsos.Count), options.Progress, Cluster)
        {
            Outside = Host.Workplace.Outside,
        };
        var (workplace, region, observe) = (Host.Workplace, Cluster?.Region, (Action<object, IActorRef>)Meter.Observe);
        switchboard =
            Host.System.ActorOf(Props.Create(() => new Switchboard(run.RunId, workplace, region, observe, outsiders)), "run");
    }

    public ActorHost Host { get; }

    public Coordinator? Cluster { get; }

    public ProgressMeter Meter { get; }

    public async Task<ClockState> AskClockAsync(object request, CancellationToken cancellation)
    {
        while (true)
        {
            if (await TryAskAsync<ClockState>(new ToStream(Streams.Clock(runId), request), cancellation) is { } state)
            {
                return state;
            }

            Cluster?.RequireWorkers();
            Meter.Report();
        }
    }

    /// <summary>Stores measurements of closed periods. False if the actors have ended first.</summary>
    public async Task<bool> TryStoreAsync(IEnumerable<Measurement> measurements, CancellationToken cancellation)
    {
        await Task.WhenAll(measurements.Select(async measurement =>
        {
            var request = new ToDso
            {
                Stream = Streams.Dso(runId, measurement.Dso),
                Index = places[measurement.Dso],
                StoreMeasurement =
                    new() { Period = measurement.Period, Point = measurement.Point.ToData(), Units = { measurement.Units } },
            };
            while (!ended && await TryAskAsync<MeasurementStored>(request, cancellation) is null)
            {
                // Ask again.
            }
        }));
        return !ended;
    }

    public async ValueTask DisposeAsync()
    {
        ended = true;
        await (Cluster?.DismissAsync() ?? Task.CompletedTask);
        await Host.DisposeAsync();
    }

    private HashSet<string> Outsiders(RunJournal journal)
    {
        using var log = EventLog.Open(journal.Location);
        return [.. log.Outsiders.Select(name => Streams.Dso(runId, name))];
    }

    private async Task<T?> TryAskAsync<T>(object request, CancellationToken cancellation)
        where T : class
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return await switchboard.Ask<T>(request, Reminder, cancellation);
        }
        catch (Exception fault) when (fault is AskTimeoutException || (ended && !cancellation.IsCancellationRequested))
        {
            return null;
        }
    }
}
