using System.Diagnostics.CodeAnalysis;
using Akka.Actor;
using Akka.Persistence;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using Google.Protobuf;
using Envelope = FlexSim.Actors.Protocol.Envelope;

namespace FlexSim.Actors.Runtime;

/// <summary>
/// The one writer of a stream. It chains and stores events, folds them into a state, and runs solves off its thread. The
/// stream's first event is stored before the actor starts.
/// </summary>
[SuppressMessage(
    "Design", "CA1001", Justification = "A token source without a timer holds nothing, and solves outlive the actor.")]
internal abstract class StreamActor<TState> : ReceivePersistentActor
    where TState : class
{
    private const int SnapshotBytes = 128 * 1024, BytesPerRow = 256;

    private readonly Func<Event, TState> start;
    private readonly Func<TState, Event, TState> evolve;

    /// <summary>
    /// The first event, the standing plan and the events of the last few periods, which alone fold to the present state.
    /// </summary>
    private readonly List<Event> digest = [];
    private CancellationTokenSource solves = new();
    private ByteString checksum;
    private TState? state;
    private long bytesSinceSnapshot, snapshotBytes;
    private bool fresh = true;

    protected StreamActor(string stream, Workplace workplace, Func<Event, TState> start, Func<TState, Event, TState> evolve)
    {
        (PersistenceId, Workplace, checksum, this.start, this.evolve) = (stream, workplace, Chain.Origin(stream), start, evolve);
        Recover<SnapshotOffer>(offer => Restore((Digest)offer.Snapshot));
        Recover<Envelope>(Apply);
        Recover<RecoveryCompleted>(_ => Require(state is not null, "is missing from the database"));
        Command<SaveSnapshotSuccess>(saved => DeleteSnapshots(new SnapshotSelectionCriteria(saved.Metadata.SequenceNr - 1)));
        Command<object>(message => message is SaveSnapshotFailure or DeleteSnapshotsSuccess or DeleteSnapshotsFailure, _ => { });
    }

    public sealed override string PersistenceId { get; }

    protected Workplace Workplace { get; }

    protected TState State => state!;

    /// <summary>Whether an event is needed to rebuild the state in the periods just after it.</summary>
    protected virtual bool Matters(Event fact) => true;

    /// <summary>Stores events in one atomic write, and goes on only after it. No events, no write.</summary>
    protected void Store(IReadOnlyList<Event> facts, Action then)
    {
        var (previous, envelopes) = (checksum, new List<Envelope>());
        foreach (var fact in facts)
        {
            fact.UnixMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
            envelopes.Add(Chain.Seal(previous, fact));
            previous = envelopes[^1].Checksum;
        }

        if (envelopes.Count == 0)
        {
            then();
        }

        PersistAll(envelopes, envelope =>
        {
            Apply(envelope);
            if (ReferenceEquals(envelope, envelopes[^1]))
            {
                Workplace.Health.Stored();
                SnapshotIfDue();
                then();
            }
        });
    }

    /// <summary>Runs a solve on the pool; its result comes back as a command.</summary>
    protected void Solve(Urgency urgency, long size, Func<int, CancellationToken, object> solve, SolverPool? pool = null)
    {
        var (self, health, cancellation) = (Self, Workplace.Health, solves.Token);
        (pool ?? Workplace.Solvers).Queue(urgency, size, threads =>
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                self.Tell(solve(threads, cancellation), ActorRefs.NoSender);
            }
            catch (Exception) when (cancellation.IsCancellationRequested)
            {
                // Nobody waits for the result.
            }
            catch (Exception fault)
            {
                health.Fail(Guarded.Unwrap(fault));
            }
        });
    }

    /// <summary>Waits for an answer from outside as for a solve, but without holding a thread.</summary>
    protected void Await(Func<CancellationToken, Task<object>> ask)
    {
        var (self, health, cancellation) = (Self, Workplace.Health, solves.Token);
        _ = Task.Run(
            async () =>
            {
                try
                {
                    self.Tell(await ask(cancellation), ActorRefs.NoSender);
                }
                catch (Exception fault) when (!cancellation.IsCancellationRequested)
                {
                    health.Fail(fault);
                }
            },
            cancellation);
    }

    protected void CancelSolves()
    {
        solves.Cancel();
        solves = new CancellationTokenSource();
    }

    protected PeriodDone Done(int period) =>
        new()
        {
            Period = period,
            Head = new StreamHead { Stream = PersistenceId, Sequence = LastSequenceNr, Checksum = checksum },
        };

    /// <summary>
    /// Says whether the stream has reached the period that the clock opens. If not, either another node has written it since
    /// this actor read it, and it starts again, or the stream is cut short.
    /// </summary>
    protected bool HasReached(int opened, int next)
    {
        Require(opened <= next || !fresh, $"ends before period {next}, but the run has reached period {opened}");
        fresh = false;
        if (opened > next)
        {
            Context.Stop(Self);
        }

        return opened <= next;
    }

    protected void Require(bool sound, string otherwise, string? stream = null)
    {
        if (!sound)
        {
            var cause = $"The event log is damaged. This stream {otherwise}.";
            var fault = new InputException(
                stream ?? PersistenceId, 0, cause, "Restore the run's folder from a copy, or run the scenario again.");
            Workplace.Health.Fail(fault);
            throw fault;
        }
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) =>
        Workplace.Health.StoreFailed(cause);

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        Workplace.Health.StoreFailed(cause);
        Context.Stop(Self);
    }

    protected override void OnRecoveryFailure(Exception reason, object? message = null) =>
        Workplace.Health.StoreFailed(reason);

    /// <summary>An exception in a handler would only come again after a restart.</summary>
    protected override void PreRestart(Exception reason, object message)
    {
        Workplace.Health.Fail(reason);
        base.PreRestart(reason, message);
    }

    protected override void PostStop()
    {
        solves.Cancel();
        base.PostStop();
    }

    /// <summary>The state folds what was stored, not what was decided, so a recovered state is the same to the bit.</summary>
    private void Apply(Envelope envelope)
    {
        Require(
            envelope.IsReadable() && envelope.Follows(checksum),
            $"fails its checksum at event {LastSequenceNr}");
        checksum = envelope.Checksum;
        bytesSinceSnapshot += envelope.Body.Length + BytesPerRow;
        Fold(envelope.Open());
    }

    private void Restore(Digest snapshot)
    {
        Require(snapshot.Seal == Chain.SealOf(snapshot), "has a snapshot that fails its checksum");
        (checksum, snapshotBytes) = (snapshot.Checksum, snapshot.CalculateSize());
        foreach (var fact in snapshot.Open())
        {
            Fold(fact);
        }
    }

    private void Fold(Event fact)
    {
        state = state is null ? start(fact) : evolve(state, fact);
        if (!Matters(fact))
        {
            return;
        }

        if (digest.Count == 0)
        {
            (snapshotBytes, bytesSinceSnapshot) = (Math.Max(snapshotBytes, bytesSinceSnapshot), 0);
        }
        else if (fact.Period > digest[^1].Period)
        {
            // A plan stands until the next one, however old it is.
            var (first, oldest) = (digest[0], fact.Period - RunInfo.Memory);
            var plan = digest.FindLast(old => old.Period < oldest && old.Planned is { Failure: null });
            digest.RemoveAll(old => !ReferenceEquals(old, first) && !ReferenceEquals(old, plan) && old.Period < oldest);
        }

        digest.Add(fact);
    }

    /// <summary>
    /// Recovery then reads about twice a snapshot's size at most, and snapshots at most double what is written.
    /// </summary>
    private void SnapshotIfDue()
    {
        if (bytesSinceSnapshot >= Math.Max(SnapshotBytes, snapshotBytes))
        {
            var snapshot = new Digest { Events = { digest }, Checksum = checksum };
            snapshot.Seal = Chain.SealOf(snapshot);
            (snapshotBytes, bytesSinceSnapshot) = (snapshot.CalculateSize(), 0);
            SaveSnapshot(snapshot);
        }
    }
}
