using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;

namespace FlexSim.Actors.Protocol;

/// <summary>The checksum chain that ties each event to its stream and to every event before it there.</summary>
internal static class Chain
{
    public const int FormatVersion = 2;

    /// <summary>What stands for the previous checksum before a stream's first event.</summary>
    public static ByteString Origin(string stream) => ByteString.CopyFrom(SHA256.HashData(Encoding.UTF8.GetBytes(stream)));

    public static ByteString Next(ByteString previous, ByteString body)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(previous.Span);
        hash.AppendData(body.Span);
        return ByteString.CopyFrom(hash.GetHashAndReset());
    }

    public static Envelope Seal(ByteString previous, Event fact)
    {
        var body = fact.ToByteString();
        return new Envelope { FormatVersion = FormatVersion, Body = body, Checksum = Next(previous, body) };
    }

    public static bool Follows(this Envelope envelope, ByteString previous) => Next(previous, envelope.Body) == envelope.Checksum;

    /// <summary>What a snapshot's seal must be.</summary>
    public static ByteString SealOf(Digest snapshot) =>
        ByteString.CopyFrom(
            SHA256.HashData(new Digest { Events = { snapshot.Events }, Checksum = snapshot.Checksum }.ToByteArray()));

    /// <summary>Whether this FlexSim reads the envelope. A stream that an older one began holds several versions.</summary>
    public static bool IsReadable(this Envelope envelope) => envelope.FormatVersion is >= 1 and <= FormatVersion;

    /// <summary>The event in today's form, whatever format it was stored in.</summary>
    public static Event Open(this Envelope envelope) => Lifting.ToToday(Event.Parser.ParseFrom(envelope.Body));

    /// <summary>A snapshot's events in today's form. Its seal is of the stored ones.</summary>
    public static IEnumerable<Event> Open(this Digest snapshot) => snapshot.Events.Select(Lifting.ToToday);

    /// <summary>Whether an event belongs to the exchange log.</summary>
    public static bool IsExchange(this Event fact) => fact.Sent is not null;
}
