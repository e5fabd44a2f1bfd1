using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <param name="Run">The run's id.</param>
/// <param name="Offers">How many times a DSO on this worker made, reused or withheld an offer.</param>
/// <param name="Dispatches">How many times one followed a setpoint.</param>
internal sealed record WorkerReport(string Run, int Offers, int Dispatches);

/// <summary>Hosts DSOs for a run until it ends. All that it knows of them it reads from the run's log.</summary>
/// <param name="node">Where it listens.</param>
/// <param name="run">Where the run listens.</param>
/// <param name="store">The run's database.</param>
/// <param name="options">Its threads, its patience with the database, and where its messages go.</param>
internal sealed class Worker(Node node, IPEndPoint run, PostgresStore store, RunOptions options)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(200);

    private readonly Patience patience = new(options.JournalWait, options.Notice);
    private WorkerReport report = new("", 0, 0);

    /// <summary>How long it waits for the run to listen, at the start and after losing it.</summary>
    public TimeSpan RunWait { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>How long a run that listens may take to answer.</summary>
    public TimeSpan AnswerWait { get; init; } = TimeSpan.FromSeconds(15);

    public Greeting Greeting { get; init; } = Reception.Greeting("");

    public async Task<WorkerReport> RunAsync(CancellationToken cancellation)
    {
        Check();
        store.Wait = options.JournalWait;
        patience.WhileLocked(store.Prepare, cancellation);
        while (true)
        {
            try
            {
                if (!await AwaitRunAsync(cancellation) || await ServeAsync(cancellation))
                {
                    return report;
                }

                // The run may have stopped its actors because the database is away, and that has a limit of its own.
                patience.Reset();
                store.Prepare();
                options.Notice?.Invoke(
                    $"Lost the run at {run}. Waiting {RunWait.TotalSeconds:F0} s for it to be back or resumed.");
            }
            catch (EnvironmentException fault) when (StoreFault.In(fault) is not null)
            {
                await (await patience.OutlastAsync(fault, () => store.Guard(store.OpenForWriting), cancellation)).DisposeAsync();
            }
        }
    }

    private void Check()
    {
        node.RequireProtection("--join", run.Address);
        if (run.Port == 0)
        {
            throw new InputException("--join", 0, "The run's port is missing.", "Give HOST:PORT, as in the run's --listen.");
        }

        if (!IPAddress.IsLoopback(run.Address) && IPAddress.IsLoopback(node.Listen.Address))
        {
            throw new InputException(
                "--listen",
                0,
                $"The run at {run} cannot reach a worker on loopback.",
                "Give this machine's address with --listen.");
        }

        node.Check();
        IpoptLibrary.Require();
    }

    /// <summary>True once the run listens; false if it has ended without this worker.</summary>
    private async Task<bool> AwaitRunAsync(CancellationToken cancellation)
    {
        for (var waited = Stopwatch.StartNew(); !await IsListeningAsync(cancellation); await Task.Delay(Poll, cancellation))
        {
            if (HasEnded())
            {
                return false;
            }

            if (waited.Elapsed >= RunWait)
            {
                throw new EnvironmentException(
                    $"No run has listened at {run} for {RunWait.TotalSeconds:F0} s. Start or resume it with --listen {run}.");
            }
        }

        return true;
    }

    private bool HasEnded()
    {
        try
        {
            return report.Run.Length > 0 && LastOfClock(report.Run)?.Fact.RunFinished is not null;
        }
        catch (EnvironmentException)
        {
            return false;
        }
    }

    private LogEntry? LastOfClock(string runId)
    {
        using var rows = new JournalRows(new JournalLocation("", store, runId));
        return rows.Last(Streams.Clock(runId));
    }

    private async Task<bool> IsListeningAsync(CancellationToken cancellation)
    {
        try
        {
            using var client = new TcpClient(run.AddressFamily);
            await client.ConnectAsync(run, cancellation).AsTask().WaitAsync(TimeSpan.FromSeconds(5), cancellation);
            return true;
        }
        catch (Exception fault) when (fault is SocketException or TimeoutException)
        {
            return false;
        }
    }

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
