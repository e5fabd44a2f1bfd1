using System.Data.Common;
using FlexSim.Actors.Protocol;
using Google.Protobuf;
using static FlexSim.Simulation.Journal.JournalStore;

namespace FlexSim.Simulation.Journal;

/// <summary>Snapshots are only a cache. Before actors start, those go that would stop or mislead their recovery.</summary>
internal static class Snapshots
{
    /// <summary>Says whether the table of snapshots can be used at all.</summary>
    public static bool Prune(JournalLocation location, Action<string>? notice)
    {
        var store = location.Store;
        using var rows = new JournalRows(location);
        using var writer = store.Guard(store.OpenForWriting);
        try
        {
            var unsound = FindUnsound(writer, rows, location);
            foreach (var stream in unsound)
            {
                writer.Execute($"DELETE FROM {SnapshotTable} WHERE persistence_id = @stream", ("stream", stream));
                notice?.Invoke($"The snapshot of stream {stream} is damaged, so that stream is read from its first event.");
            }

            return true;
        }
        catch (DbException fault)
        {
            var explained = store.Explain(fault);
            if (fault.IsTransient || StoreFault.In(explained) is { IsLock: true })
            {
                throw explained;
            }

            notice?.Invoke($"The snapshots cannot be used, so every stream is read from its first event. {fault.Message}");
            return false;
        }
    }

    private static HashSet<string> FindUnsound(DbConnection connection, JournalRows events, JournalLocation location)
    {
        using var command = connection.Command(
            $"""
            SELECT persistence_id, sequence_number, created, manifest, serializer_id, snapshot
            FROM {SnapshotTable} WHERE {location.Store.RunCondition}
            """,
            ("run", location.RunId));
        using var reader = command.ExecuteReader();
        HashSet<string> unsound = [];
        for (var row = new object[reader.FieldCount]; reader.Read();)
        {
            reader.GetValues(row);
            if (row[0] is string stream && !IsSound(row, events))
            {
                unsound.Add(stream);
            }
        }

        return unsound;
    }

    /// <summary>Akka must be able to read it, and its stream must hold the event that it goes on from.</summary>
    private static bool IsSound(object[] row, JournalRows events)
    {
        try
        {
            return row is [string stream, long sequence, long created, ProtocolSerializer.SnapshotManifest,
                    ProtocolSerializer.Id or (long)ProtocolSerializer.Id, byte[] bytes]
                && created >= 0 && created <= DateTime.MaxValue.Ticks
                && Digest.Parser.ParseFrom(bytes) is var digest
                && digest.Seal == Chain.SealOf(digest) && digest.Checksum == events.At(stream, sequence)?.Checksum;
        }
        catch (InvalidProtocolBufferException)
        {
            return false;
        }
    }
}
