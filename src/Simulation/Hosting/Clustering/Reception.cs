using Akka.Actor;
using Akka.Remote;
using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <summary>
/// Greets each node that connects to the run, before it joins. It answers the connection and not a message, because Akka drops
/// messages sent to any name of a machine but the advertised one; the greeting's sender tells the worker that name.
/// </summary>
internal sealed class Reception : ReceiveActor
{
    public const string Name = "reception", WorkerName = "worker";

    /// <summary>Raised whenever nodes of the old and the new build could misread each other.</summary>
    public const int ProtocolVersion = 2;

    public Reception(string runId, string claim, Action<string> notice)
    {
        var greeting = Greeting(runId);
        greeting.Claim = claim;
        Context.System.EventStream.Subscribe(Self, typeof(AssociatedEvent));
        Receive<AssociatedEvent>(
            link => Context.ActorSelection(new RootActorPath(link.RemoteAddress) / "user" / WorkerName).Tell(greeting, Self));
        Receive<Greeting>(worker =>
        {
            Sender.Tell(greeting);
            if (Mismatch(greeting, worker) is { } mismatch)
            {
                notice($"Refused the worker at {Sender.Path.Address.Host}:{Sender.Path.Address.Port}. {mismatch}");
            }
        });
    }

    public static Greeting Greeting(string runId) =>
        new() { ProtocolVersion = ProtocolVersion, ProgramVersion = RunStart.ProgramVersion, RunId = runId };

    /// <summary>Why a worker may not join, if so. Another release could make other offers, even over the same protocol.</summary>
    public static string? Mismatch(Greeting run, Greeting worker) =>
        (run.ProtocolVersion, run.ProgramVersion) == (worker.ProtocolVersion, worker.ProgramVersion)
            ? null
            : $"The run is FlexSim {run.ProgramVersion} with protocol version {run.ProtocolVersion}, but the worker is FlexSim " +
                $"{worker.ProgramVersion} with protocol version {worker.ProtocolVersion}. " +
                "Install the same version on every machine.";
}
