using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Tables;

namespace FlexSim.Simulation.Sharing;

/// <summary>A folder whose log holds one operator's stream and nothing else.</summary>
internal static class OperatorLog
{
    /// <summary>
    /// A folder beside the run's, named after both. Whatever could mean something in a path becomes an underscore.
    /// </summary>
    public static string DefaultFolder(EventLog log, string owner) =>
        Path.GetRelativePath(".", Path.TrimEndingDirectorySeparator(Path.GetFullPath(log.Location.Folder))
            + $"-{string.Concat(owner.Take(60).Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_'))}");

    /// <summary>
    /// Copies an operator's stream into a new file, so that no page of it has ever held another's. The stream has the
    /// operator's inputs and results and every message that it sent or got.
    /// </summary>
    public static RunSummary Export(EventLog log, string owner, string folder, CancellationToken cancellation)
    {
        string[] known = log.ExportedAs is { } only ? [only] : [Streams.TsoName, .. log.Dsos];
        owner = owner.Equals(Streams.TsoName, StringComparison.OrdinalIgnoreCase) ? Streams.TsoName : owner;
        if (!known.Contains(owner))
        {
            throw new InputException(
                "--as", 0, $"This log holds no operator named '{owner}'.", Spelling.Suggest(owner, known, "operators"));
        }

        var stream = owner == Streams.TsoName ? Streams.Tso(log.Run.RunId) : Streams.Dso(log.Run.RunId, owner);
        var events = log.ReadAll().Where(entry => entry.Stream == stream).Select(entry => entry.Envelope);
        return Write(folder, owner, stream, events, log.Finished, cancellation);
    }

    /// <summary>Writes a stream and its tables into a new folder. If that fails, it leaves nothing behind.</summary>
    public static RunSummary Write(
        string folder, string owner, string stream, IEnumerable<Envelope> events, bool finished, CancellationToken cancellation)
    {
        // Other files in the folder would be handed over with the export.
        var existed = Directory.Exists(folder);
        if (File.Exists(folder) || (existed && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new InputException(
                folder, 0, "This is not an empty folder, and nothing is overwritten.", "Name a new one with --out.");
        }

        var journal = Directory.CreateDirectory(JournalLocation.PathOf(folder, ""));
        try
        {
            var store = (SqliteStore)JournalLocation.ForNewRun(folder, Streams.RunOf(stream), url: null).Store;
            new LogSeal([store.Guard(() => Insert(store, stream, events, cancellation))], finished, owner).Write(folder);
            using var log = EventLog.Open(folder);
            return RunTables.Write(log, folder, cancellation: cancellation);
        }
        catch
        {
            journal.Delete(recursive: true);
            if (!existed && !Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }

            throw;
        }
    }

    private static StreamHead Insert(
        SqliteStore store, string stream, IEnumerable<Envelope> events, CancellationToken cancellation)
    {
        var head = new StreamHead { Stream = stream };
        using var connection = store.OpenForWriting();
        store.Settle(connection);
        connection.Execute("BEGIN");
        foreach (var envelope in events)
        {
            cancellation.ThrowIfCancellationRequested();
            (head.Sequence, head.Checksum) = (head.Sequence + 1, envelope.Checksum);
            JournalStore.Append(connection, stream, head.Sequence, envelope);
        }

        connection.Execute("COMMIT");
        return head;
    }
}
