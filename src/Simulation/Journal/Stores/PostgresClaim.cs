using System.Data.Common;
using System.Diagnostics;
using FlexSim.Actors.Protocol;
using Npgsql;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// Who may write a run in PostgreSQL. One session holds advisory locks on the run's id and on its claim, a name that is never
/// used again. A connection writes only if it saw that claim held when it opened, and whoever claims the run next ends it. So
/// no actor can store what it decided before the server restarted, or before another process took the run.
/// </summary>
internal static class PostgresClaim
{
    private const string Holders = """
        FROM pg_locks WHERE locktype = 'advisory' AND granted AND objsubid = 1
          AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
          AND (classid::bigint << 32 | objid::bigint) = hashtextextended(@name, 0)
        """;

    /// <summary>The server may take a moment to notice that a process has gone.</summary>
    private static readonly TimeSpan Moment = TimeSpan.FromSeconds(1);

    public static string NewName(string runId) => $"{runId}/claim/{Guid.NewGuid():N}";

    /// <summary>Takes the run for as long as the connection lives. Says whether no other process had it.</summary>
    /// <param name="connection">The session that holds the claim.</param>
    /// <param name="claim">A new name.</param>
    /// <param name="earlier">This process's last claim, which a server that was cut off may still hold for it.</param>
    public static bool TryTake(DbConnection connection, string claim, string? earlier)
    {
        if (earlier is not null)
        {
            Evict(connection, earlier);
        }

        return TryLock(connection, Streams.RunOf(claim)) && TryLock(connection, claim) && Evict(connection, WritersOf(claim));
    }

    /// <summary>Lets a new connection write under a claim. It enrols first, so that no later claim can overlook it.</summary>
    public static void Admit(DbConnection writer, string claim)
    {
        writer.Execute("SELECT pg_advisory_lock_shared(hashtextextended(@name, 0))", ("name", WritersOf(claim)));
        if (!IsHeld(writer, claim))
        {
            throw new NpgsqlException("it has ended the session that held this run");
        }
    }

    private static string WritersOf(string claim) => $"{Streams.RunOf(claim)}/writers";

    private static bool IsHeld(DbConnection connection, string name) =>
        connection.Scalar($"SELECT 1 {Holders}", ("name", name)) is not null;

    private static bool TryLock(DbConnection connection, string name) =>
        Soon(() => connection.Scalar("SELECT pg_try_advisory_lock(hashtextextended(@name, 0))", ("name", name)) is true, Moment);

    /// <summary>Ends the sessions that hold a lock. Those of another user can only be waited for.</summary>
    private static bool Evict(DbConnection connection, string name)
    {
        try
        {
            connection.Execute($"SELECT pg_terminate_backend(pid) {Holders}", ("name", name));
        }
        catch (PostgresException refusal) when (refusal.SqlState == PostgresErrorCodes.InsufficientPrivilege)
        {
            // They end when their process notices that its claim is gone.
        }

        return Soon(() => !IsHeld(connection, name), 10 * Moment);
    }

    private static bool Soon(Func<bool> condition, TimeSpan limit)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (waited.Elapsed > limit)
            {
                return false;
            }
        }

        return true;
    }
}
