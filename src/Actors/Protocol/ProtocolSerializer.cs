using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace FlexSim.Actors.Protocol;

/// <summary>Writes FlexSim's protobuf messages under short manifests that never change, and reads nothing else.</summary>
internal sealed class ProtocolSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>The serializer's id in the journal and on the wire.</summary>
    public const int Id = 7101;

    /// <summary>The manifest of every row of the journal; the row's bytes are an <see cref="Envelope"/>.</summary>
    public const string EventManifest = "event";

    public const string SnapshotManifest = "digest";

    private static readonly Dictionary<string, MessageDescriptor> Descriptors = new()
    {
        [EventManifest] = Envelope.Descriptor,
        [SnapshotManifest] = Digest.Descriptor,
        ["open"] = OpenPeriod.Descriptor,
        ["done"] = PeriodDone.Descriptor,
        ["exchange"] = Exchange.Descriptor,
        ["report"] = Report.Descriptor,
        ["measured"] = MeasurementStored.Descriptor,
        ["to-dso"] = ToDso.Descriptor,
        ["greeting"] = Greeting.Descriptor,
        ["farewell"] = Farewell.Descriptor,
    };

    private static readonly Dictionary<Type, string> Manifests =
        Descriptors.ToDictionary(pair => pair.Value.ClrType, pair => pair.Key);

    /// <summary>HOCON that binds the serializer to every protobuf message of FlexSim.</summary>
    public static string Hocon { get; } = $$"""
        akka.actor {
          serializers.flexsim = "{{typeof(ProtocolSerializer).FullName}}, FlexSim.Actors"
          serialization-bindings {
            {{string.Join('\n', Manifests.Keys.Select(type => $"\"{type.FullName}, FlexSim.Actors\" = flexsim"))}}
          }
        }
        """;

    public override int Identifier => Id;

    public override string Manifest(object o) => Manifests[o.GetType()];

    public override byte[] ToBinary(object obj) => ((IMessage)obj).ToByteArray();

    public override object FromBinary(byte[] bytes, string manifest) => Descriptors.TryGetValue(manifest, out var descriptor)
        ? descriptor.Parser.ParseFrom(bytes)
        : throw new SerializationException($"'{manifest}' is no message of this version of FlexSim.");
}
