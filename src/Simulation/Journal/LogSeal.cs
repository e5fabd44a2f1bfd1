using System.Text.Json;
using FlexSim.Actors.Protocol;
using Google.Protobuf;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// <c>journal/seal.json</c>: how far each stream reached when the log was last closed. A chain cannot show that its own end is
/// missing; the seal can. A run that was killed has no seal, or an older one.
/// </summary>
/// <param name="Heads">An event that each stream must hold.</param>
/// <param name="Finished">Whether the run had ended.</param>
/// <param name="Operator">The one operator whose stream an export holds; null for a whole log.</param>
internal sealed record LogSeal(IReadOnlyList<StreamHead> Heads, bool Finished, string? Operator)
{
    private const string FileName = "seal.json";

    /// <summary>Seals a log as it stands; null if it has no events.</summary>
    public static LogSeal? Of(JournalRows rows)
    {
        var ends = rows.Streams().Select(stream => rows.Last(stream)!).ToList();
        return ends.Count == 0 ? null : new([.. ends.Select(HeadOf)], ends.Any(end => end.Fact.RunFinished is not null), null);
    }

    public static StreamHead HeadOf(LogEntry entry) =>
        new() { Stream = entry.Stream, Sequence = entry.Sequence, Checksum = entry.Checksum };

    public static LogSeal? Read(string folder)
    {
        var path = JournalLocation.PathOf(folder, FileName);
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            using var document = JsonDocument.Parse(File.ReadAllBytes(path));
            var seal = document.RootElement;
            if (seal.GetProperty("format_version").GetInt32() is > Chain.FormatVersion and var version)
            {
                throw JournalRows.Newer(path, version);
            }

            List<StreamHead> heads = [];
            foreach (var head in seal.GetProperty("streams").EnumerateArray())
            {
                heads.Add(new StreamHead
                {
                    Stream = head.GetProperty("stream").GetString(),
                    Sequence = head.GetProperty("events").GetInt64(),
                    Checksum = ByteString.CopyFrom(Convert.FromHexString(head.GetProperty("checksum").GetString()!)),
                });
            }

            return heads.Count == 0
                ? throw new JsonException()
                : new LogSeal(heads, seal.GetProperty("finished").GetBoolean(), seal.GetProperty("exported_as").GetString());
        }
        catch (Exception fault) when (
            fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw LogDamage.At(path, "Its seal cannot be read.");
        }
    }

    public static void Remove(string folder)
    {
        var path = JournalLocation.PathOf(folder, FileName);
        File.Delete(path);
        Disk.SyncNameOf(path);
    }

    public void Write(string folder)
    {
        using var file = new AtomicFile(JournalLocation.PathOf(folder, FileName));
        using (var json = new Utf8JsonWriter(file.Stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteNumber("format_version", Chain.FormatVersion);
            json.WriteBoolean("finished", Finished);
            json.WriteString("exported_as", Operator);
            json.WriteStartArray("streams");
            foreach (var head in Heads)
            {
                json.WriteStartObject();
                json.WriteString("stream", head.Stream);
                json.WriteNumber("events", head.Sequence);
                json.WriteString("checksum", Convert.ToHexStringLower(head.Checksum.Span));
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        file.Stream.WriteByte((byte)'\n');
        file.Commit();
    }
}
