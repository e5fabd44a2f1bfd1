using FlexSim.Actors.Protocol;
using Google.Protobuf;

namespace FlexSim.Simulation.Journal;

/// <summary>An event as the journal stores it.</summary>
/// <param name="Ordering">Its place among all events; a cause always has a lower one than its effect.</param>
/// <param name="Stream">The name of its stream.</param>
/// <param name="Sequence">Its place in that stream, from 1.</param>
/// <param name="Envelope">Its bytes and its checksum.</param>
internal sealed record LogEntry(long Ordering, string Stream, long Sequence, Envelope Envelope)
{
    /// <summary>The event, decoded when first asked for.</summary>
    public Event Fact => field ??= Envelope.Open();

    public ByteString Checksum => Envelope.Checksum;
}
