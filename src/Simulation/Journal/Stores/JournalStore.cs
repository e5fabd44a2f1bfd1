using System.Data.Common;
using System.Net.Sockets;
using Akka.Hosting;
using Akka.Persistence.Sql.Config;
using Akka.Persistence.Sql.Hosting;
using FlexSim.Actors.Protocol;
using FlexSim.Models;
using Google.Protobuf;
using AkkaPersistenceJournalBuilder = Akka.Persistence.Hosting.AkkaPersistenceJournalBuilder;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// A database that holds event logs. Its two tables have Akka.Persistence.Sql's default columns, but FlexSim creates them
/// itself, so that the stored format does not move with that library.
/// </summary>
internal abstract class JournalStore
{
    public const string EventTable = "flexsim_events";
    public const string SnapshotTable = "flexsim_snapshots";

    /// <summary>The trigger by which the database itself refuses an event whose predecessor it does not hold.</summary>
    public const string GapTrigger = "flexsim_no_gap", GapRefusal = "it lacks the event before the one to be stored";

    /// <summary>
    /// The <c>--journal-wait</c> of the run that uses it, within which single calls must then stay, since <see cref="Patience"/>
    /// does the waiting. Null for a command that only reads.
    /// </summary>
    public TimeSpan? Wait { get; set; }

    /// <summary>How long an actor's write waits for a lock. A shorter lock then costs no restart.</summary>
    public int WriterLockSeconds => WaitWithin(1, 5);

    /// <summary>How long a server may take over a trivial request before it counts as gone.</summary>
    public int AnswerSeconds => WaitWithin(3, 10);

    /// <summary>Where it is, in words that hold no password.</summary>
    public abstract string Description { get; }

    /// <summary>An SQL condition that selects the events of the run in the parameter <c>@run</c>.</summary>
    public abstract string RunCondition { get; }

    /// <summary>How long any other call waits for a lock.</summary>
    protected int LockSeconds => Wait is null ? 25 : 1;

    /// <summary>A connection that can write now. It creates the tables where they are missing.</summary>
    public abstract DbConnection OpenForWriting();

    /// <summary>A connection that changes nothing.</summary>
    public abstract DbConnection OpenForReading();

    /// <param name="claim">Gives the name of the run's claim, by the time that the first stream is read.</param>
    public abstract WriterPool OpenPool(Func<string> claim);

    /// <summary>Returns when all that any connection has committed is on the disk.</summary>
    public abstract void Sync(DbConnection writer);

    /// <summary>What a database fault means for the user.</summary>
    public abstract Exception Explain(Exception fault);

    /// <summary>Makes a store the actor system's journal and snapshot store.</summary>
    /// <param name="akka">The actor system's configuration.</param>
    /// <param name="pool">The store's connections.</param>
    /// <param name="journal">Adds event adapters.</param>
    public static AkkaConfigurationBuilder Configure(
        AkkaConfigurationBuilder akka, WriterPool pool, Action<AkkaPersistenceJournalBuilder>? journal = null)
    {
        var data = pool.Options;

        // Tags in a column make a tagged event one insert, not two and a query.
        var events = new SqlJournalOptions { DataOptions = data, AutoInitialize = false, TagStorageMode = TagMode.Csv };
        var snapshots = new SqlSnapshotOptions { DataOptions = data, AutoInitialize = false };

        // One write at a time: whatever queues meanwhile goes into the next transaction, and SQLite never waits for its lock.
        // The time-outs are long because solvers may hold every core.
        return akka.WithSqlPersistence(events, snapshots, journal).AddHocon($$"""
            akka.persistence.journal.sql {
              default.journal.table-name = {{EventTable}}
              parallelism = 1
              buffer-size = 100000
              prefer-parameters-on-multirow-insert = true
              db-round-trip-max-batch-size = 50
              recovery-event-timeout = 120s
              circuit-breaker.call-timeout = 60s
            }
            akka.persistence.snapshot-store.sql {
              default.snapshot.table-name = {{SnapshotTable}}
              circuit-breaker.call-timeout = 60s
            }
            """, HoconAddMode.Prepend);
    }

    /// <summary>Stores an event as Akka would, where no actor system runs.</summary>
    public static void Append(DbConnection connection, string stream, long sequence, Envelope envelope) => connection.Execute(
        $"""
        INSERT INTO {EventTable} (created, deleted, persistence_id, sequence_number, tags, manifest, identifier, message)
        VALUES (@created, FALSE, @stream, @sequence, @tags, @manifest, @serializer, @message)
        """,
        ("created", DateTime.UtcNow.Ticks),
        ("stream", stream),
        ("sequence", sequence),
        ("tags", envelope.Open().IsExchange() ? $";{Streams.ExchangeTag};" : null),
        ("manifest", ProtocolSerializer.EventManifest),
        ("serializer", ProtocolSerializer.Id),
        ("message", envelope.ToByteArray()));

    /// <summary>Checks that the store can be written, and creates its tables.</summary>
    public void Prepare() => Guard(OpenForWriting).Dispose();

    /// <summary>Runs database work and turns its faults into messages for the user.</summary>
    public T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault) when (fault is DbException or SocketException or TimeoutException)
        {
            throw Explain(fault);
        }
    }

    /// <summary>An SQL condition on the row <c>NEW</c> of a trigger.</summary>
    public static string LacksPredecessor(string table) => $"""
        NEW.sequence_number > 1 AND NOT EXISTS (
          SELECT 1 FROM {table} WHERE persistence_id = NEW.persistence_id AND sequence_number = NEW.sequence_number - 1)
        """;

    public static string CreateTables(string ordering, string bytes) => $"""
        CREATE TABLE IF NOT EXISTS {EventTable} (
          ordering {ordering}, created BIGINT NOT NULL, deleted BOOLEAN NOT NULL, persistence_id TEXT NOT NULL,
          sequence_number BIGINT NOT NULL, tags TEXT, manifest TEXT, identifier INTEGER, writer_uuid TEXT,
          message {bytes} NOT NULL, UNIQUE (persistence_id, sequence_number));
        CREATE TABLE IF NOT EXISTS {SnapshotTable} (
          persistence_id TEXT NOT NULL, sequence_number BIGINT NOT NULL, created BIGINT NOT NULL,
          manifest TEXT, serializer_id INTEGER, snapshot {bytes},
          PRIMARY KEY (persistence_id, sequence_number));
        """;

    /// <summary>A fault that may pass.</summary>
    public static EnvironmentException Unusable(string message, Exception fault, bool locked = false) =>
        new(message, new StoreFault(fault, locked));

    private int WaitWithin(int least, int most) => (int)Math.Clamp(Math.Ceiling(Wait?.TotalSeconds ?? most), least, most);
}
