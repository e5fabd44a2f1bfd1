using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;

namespace FlexSim.Actors.Protocol;

/// <summary>The checksum chain that ties each event to its stream and to every event before it there.</summary>
internal static class Chain
{
    public const int FormatVersion = 1;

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

    public static Event Open(this Envelope envelope) => Event.Parser.ParseFrom(envelope.Body);

    /// <summary>Whether an event belongs to the exchange log.</summary>
    public static bool IsExchange(this Event fact) =>
        fact.FactCase is Event.FactOneofCase.OfferSent or Event.FactOneofCase.SetpointSent;
}
