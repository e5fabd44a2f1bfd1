using Akka.Actor;
using Akka.Persistence;
using Akka.TestKit.Xunit2;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Schemes;
using FlexSim.Actors.Schemes.Catalog;
using Envelope = FlexSim.Actors.Protocol.Envelope;

namespace FlexSim.Actors.Tests;

/// <summary>Actors on the in-memory journal, with the real solvers.</summary>
public abstract class ActorTest : TestKit
{
    private const string Hocon = """
        akka.loglevel = OFF
        akka.test.single-expect-default = 120s
        akka.persistence.journal.plugin = akka.persistence.journal.inmem
        akka.persistence.snapshot-store.plugin = akka.persistence.snapshot-store.inmem

        """;

    protected ActorTest()
        : base(Hocon + ProtocolSerializer.Hocon) =>
        Workplace = new Workplace(
            new SolverPool(threads: 2),
            new Health(fault => fault, _ => { }),
            run => PluggedIn ?? SchemeCatalog.Make(run.Scheme, Method));

    protected static TimeSpan Limit { get; } = TimeSpan.FromMinutes(2);

    private protected WatchedMethod Method { get; } = new();

    private protected Scheme? PluggedIn { get; set; }

    private protected Workplace Workplace { get; }

    private protected async Task<SmallRun> BeginAsync(SmallRun run)
    {
        foreach (var (stream, fact) in run.FirstEvents())
        {
            await AppendAsync(stream, Chain.Seal(Chain.Origin(stream), fact));
        }

        return run;
    }

    private protected Task<List<Envelope>> AppendAsync(string stream, params Envelope[] envelopes) =>
        Sys.ActorOf(Props.Create(() => new RawStream(stream))).Ask<List<Envelope>>(envelopes, Limit);

    /// <summary>A stream's events after its first, with their chain checked and their wall-clock figures cleared.</summary>
    private protected async Task<List<Event>> ReadAsync(string stream)
    {
        var (previous, facts) = (Chain.Origin(stream), new List<Event>());
        foreach (var envelope in await AppendAsync(stream))
        {
            Assert.True(envelope.Follows(previous));
            previous = envelope.Checksum;
            var fact = envelope.Open();
            fact.UnixMs = 0;
            fact.OfferPrepared?.Seconds = 0;
            fact.Stepped?.Seconds = 0;
            fact.Planned?.Seconds = 0;
            fact.Cleared?.Seconds = 0;
            fact.Benchmarked?.Optimum.Seconds = 0;
            facts.Add(fact);
        }

        return facts[1..];
    }

    protected static async Task StopAsync(IActorRef actor) => Assert.True(await actor.GracefulStop(Limit));

    protected override void AfterAll()
    {
        base.AfterAll();
        Workplace.Solvers.Dispose();
    }

    private sealed class RawStream : ReceivePersistentActor
    {
        public RawStream(string stream)
        {
            PersistenceId = stream;
            List<Envelope> stored = [];
            Recover<Envelope>(stored.Add);
            Command<Envelope[]>(envelopes =>
            {
                PersistAll(envelopes, stored.Add);
                DeferAsync(Sender, asker => asker.Tell(stored));
            });
        }

        public override string PersistenceId { get; }

        public override Recovery Recovery { get; } = new(SnapshotSelectionCriteria.None);
    }
}
