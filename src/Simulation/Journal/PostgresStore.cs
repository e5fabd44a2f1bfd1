using System.Data.Common;
using FlexSim.Models;
using LinqToDB;
using Npgsql;

namespace FlexSim.Simulation.Journal;

/// <summary>A PostgreSQL database with any number of runs. A stream's name starts with its run's id and a slash.</summary>
internal sealed class PostgresStore(PostgresUrl url) : JournalStore
{
    private const string RunOfEvent = "split_part(persistence_id, '/', 1)";

    /// <exception cref="Models.Input.InputException">The text is no PostgreSQL URL.</exception>
    public PostgresStore(string url)
        : this(new PostgresUrl(url))
    {
    }

    public override string Description => url.WithoutPassword;

    public override string RunCondition => $"{RunOfEvent} = @run";

    public override DbConnection OpenForWriting()
    {
        // Pooled connections from before a restart of the server would each fail once.
        using var pooled = new NpgsqlConnection(url.ConnectionString(pooled: true));
        NpgsqlConnection.ClearPool(pooled);
        return Connect().Open(connection =>
        {
            // The server then frees the run of a machine that has lost power within half a minute, not after two hours.
            connection.Execute("SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3");

            // A user who may not create tables can still use them. The lock keeps two first runs from creating them at once.
            if (connection.Scalar(
                $"SELECT to_regclass('{EventTable}') IS NULL OR to_regclass('{SnapshotTable}') IS NULL") is true)
            {
                connection.Execute($"""
                    SELECT pg_advisory_xact_lock(hashtextextended('{EventTable}', 0));
                    {CreateTables("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA")}
                    CREATE INDEX IF NOT EXISTS {EventTable}_by_run ON {EventTable} ({RunOfEvent}, ordering);
                    """);
            }
        });
    }

    public override DbConnection OpenForReading() =>
        Connect().Open(connection => connection.Execute("SET default_transaction_read_only = on"));

    /// <summary>Takes the run for as long as the connection lives. Says whether no other process had it.</summary>
    public static bool TryClaim(DbConnection connection, string runId) =>
        connection.Scalar("SELECT pg_try_advisory_lock(hashtextextended(@run, 0))", ("run", runId)) is true;

    public override Exception Explain(Exception fault)
    {
        var (cause, remedy) = fault switch
        {
            PostgresException refusal => (refusal.MessageText, refusal.SqlState switch
            {
                PostgresErrorCodes.InvalidPassword => "Give the right password in --journal or in PGPASSWORD.",
                PostgresErrorCodes.InvalidCatalogName => "Create the database, or name another.",
                PostgresErrorCodes.InsufficientPrivilege => "Let this user create and use tables, or name another user.",
                PostgresErrorCodes.UndefinedTable => "Name the database that holds the run in --journal.",
                _ => "See the server's log.",
            }),
            _ when fault.Message.Contains("No password", StringComparison.Ordinal) =>
                ("it asks for a password", "Give it in --journal or in PGPASSWORD."),
            _ => (fault.InnerException is { } inner ? $"{fault.Message} ({inner.Message})" : fault.Message,
                "Check that the server runs and can be reached."),
        };
        return new EnvironmentException($"The database {Description} cannot be used: {cause.TrimEnd('.')}. {remedy}", fault);
    }

    protected override DataOptions DataOptions() =>
        new DataOptions().UseConnectionString(ProviderName.PostgreSQL15, url.ConnectionString(pooled: true));

    private NpgsqlConnection Connect() => new(url.ConnectionString(pooled: false));
}
