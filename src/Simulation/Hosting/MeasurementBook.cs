using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Hosting;

/// <summary>
/// Takes measurements to whichever actors are running, and remembers them: unlike all other events, one that the database has
/// lost cannot be solved again.
/// </summary>
internal sealed class MeasurementBook
{
    private readonly List<Measurement> stored = [];
    private readonly Lock gate = new();
    private TaskCompletionSource<RunActors> ready = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public async Task RecordAsync(IReadOnlyList<Measurement> measurements, CancellationToken cancellation)
    {
        while (true)
        {
            var current = Volatile.Read(ref ready);
            var taken = await (await current.Task.WaitAsync(cancellation)).TryStoreAsync(measurements, cancellation);
            lock (gate)
            {
                if (taken && current == ready)
                {
                    stored.AddRange(measurements);
                    return;
                }
            }
        }
    }

    /// <summary>These actors have closed every period that can have been measured.</summary>
    public void Open(RunActors actors, CancellationToken stopped)
    {
        lock (gate)
        {
            stopped.ThrowIfCancellationRequested();
            ready.TrySetResult(actors);
        }
    }

    /// <summary>Holds new measurements back until the next actors are ready.</summary>
    public void Close()
    {
        lock (gate)
        {
            ready = ready.Task.IsCompleted ? new(TaskCreationOptions.RunContinuationsAsynchronously) : ready;
        }
    }

    /// <summary>While it is closed: those that were stored and are no longer in the log.</summary>
    public List<Measurement> FindLost(JournalLocation location)
    {
        if (stored.Count == 0)
        {
            return [];
        }

        using var log = EventLog.Open(location);
        var held = Rounds.Measurements(log).SelectMany(period => period.Value.Select(found => (period.Key, found.Stream)))
            .ToHashSet();
        return stored.FindAll(known => !held.Contains((known.Period, Streams.Dso(log.Run.RunId, known.Dso))));
    }
}
