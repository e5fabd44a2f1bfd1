using FlexSim.Actors.Protocol;
using Google.Protobuf;

namespace FlexSim.Simulation.Journal;

/// <summary>Follows one stream and refuses a gap, a duplicate or an event that does not match its checksum.</summary>
internal sealed class ChainCheck(string log, string stream, LogEntry? after = null)
{
    private ByteString checksum = after?.Checksum ?? Chain.Origin(stream);

    /// <summary>The sequence number of the last event accepted.</summary>
    public long Sequence { get; private set; } = after?.Sequence ?? 0;

    public LogEntry Accept(LogEntry entry)
    {
        if (entry.Sequence != Sequence + 1)
        {
            throw LogDamage.At(log, entry.Sequence > Sequence
                ? $"Stream {stream} has a gap: event {Sequence + 1} is missing or out of order."
                : $"Stream {stream} has a duplicate of event {entry.Sequence}.");
        }

        if (!entry.Envelope.Follows(checksum))
        {
            throw LogDamage.At(log, $"Event {entry.Sequence} of stream {stream} does not match its checksum.");
        }

        if (KindOf(log, entry) == Event.FactOneofCase.None)
        {
            throw new Models.Input.InputException(
                log, 0, $"Event {entry.Sequence} of stream {stream} is of a kind that only a newer FlexSim knows.",
                "Update FlexSim.");
        }

        (Sequence, checksum) = (entry.Sequence, entry.Checksum);
        return entry;
    }

    /// <summary>The kind of an event whose checksum may not have been checked.</summary>
    public static Event.FactOneofCase KindOf(string log, LogEntry entry)
    {
        try
        {
            return entry.Fact.FactCase;
        }
        catch (InvalidProtocolBufferException)
        {
            throw LogDamage.At(log, $"Event {entry.Sequence} of stream {entry.Stream} cannot be read.");
        }
    }
}
