using System.Data.Common;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace FlexSim.Simulation.Journal;

/// <summary>One run's log in one file. It has a write-ahead log while it is written, and is a plain file at rest.</summary>
internal sealed class SqliteStore(string file) : JournalStore
{
    private const int Busy = 5, Locked = 6, Corrupt = 11, DiskFull = 13, NotADatabase = 26, SqlError = 1;

    // With a write-ahead log, a crash of the process then loses nothing, and a power cut only the last events.
    private const string Synchronous = "PRAGMA synchronous = NORMAL";

    /// <summary>The file itself, if the path is a link: SQLite keeps its other files beside that.</summary>
    public string File => field ??= Guard(() => Resolve(Path.GetFullPath(file)));

    public string WriteAheadLog => File + "-wal";

    /// <summary>Whether the one file holds the whole log.</summary>
    public bool IsSettled => new FileInfo(WriteAheadLog) is not { Exists: true, Length: > 0 };

    public override string Description => file;

    public override string RunCondition => "TRUE";

    public override DbConnection OpenForWriting() =>
        Connect(File, SqliteOpenMode.ReadWriteCreate).Open(connection => connection.Execute($"""
            PRAGMA journal_mode = WAL;
            {Synchronous};
            BEGIN IMMEDIATE;
            {CreateTables("INTEGER PRIMARY KEY AUTOINCREMENT", "BLOB")}
            CREATE TRIGGER IF NOT EXISTS {GapTrigger} BEFORE INSERT ON {EventTable} WHEN {LacksPredecessor(EventTable)}
              BEGIN SELECT RAISE(ABORT, '{GapRefusal}'); END;
            COMMIT
            """));

    /// <summary>
    /// SQLite writes beside a database with a write-ahead log even to read it. Each way of opening keeps it from that.
    /// </summary>
    public override DbConnection OpenForReading()
    {
        // A writer that starts or ends changes the files under our hands, so a failure may not last.
        for (var attempt = 1; attempt <= 3; attempt++)
        {
            try
            {
                return Read(File,
                    System.IO.File.Exists(WriteAheadLog) ? "?readonly_shm=1" : ExpectsWriteAheadLog() ? "?immutable=1" : "");
            }
            catch (SqliteException fault) when (fault.SqliteErrorCode is not (Corrupt or NotADatabase or SqlError or Busy))
            {
                Thread.Sleep(10 * attempt);
            }
        }

        return ReadCopy();
    }

    /// <summary>The folder's lock is all the claim that one file needs.</summary>
    public override WriterPool OpenPool(Func<string> claim)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = File, Mode = SqliteOpenMode.ReadWrite };
        settings.DefaultTimeout = WriterLockSeconds;
        var options = new DataOptions().UseConnectionString(ProviderName.SQLiteMS, settings.ToString());
        return new WriterPool(options.UseAfterConnectionOpened(connection => connection.Execute(Synchronous)), () =>
        {
            using var pooled = new SqliteConnection(settings.ToString());
            SqliteConnection.ClearPool(pooled);
        });
    }

    /// <summary>
    /// A checkpoint would not do, since any reader can hold it back. What has left the write-ahead log, SQLite has synced.
    /// </summary>
    public override void Sync(DbConnection writer)
    {
        if (!IsSettled)
        {
            Disk.SyncFile(WriteAheadLog);
            Disk.SyncNameOf(WriteAheadLog);
        }
    }

    public override Exception Explain(Exception fault) => fault switch
    {
        SqliteException { SqliteErrorCode: Corrupt or NotADatabase or SqlError } =>
            LogDamage.At(file, $"It is cut short, altered or no FlexSim log ({fault.Message.TrimEnd('.')})."),
        SqliteException { SqliteErrorCode: Busy or Locked } => Unusable(
            $"Another program holds a lock on the event log {file}. Close it, or end its transaction.", fault, locked: true),
        SqliteException { SqliteErrorCode: DiskFull } => Unusable($"The disk that holds {file} is full. Free some space.", fault),
        _ => Unusable($"The event log {file} cannot be used: {fault.Message} Check the disk's space and your rights.", fault),
    };

    /// <summary>Folds the write-ahead log into the file. False if a reader holds part of it back.</summary>
    public bool Settle(DbConnection lastWriter)
    {
        // Unlike the change of mode, the checkpoint succeeds beside a reader that is idle.
        lastWriter.Execute("PRAGMA busy_timeout = 1000; PRAGMA wal_checkpoint(TRUNCATE); PRAGMA busy_timeout = 0");
        try
        {
            using var command = lastWriter.Command("PRAGMA journal_mode = DELETE");
            command.CommandTimeout = 1;
            command.ExecuteNonQuery();
        }
        catch (SqliteException fault) when (fault.SqliteErrorCode is Busy or Locked)
        {
            // The file keeps its mode, which every reader accepts.
        }

        return IsSettled;
    }

    /// <summary>SQLite is asked, because .NET misreads a relative link in a folder that is itself linked.</summary>
    private string Resolve(string path)
    {
        if (new FileInfo(path).LinkTarget is null)
        {
            return path;
        }

        using var connection = Connect(path, SqliteOpenMode.ReadOnly);
        connection.Open();
        return connection.DataSource;
    }

    private SqliteConnection Connect(string source, SqliteOpenMode mode) => new(
        new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false, DefaultTimeout = LockSeconds }
            .ToString());

    private DbConnection Read(string path, string options)
    {
        var segments =
            path.Split(Path.DirectorySeparatorChar, StringSplitOptions.RemoveEmptyEntries).Select(Uri.EscapeDataString);
        return Connect($"file:///{string.Join('/', segments)}{options}", SqliteOpenMode.ReadOnly).Open(ReadSchema);
    }

    /// <summary>SQLite looks at the file only when it is first asked something.</summary>
    private static void ReadSchema(DbConnection connection) => connection.Scalar("SELECT count(*) FROM sqlite_master");

    /// <summary>Byte 18 of the header is 2 in write-ahead mode.</summary>
    private bool ExpectsWriteAheadLog()
    {
        using var stream = new FileStream(File, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        stream.Position = 18;
        return stream.ReadByte() == 2;
    }

    /// <summary>
    /// For what a crash left and only writing can mend: a write-ahead log without its index, or a change half made.
    /// </summary>
    private DbConnection ReadCopy()
    {
        var folder = Directory.CreateTempSubdirectory("flexsim-");
        try
        {
            var copy = Path.Combine(folder.FullName, "copy.db");
            foreach (var suffix in ((string[])["", "-wal", "-journal"]).Where(suffix => System.IO.File.Exists(File + suffix)))
            {
                System.IO.File.Copy(File + suffix, copy + suffix);
                System.IO.File.SetAttributes(copy + suffix, FileAttributes.Normal);
            }

            var connection = Connect(copy, SqliteOpenMode.ReadWrite).Open(ReadSchema);
            connection.Disposed += (_, _) => folder.Delete(recursive: true);
            return connection;
        }
        catch
        {
            folder.Delete(recursive: true);
            throw;
        }
    }
}
