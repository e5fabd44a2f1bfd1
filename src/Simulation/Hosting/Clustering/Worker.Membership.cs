using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Hosting.Clustering;

// From greeting the run to leaving its cluster.
internal sealed partial class Worker
{
    /// <summary>
    /// One membership. A node that was downed cannot return, so each has a new actor system. True if the run has ended.
    /// </summary>
    private async Task<bool> ServeAsync(CancellationToken cancellation)
    {
        var greeted = new TaskCompletionSource<(Greeting, Address)>(TaskCreationOptions.RunContinuationsAsynchronously);
        var ended = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        var own = node with
        {
            Refused = subject => greeted.TrySetException(new EnvironmentException(
                $"The run at {run} has a certificate that this worker does not trust ({subject}). " +
                "Add it or its authority to --tls-trust.")),
        };

        // The run has seen to the snapshots at its start; one that was damaged since may be what ended the last membership.
        var snapshots = report.Run.Length == 0 || Snapshots.Prune(new JournalLocation("", store, report.Run), options.Notice);
        await using var host = new ActorHost(store, options, own, snapshots);
        var desk = host.System.ActorOf(Props.Create(() => new Desk(greeted, ended)), Reception.WorkerName);
        var cluster = Cluster.Get(host.System);
        DsoSharding.Start(host);
        if (await GreetAsync(host, desk, greeted.Task, cancellation) is not { } address)
        {
            return false;
        }

        cluster.RegisterOnMemberUp(() => options.Notice?.Invoke($"Joined the run {report.Run} at {run}."));
        cluster.Join(address);
        try
        {
            await Work.UnlessAsync(
                stop => AwaitEndAsync(host, cluster, ended.Task, stop), [host.Workplace.Health.Fatal], cancellation);
            return ended.Task is { IsCompleted: true, Result: true };
        }
        catch
        {
            // Leaving hands the DSOs over at once; the run would need some seconds to notice a mere exit.
            var limit = Task.Delay(TimeSpan.FromSeconds(5), CancellationToken.None);
            await Task.WhenAny(cluster.LeaveAsync(CancellationToken.None), ended.Task, limit);
            throw;
        }
        finally
        {
            if (host.Workplace.Health.HasStored)
            {
                patience.Reset();
            }

            var solvers = host.Workplace.Solvers;
            report = report with
            {
                Offers = report.Offers + solvers.Started(Urgency.Offer),
                Dispatches = report.Dispatches + solvers.Started(Urgency.Dispatch),
            };
        }
    }

    private async Task AwaitEndAsync(ActorHost host, Cluster cluster, Task ended, CancellationToken cancellation)
    {
        var joining = Stopwatch.StartNew();
        while (!ended.IsCompleted && !cluster.IsTerminated && !host.System.WhenTerminated.IsCompleted
            && (cluster.State.Members.Count > 0 || joining.Elapsed < AnswerWait))
        {
            await await Task.WhenAny(ended, Task.Delay(Poll, cancellation));
        }
    }

    /// <summary>
    /// The address that the run goes by, once it is known to suit this worker; null if the run has gone meanwhile.
    /// </summary>
    private async Task<Address?> GreetAsync(
        ActorHost host, IActorRef desk, Task<(Greeting, Address)> greeted, CancellationToken cancellation)
    {
        var reception = host.System.ActorSelection(new RootActorPath(node.AddressOf(run)) / "user" / Reception.Name);
        for (var waited = Stopwatch.StartNew(); !greeted.IsCompleted;)
        {
            if (waited.Elapsed > AnswerWait || host.System.WhenTerminated.IsCompleted)
            {
                return await IsListeningAsync(cancellation) ? throw Unanswered() : null;
            }

            reception.Tell(Greeting, desk);
            await Task.WhenAny(greeted, Task.Delay(TimeSpan.FromSeconds(1), cancellation));
            cancellation.ThrowIfCancellationRequested();
        }

        var (greeting, address) = await greeted;
        if (Reception.Mismatch(greeting, Greeting) is { } mismatch)
        {
            throw new EnvironmentException($"The run at {run} refuses this worker. {mismatch}");
        }

        (report, host.Claim) = (report with { Run = greeting.RunId }, greeting.Claim);
        return LastOfClock(greeting.RunId) is not null
            ? address
            : throw new InputException(
                "--journal",
                0,
                $"{store.Description} does not hold the run {greeting.RunId}.",
                "Name the database that the run uses.");
    }

    private EnvironmentException Unanswered() => new($"{run} refuses this worker or does not answer it. " + (node.Tls is null
        ? "If the run uses TLS, give this worker a certificate too; the run must also be able to reach the worker."
        : "The run must use TLS too, and have this worker's certificate or its authority in --tls-trust."));

    private sealed class Desk : ReceiveActor
    {
        public Desk(TaskCompletionSource<(Greeting, Address)> greeted, TaskCompletionSource<bool> ended)
        {
            Receive<Greeting>(greeting => { greeted.TrySetResult((greeting, Sender.Path.Address)); });
            Receive<Farewell>(farewell =>
            {
                Sender.Tell(farewell);
                ended.TrySetResult(farewell.Finished);
            });
        }
    }
}
