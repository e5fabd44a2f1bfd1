using Akka.Actor;
using FlexSim.Actors.Central;
using FlexSim.Actors.Clock;
using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Tso;

namespace FlexSim.Actors.Wiring;

/// <summary>
/// Carries a run's messages, and starts each actor when a message for it comes. An actor stops when its write fails; since
/// every message is repeated until it is answered, that needs no other supervision.
/// </summary>
internal sealed class Switchboard : ReceiveActor
{
    private readonly Dictionary<string, IActorRef> actors = [];
    private readonly Dictionary<IActorRef, string> streams = [];
    private readonly string runId;
    private readonly Workplace workplace;

    /// <param name="runId">The run.</param>
    /// <param name="workplace">What the actors work with.</param>
    /// <param name="cluster">Routes <see cref="ToDso"/> to other nodes; null to host the DSOs here.</param>
    /// <param name="observe">Sees each answer of a DSO with its sender, to show progress.</param>
    /// <param name="outsiders">
    /// The streams of the DSOs that other programs play. They stay here, where the broker is reached.
    /// </param>
    public Switchboard(
        string runId, Workplace workplace, IActorRef? cluster, Action<object, IActorRef> observe, IReadOnlySet<string>? outsiders)
    {
        (this.runId, this.workplace) = (runId, workplace);
        Receive<ToStream>(to => ActorOf(to.Stream).Forward(to.Message));

        // A DSO answers the sender, so it needs no address to reach the rest of its run.
        Receive<ToDso>(to => (cluster is null || outsiders?.Contains(to.Stream) == true ? ActorOf(to.Stream) : cluster)
            .Tell(to, to.StoreMeasurement is null ? Self : Sender));
        Receive<Exchange>(answer => Pass(answer, Streams.Tso(runId)));
        Receive<Report>(report => Pass(report, Streams.Central(runId)));
        Receive<PeriodDone>(done => Pass(done, Streams.Clock(runId)));
        Receive<Terminated>(ended => actors.Remove(streams.Remove(ended.ActorRef, out var stream) ? stream : string.Empty));

        void Pass(object message, string stream)
        {
            ActorOf(stream).Forward(message);
            observe(message, Sender);
        }
    }

    private IActorRef ActorOf(string stream)
    {
        if (!actors.TryGetValue(stream, out var actor))
        {
            var (self, place) = (Self, workplace);
            var props = stream == Streams.Clock(runId) ? Props.Create(() => new ClockActor(stream, place, self))
                : stream == Streams.Tso(runId) ? Props.Create(() => new TsoActor(stream, place, self))
                : stream == Streams.Central(runId) ? Props.Create(() => new CentralActor(stream, place, self))
                : DsoActor.Props(stream, place);
            actors[stream] = actor = Context.Watch(Context.ActorOf(props));
            streams[actor] = stream;
        }

        return actor;
    }
}
