using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;
using Microsoft.Data.Sqlite;

namespace FlexSim.Cli.Tests.Log;

/// <summary>Damages copies of a log.</summary>
internal static class Forgery
{
    public static string Database(string folder) => Path.Combine(folder, "journal", "events.db");

    public static void Sql(string folder, string statement, params (string, object?)[] parameters)
    {
        using var connection = new SqliteConnection($"Data Source={Database(folder)};Pooling=False");
        connection.Open();
        connection.Execute(statement, parameters);
    }

    /// <summary>
    /// Edits a log's story and then mends every checksum, head and seal, as a faulty program would have written it.
    /// </summary>
    public static void Rewrite(string folder, Action<List<(string Stream, Event Fact)>> edit)
    {
        List<(string Stream, Event Fact)> story;
        using (var log = EventLog.Open(folder))
        {
            story = [.. log.ReadAll().Select(entry => (entry.Stream, entry.Fact))];
        }

        edit(story);
        File.Delete(Database(folder));
        using var connection = new SqliteStore(Database(folder)).OpenForWriting();
        Dictionary<string, StreamHead> heads = [];
        foreach (var (stream, fact) in story)
        {
            fact.RunFinished?.Heads.Clear();
            fact.RunFinished?.Heads.Add(heads.Values.Where(head => head.Stream != stream));
            var envelope = Chain.Seal(heads.GetValueOrDefault(stream)?.Checksum ?? Chain.Origin(stream), fact);
            var sequence = (heads.GetValueOrDefault(stream)?.Sequence ?? 0) + 1;
            heads[stream] = new() { Stream = stream, Sequence = sequence, Checksum = envelope.Checksum };
            JournalStore.Append(connection, stream, sequence, envelope);
        }

        new LogSeal([.. heads.Values], Finished: true, Operator: null).Write(folder);
    }
}
