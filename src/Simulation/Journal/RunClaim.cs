using System.Data.Common;
using System.Diagnostics;
using FlexSim.Models;

namespace FlexSim.Simulation.Journal;

/// <summary>A run's own connection to its database. In PostgreSQL, the right to write the run lives and ends with it.</summary>
internal sealed class RunClaim : IDisposable
{
    private readonly JournalStore store;
    private readonly DbConnection connection;
    private readonly Lock gate = new();
    private Exception? broken;

    private RunClaim(JournalStore store, string name) =>
        (this.store, Name, connection) = (store, name, store.Guard(store.OpenForWriting));

    /// <summary>What the run's writers show to be let in; see <see cref="PostgresClaim"/>.</summary>
    public string Name { get; }

    /// <summary>Null if another process has the run, as one may from a copy of its folder.</summary>
    public static RunClaim? TryTake(JournalLocation location, RunClaim? earlier)
    {
        var claim = new RunClaim(location.Store, location.RunId is { } runId ? PostgresClaim.NewName(runId) : "");
        var taken = location.RunId is null;
        try
        {
            taken = taken || claim.Use(session => PostgresClaim.TryTake(session, claim.Name, earlier?.Name));
            return taken ? claim : null;
        }
        finally
        {
            if (!taken)
            {
                claim.Dispose();
            }
        }
    }

    /// <summary>Shows that the claim still holds, and so that the database has lost nothing since it was taken.</summary>
    /// <exception cref="EnvironmentException">It does not.</exception>
    public void Check() => Use(session =>
    {
        using var command = session.Command("SELECT 1");
        command.CommandTimeout = store.AnswerSeconds;
        return command.ExecuteScalar();
    });

    /// <summary>Returns when every event stored so far is on the disk.</summary>
    public void Sync()
    {
        Check();
        Use(session =>
        {
            store.Sync(session);
            return true;
        });
    }

    /// <summary>After a fault the connection is in no known state, so every later use fails in the same way.</summary>
    public T Use<T>(Func<DbConnection, T> work)
    {
        lock (gate)
        {
            var started = Stopwatch.GetTimestamp();
            try
            {
                return broken is null ? store.Guard(() => work(connection)) : throw broken;
            }
            catch (EnvironmentException fault) when (broken is null)
            {
                StoreFault.In(fault)?.Waited = Stopwatch.GetElapsedTime(started);
                broken = fault;
                throw;
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            broken ??= new ObjectDisposedException(nameof(RunClaim));
            connection.Dispose();
        }
    }
}
