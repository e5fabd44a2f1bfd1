using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace FlexSim.Simulation.Hosting;

/// <summary>
/// Takes the id of a serializer that would build whatever type its input names. Unbinding such a serializer only stops
/// writing with it; a peer or a journal row could still ask for it by id.
/// </summary>
internal abstract class ClosedSerializer(ExtendedActorSystem system, int id) : Serializer(system)
{
    public override int Identifier => id;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType()} is no message of FlexSim.");

    public override object FromBinary(byte[] bytes, Type type) =>
        throw new SerializationException($"Serializer {id} is switched off.");
}

/// <summary>Akka hands it the settings of the JSON serializer that it replaces.</summary>
internal sealed class NoJson(ExtendedActorSystem system, Config settings) : ClosedSerializer(system, 1)
{
    public Config Settings => settings;
}

internal sealed class NoForeignProtobuf(ExtendedActorSystem system) : ClosedSerializer(system, 2);

internal sealed class NoRemoteDeployment(ExtendedActorSystem system) : ClosedSerializer(system, 3);
