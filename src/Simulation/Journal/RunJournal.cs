using FlexSim.Models;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Journal;

/// <summary>The sole right to write a run's log. Dispose of it after the actor system has stopped.</summary>
internal sealed class RunJournal : IDisposable
{
    private static readonly TimeSpan Pulse = TimeSpan.FromMilliseconds(250);

    private readonly FileStream folderLock;
    private bool inOutage;

    /// <summary>Locks a run's folder.</summary>
    public RunJournal(JournalLocation location)
    {
        Location = location;
        try
        {
            // The operating system frees the lock when the process ends, however it ends.
            var path = JournalLocation.PathOf(location.Folder, "lock");
            folderLock = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException fault) when ((fault.HResult & 0xFFFF) is 11 or 35 or 32)
        {
            // A lock held elsewhere, as Linux, macOS and Windows number it.
            throw InUse();
        }
    }

    public JournalLocation Location { get; }

    public JournalStore Store => Location.Store;

    /// <summary>Null while the log is only read.</summary>
    public RunClaim? Claim { get; private set; }

    /// <summary>Is told if the log cannot be left as one sealed file.</summary>
    public Action<string>? Notice { get; init; }

    /// <summary>Starts the log of a new run, and makes its folder once the database has answered.</summary>
    /// <param name="folder">The run's folder.</param>
    /// <param name="runId">The run's id.</param>
    /// <param name="url">A PostgreSQL URL, or null for SQLite.</param>
    /// <param name="wait">The store's <see cref="JournalStore.Wait"/>.</param>
    public static RunJournal Create(string folder, string runId, string? url, TimeSpan? wait = null)
    {
        var location = JournalLocation.ForNewRun(folder, runId, url);
        location.Store.Wait = wait;
        RefuseExisting(folder);
        (location.Store as PostgresStore)?.Prepare();
        Directory.CreateDirectory(JournalLocation.PathOf(folder, ""));
        var journal = new RunJournal(location);
        try
        {
            RefuseExisting(folder);
            journal.Claim = journal.TakeClaim();
            location.Remember();
            return journal;
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    /// <summary>Opens the log of an existing run, to go on with it. That of a run that has ended is left as it is.</summary>
    /// <param name="evenIfEnded">Whether measurements may still be added to it.</param>
    public void Open(bool evenIfEnded = false)
    {
        using (var log = EventLog.Open(Location))
        {
            log.RequireWhole();
            if (log.Seal is { Finished: true } && log.Finished && !evenIfEnded && Store is not SqliteStore { IsSettled: false })
            {
                return;
            }
        }

        Claim ??= TakeClaim();
    }

    /// <summary>Never ends well: it gives the fault by which the claim was lost, which an idle run would not notice.</summary>
    public async Task<Exception> WatchAsync(CancellationToken cancellation)
    {
        try
        {
            for (var claim = Claim!; ; claim.Check())
            {
                await Task.Delay(Store is PostgresStore ? Pulse : Timeout.InfiniteTimeSpan, cancellation);
            }
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            return fault;
        }
    }

    /// <summary>After a <see cref="StoreFault"/>: waits for the database, and claims the run in it anew.</summary>
    /// <exception cref="EnvironmentException">It stayed away.</exception>
    public async Task ReclaimAsync(EnvironmentException fault, Patience patience, CancellationToken cancellation)
    {
        inOutage = true;
        var renewed = await patience.OutlastAsync(fault, TakeClaim, cancellation);
        Claim!.Dispose();
        (Claim, inOutage) = (renewed, false);
    }

    public void Dispose()
    {
        try
        {
            if (Claim is not null && !inOutage)
            {
                Close(Claim);
            }
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // The log is then as a crash would leave it, which every reader and 'resume' accept.
            Notice?.Invoke($"The event log could not be sealed, which 'flexsim resume' makes up for. {fault.Message}");
        }
        finally
        {
            Claim?.Dispose();
            Claim = null;
            folderLock.Dispose();
        }
    }

    private static void RefuseExisting(string folder)
    {
        if (File.Exists(folder) || JournalLocation.Exists(folder))
        {
            throw File.Exists(folder)
                ? new InputException(folder, 0, "This is a file.", "Name a folder.")
                : new InputException(folder, 0, "This folder already holds a run, and a run is never overwritten.",
                    "Name another folder with --out, or go on with that run by 'flexsim resume'.");
        }
    }

    private void Close(RunClaim claim)
    {
        claim.Check();
        LogSeal? seal;
        using (var rows = new JournalRows(Location))
        {
            seal = LogSeal.Of(rows);
        }

        // The events reach the disk before the seal that counts them.
        claim.Sync();
        seal?.Write(Location.Folder);
        if (Store is SqliteStore sqlite && !claim.Use(sqlite.Settle))
        {
            Notice?.Invoke(
                $"Another program is using {Store.Description}, so part of the log stays in {sqlite.WriteAheadLog}. " +
                "Keep the two files together; 'flexsim resume' joins them once that program has closed the log.");
        }
    }

    private RunClaim TakeClaim() => RunClaim.TryTake(Location, Claim) ?? throw InUse();

    private InputException InUse() =>
        new(Location.Folder, 0, "Another process is running this run.", "Let it finish, or stop it first.");
}
