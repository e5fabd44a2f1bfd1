using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;
using Google.Protobuf;
using static FlexSim.Simulation.Journal.JournalStore;

namespace FlexSim.Simulation.Verification;

/// <summary>
/// Checks what no table is made from but <c>resume</c> relies on: the file's structure, the rows' labels and the snapshots.
/// </summary>
internal static class StorageCheck
{
    public static void Run(EventLog log, Verdict verdict)
    {
        var (rows, store) = (log.Rows, log.Location.Store);
        if (store is SqliteStore && rows.Scalar("PRAGMA integrity_check(1)") is string fault && fault != "ok")
        {
            throw log.Damage($"SQLite finds: {fault.ReplaceLineEndings(" ").TrimEnd('.')}.");
        }

        var mislabelled = rows.Rows(
            $"""
            SELECT persistence_id, sequence_number FROM {EventTable} WHERE {store.RunCondition} AND (deleted
              OR coalesce(manifest, '') <> '{ProtocolSerializer.EventManifest}'
              OR coalesce(identifier, 0) <> {ProtocolSerializer.Id}) LIMIT 1
            """,
            row => $"Event {row.GetInt64(1)} of stream {row.GetString(0)} is marked as deleted, or not as an event.");
        mislabelled.ForEach(verdict.Fault);

        foreach (var stream in log.StreamNames)
        {
            var snapshots = rows.Rows(
                $"SELECT sequence_number, snapshot FROM {SnapshotTable} WHERE persistence_id = @stream",
                row => (Sequence: row.GetInt64(0), Bytes: (byte[])row.GetValue(1)),
                ("stream", stream));
            foreach (var snapshot in snapshots.Where(snapshot => !Agrees(log, stream, snapshot.Sequence, snapshot.Bytes)))
            {
                verdict.Fault($"The snapshot after event {snapshot.Sequence} of stream {stream} does not match the stream.");
            }
        }
    }

    /// <summary>A snapshot is a choice of its stream's events, in order, with the checksum that the stream had then.</summary>
    private static bool Agrees(EventLog log, string stream, long sequence, byte[] bytes)
    {
        Digest digest;
        try
        {
            digest = Digest.Parser.ParseFrom(bytes);
        }
        catch (InvalidProtocolBufferException)
        {
            return false;
        }

        var (kept, found) = (digest.Open().ToList(), 0);
        foreach (var entry in log.ReadStream(stream))
        {
            found += entry.Fact.Equals(kept.ElementAtOrDefault(found)) ? 1 : 0;
            if (entry.Sequence == sequence)
            {
                return found > 0 && found == kept.Count && entry.Checksum == digest.Checksum
                    && digest.Seal == Chain.SealOf(digest);
            }
        }

        return false;
    }
}
