using System.Data.Common;
using System.Security.Authentication;
using LinqToDB;
using LinqToDB.DataProvider.PostgreSQL;
using Npgsql;

namespace FlexSim.Simulation.Journal;

/// <summary>A PostgreSQL database with any number of runs. A stream's name starts with its run's id and a slash.</summary>
internal sealed class PostgresStore(PostgresUrl url) : JournalStore
{
    /// <exception cref="Models.Input.InputException">The text is no PostgreSQL URL.</exception>
    public PostgresStore(string url)
        : this(new PostgresUrl(url))
    {
    }

    public override string Description => url.WithoutPassword;

    public override string RunCondition => $"{PostgresSchema.RunOfEvent} = @run";

    /// <summary>How long a query may take.</summary>
    public int QuerySeconds { get; set; } = 30;

    public override DbConnection OpenForWriting() => Connect().Open(connection =>
    {
        // The server then frees the run of a machine that has lost power within half a minute, not after two hours.
        connection.Execute("SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3");
        LimitLocks(connection, LockSeconds);
        PostgresSchema.Complete(connection);

        // This fails as a write would: on a standby, without the right, or behind a lock.
        connection.Execute($"BEGIN; LOCK TABLE {EventTable} IN ROW EXCLUSIVE MODE; COMMIT");
    });

    public override DbConnection OpenForReading() => Connect().Open(connection =>
    {
        connection.Execute("SET default_transaction_read_only = on");
        LimitLocks(connection, LockSeconds);
    });

    public override WriterPool OpenPool(Func<string> claim)
    {
        // A reset would drop the lock by which a connection is known as a writer.
        var settings = Settings();
        (settings.MaxPoolSize, settings.NoResetOnClose) = (10, true);
        var pool = new NpgsqlDataSourceBuilder(settings.ConnectionString)
            .UseSslClientAuthenticationOptionsCallback(url.Security.Apply)
            .UsePhysicalConnectionInitializer(Admit, connection => Task.Run(() => Admit(connection)))
            .Build();
        var dialect = PostgreSQLTools.GetDataProvider(PostgreSQLVersion.v15);
        var options = new DataOptions().UseProvider(dialect.Name).UseConnectionFactory(dialect, _ => pool.CreateConnection());
        return new WriterPool(options, pool.Dispose);

        void Admit(DbConnection writer)
        {
            LimitLocks(writer, WriterLockSeconds);
            PostgresClaim.Admit(writer, claim());
        }
    }

    /// <summary>
    /// A commit that waits for the server's disk takes all earlier ones with it. Only a transaction that has written waits, so
    /// this one writes a row and takes it back.
    /// </summary>
    public override void Sync(DbConnection writer) => writer.Execute($"""
        BEGIN;
        SELECT set_config('synchronous_commit', 'on', TRUE) WHERE current_setting('synchronous_commit') = 'off';
        SAVEPOINT empty;
        INSERT INTO {EventTable} (created, deleted, persistence_id, sequence_number, message)
          VALUES (0, TRUE, 'sync/' || pg_backend_pid(), 1, '');
        ROLLBACK TO empty;
        COMMIT
        """);

    public override Exception Explain(Exception fault)
    {
        var locked = fault is PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable };
        var (cause, remedy) = fault switch
        {
            _ when locked => ("another session holds a lock on its tables", "Find that session in pg_locks, and let it end."),
            PostgresException refusal => (refusal.MessageText, refusal.SqlState switch
            {
                PostgresErrorCodes.InvalidPassword => "Give the right password in --journal or in PGPASSWORD.",
                PostgresErrorCodes.InvalidCatalogName => "Create the database, or name another.",
                PostgresErrorCodes.InsufficientPrivilege => "Let this user create and use tables, or name another user.",
                PostgresErrorCodes.UndefinedTable => "Name the database that holds the run in --journal.",
                _ => "See the server's log.",
            }),
            { InnerException: AuthenticationException refusal } =>
                (refusal.Message, "Check the URL's host, sslmode and sslrootcert against the server's TLS settings."),
            _ when fault.Message.Contains("No password", StringComparison.Ordinal) =>
                ("it asks for a password", "Give it in --journal or in PGPASSWORD."),
            _ => (fault.InnerException is { } inner ? $"{fault.Message} ({inner.Message})" : fault.Message,
                "Check that the server runs and can be reached."),
        };
        return Unusable($"The database {Description} cannot be used: {cause.TrimEnd('.')}. {remedy}", fault, locked);
    }

    private static void LimitLocks(DbConnection connection, int seconds) =>
        connection.Execute($"SET lock_timeout = '{seconds}s'");

    private NpgsqlConnectionStringBuilder Settings()
    {
        // A server that does not answer a query will not answer its cancellation either.
        var settings = url.Settings();
        (settings.CommandTimeout, settings.CancellationTimeout) = (QuerySeconds, -1);
        settings.Timeout = (int)Math.Min(settings.Timeout, Math.Max(AnswerSeconds, Wait?.TotalSeconds ?? int.MaxValue));
        return settings;
    }

    private NpgsqlConnection Connect()
    {
        var settings = Settings();
        settings.Pooling = false;
        return new(settings.ConnectionString) { SslClientAuthenticationOptionsCallback = url.Security.Apply };
    }
}
