using System.Data.Common;
using FlexSim.Models;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace FlexSim.Simulation.Journal;

/// <summary>One run's log in one file. It has a write-ahead log while it is written, and is a plain file at rest.</summary>
internal sealed class SqliteStore(string file) : JournalStore
{
    private const int Busy = 5, Corrupt = 11, DiskFull = 13, NotADatabase = 26, SqlError = 1;

    // With a write-ahead log, a crash of the process then loses nothing, and a power cut only the last events.
    private const string Synchronous = "PRAGMA synchronous = NORMAL";

    public string File { get; } = Path.GetFullPath(file);

    public override string Description => file;

    public override string RunCondition => "TRUE";

    public override DbConnection OpenForWriting() =>
        Connect(File, SqliteOpenMode.ReadWriteCreate).Open(connection => connection.Execute(
            $"PRAGMA journal_mode = WAL; {Synchronous}; {CreateTables("INTEGER PRIMARY KEY AUTOINCREMENT", "BLOB")}"));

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
                    System.IO.File.Exists(File + "-wal") ? "?readonly_shm=1" : ExpectsWriteAheadLog() ? "?immutable=1" : "");
            }
            catch (SqliteException fault) when (fault.SqliteErrorCode is not (Corrupt or NotADatabase or SqlError or Busy))
            {
                Thread.Sleep(10 * attempt);
            }
        }

        return ReadCopy();
    }

    public override Exception Explain(Exception fault) => fault switch
    {
        SqliteException { SqliteErrorCode: Corrupt or NotADatabase or SqlError } =>
            LogDamage.At(file, $"It is cut short, altered or no FlexSim log ({fault.Message.TrimEnd('.')})."),
        SqliteException { SqliteErrorCode: DiskFull } =>
            new EnvironmentException($"The disk that holds {file} is full. Free some space.", fault),
        _ => new EnvironmentException(
            $"The event log {file} cannot be used: {fault.Message} Check the disk's space and your rights.", fault),
    };

    /// <summary>Folds the write-ahead log into the file. While another process reads, it stays, and is part of the log.</summary>
    public void Settle(DbConnection lastWriter)
    {
        using var pooled = new SqliteConnection(PooledConnectionString);
        SqliteConnection.ClearPool(pooled);
        using var command = lastWriter.Command("PRAGMA journal_mode = DELETE");
        command.CommandTimeout = 1;
        command.ExecuteNonQuery();
    }

    protected override DataOptions DataOptions() => new DataOptions()
        .UseConnectionString(ProviderName.SQLiteMS, PooledConnectionString)
        .UseAfterConnectionOpened(connection => connection.Execute(Synchronous));

    private string PooledConnectionString =>
        new SqliteConnectionStringBuilder { DataSource = File, Mode = SqliteOpenMode.ReadWrite }.ToString();

    private static SqliteConnection Connect(string source, SqliteOpenMode mode) =>
        new(new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false }.ToString());

    private static DbConnection Read(string path, string options)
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
