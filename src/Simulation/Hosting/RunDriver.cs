using System.Diagnostics;
using FlexSim.Actors.Clock;
using FlexSim.Actors.Protocol;
using FlexSim.Models;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Hosting;

/// <summary>
/// Takes a run from wherever its log stands to its tables. A new run, a resumed one and one whose database was away are the
/// same to it: a database may come back with less than it had confirmed, so no actor outlives an outage.
/// </summary>
internal sealed class RunDriver(RunJournal journal, RunInfo run, IReadOnlyList<string> dsos, RunOptions options, bool resumed)
{
    private readonly Patience patience = new(options.JournalWait, options.Notice);
    private readonly MeasurementBook measurements = new();
    private Task? hookStarted;
    private bool restarted;

    /// <summary>The first period that the hook has not been told is done.</summary>
    private int reached;

    public async Task<RunSummary> RunAsync(CancellationToken cancellation)
    {
        using var life = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            for (; ; restarted = true)
            {
                try
                {
                    return await AttemptAsync(life.Token);
                }
                catch (EnvironmentException fault) when (StoreFault.In(fault) is not null)
                {
                    await journal.ReclaimAsync(fault, patience, cancellation);
                }
            }
        }
        finally
        {
            await life.CancelAsync();
        }
    }

    private async Task<RunSummary> AttemptAsync(CancellationToken life)
    {
        using var watch = CancellationTokenSource.CreateLinkedTokenSource(life);
        var (claimLost, age) = (journal.WatchAsync(watch.Token), Stopwatch.StartNew());
        try
        {
            if (restarted)
            {
                LostCommits.Accept(journal.Location, options.Notice);
            }

            await using (var actors = new RunActors(journal, run, dsos, options))
            {
                var health = actors.Host.Workplace.Health;
                try
                {
                    await Work.UnlessAsync(stop => DriveAsync(actors, life, stop), [health.Fatal, claimLost], life);
                }
                finally
                {
                    measurements.Close();
                    options = options with { Cluster = actors.Cluster?.Again() };

                    // A run that waits for a long solve or for the wall clock stores nothing, and yet its database has worked.
                    if (health.HasStored || (claimLost.IsCompleted && age.Elapsed > options.JournalWait))
                    {
                        patience.Reset();
                    }
                }
            }

            RunSummary? summary = null;
            await Work.UnlessAsync(
                stop => Task.Run(() => summary = RunFolder.WriteResults(journal, stop), stop), [claimLost], life);
            return summary!;
        }
        finally
        {
            await watch.CancelAsync();
        }
    }

    private async Task DriveAsync(RunActors actors, CancellationToken life, CancellationToken cancellation)
    {
        var (hook, elapsed) = (options.Hook, Stopwatch.StartNew());
        var clock = await actors.AskClockAsync(new ReadClock(), cancellation);
        if (restarted)
        {
            options.Notice?.Invoke($"Starting again from what the database holds, at period {clock.Period}.");
        }

        actors.Meter.Open(clock.Period);
        if (actors.Cluster is { } cluster && !clock.IsFinished)
        {
            await cluster.GatherAsync(actors.Meter.Report, cancellation);
        }

        await StartHookAsync(clock.Period, life).WaitAsync(cancellation);

        // A lost measurement goes back in as soon as its period is closed.
        var lost = measurements.FindLost(journal.Location)
            .ToLookup(measurement => Math.Max(measurement.Period + 1, clock.Period));
        double Seconds() => clock.Seconds + elapsed.Elapsed.TotalSeconds;
        for (var period = clock.Period; period <= run.Periods; period++)
        {
            cancellation.ThrowIfCancellationRequested();
            await actors.TryStoreAsync(lost[period], cancellation);
            for (; reached < period; reached++)
            {
                hook?.PeriodDone(reached);
            }

            if (hook is not null && period == reached)
            {
                measurements.Open(actors, cancellation);
                await (period < run.Periods ? hook.BeforePeriodAsync(period, cancellation) : hook.FinishAsync(cancellation));
            }

            await actors.AskClockAsync(new RunPeriod(period, Seconds), cancellation);
            actors.Meter.Open(Math.Min(period + 1, run.Periods));
        }

        // The workers are let go only when nothing can be lost any more.
        journal.Claim!.Sync();
        cancellation.ThrowIfCancellationRequested();
        actors.Cluster?.Finished = true;
    }

    /// <summary>The hook lives as long as the run, and sees nothing of an outage but a delay.</summary>
    private Task StartHookAsync(int period, CancellationToken life)
    {
        if (hookStarted is null or { IsFaulted: true })
        {
            reached = period;
            var context = new RunHookContext(journal.Location.Folder, run, dsos, resumed, period, measurements.RecordAsync)
            {
                Journal = options.Journal,
                JournalWait = options.JournalWait,
            };
            hookStarted = options.Hook?.StartAsync(context, life) ?? Task.CompletedTask;
        }

        return hookStarted;
    }
}
