using System.Data.Common;
using FlexSim.Models;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Journal;

/// <summary>The sole right to write a run's log. Dispose of it after the actor system has stopped.</summary>
internal sealed class RunJournal : IDisposable
{
    private readonly FileStream folderLock;
    private DbConnection? connection;

    private RunJournal(JournalLocation location)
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

    /// <summary>Starts the log of a new run, and makes its folder once the database has answered.</summary>
    /// <param name="folder">The run's folder.</param>
    /// <param name="runId">The run's id.</param>
    /// <param name="url">A PostgreSQL URL, or null for SQLite.</param>
    public static RunJournal Create(string folder, string runId, string? url)
    {
        var location = JournalLocation.ForNewRun(folder, runId, url);
        RefuseExisting(folder);
        (location.Store as PostgresStore)?.Prepare();
        Directory.CreateDirectory(JournalLocation.PathOf(folder, ""));
        return Start(location, journal =>
        {
            RefuseExisting(folder);
            journal.Connect();
            location.Remember();
        });
    }

    /// <summary>Opens the log of an existing run, to go on with it. The log of a run that has ended is left as it is.</summary>
    /// <param name="folder">The run's folder.</param>
    /// <param name="url">Replaces the remembered PostgreSQL URL.</param>
    public static RunJournal Open(string folder, string? url) => Start(JournalLocation.Find(folder, url), journal =>
    {
        using (var log = EventLog.Open(journal.Location))
        {
            log.RequireWhole();
            if (log.Seal is { Finished: true } && log.Finished)
            {
                return;
            }
        }

        journal.Connect();
    });

    /// <summary>After a fault: waits for the database within a limit, and claims the run in it again.</summary>
    /// <exception cref="EnvironmentException">It stayed away.</exception>
    public async Task ReconnectAsync(TimeSpan limit, CancellationToken cancellation)
    {
        await Store.WaitUntilReachableAsync(limit, cancellation);
        if (Store is PostgresStore)
        {
            connection?.Dispose();
            connection = null;
            Connect();
        }
    }

    public void Dispose()
    {
        try
        {
            if (connection is not null)
            {
                Close(connection);
            }
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // The log is then as a crash would leave it, which every reader and 'resume' accept.
        }
        finally
        {
            connection?.Dispose();
            connection = null;
            folderLock.Dispose();
        }
    }

    private static RunJournal Start(JournalLocation location, Action<RunJournal> open)
    {
        var journal = new RunJournal(location);
        try
        {
            open(journal);
            return journal;
        }
        catch
        {
            journal.Dispose();
            throw;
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

    private void Close(DbConnection writer)
    {
        LogSeal? seal;
        using (var rows = new JournalRows(Location))
        {
            seal = LogSeal.Of(rows);
        }

        // The events reach the disk before the seal that counts them.
        var sqlite = Store as SqliteStore;
        if (sqlite is not null)
        {
            writer.Execute("PRAGMA wal_checkpoint(PASSIVE)");
        }

        seal?.Write(Location.Folder);
        sqlite?.Settle(writer);
    }

    private void Connect()
    {
        var opened = Store.Guard(Store.OpenForWriting);

        // Copies of a folder point to the same PostgreSQL run. The server may take a moment to notice that a process has gone.
        if (Location.RunId is { } runId
            && !SpinWait.SpinUntil(() => Store.Guard(() => PostgresStore.TryClaim(opened, runId)), 1000))
        {
            opened.Dispose();
            throw InUse();
        }

        connection = opened;
    }

    private InputException InUse() =>
        new(Location.Folder, 0, "Another process is running this run.", "Let it finish, or stop it first.");
}
