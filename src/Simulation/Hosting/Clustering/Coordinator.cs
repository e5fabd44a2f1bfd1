using System.Diagnostics;
using System.Net;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using FlexSim.Actors.Protocol;
using FlexSim.Models;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <summary>The run's side of a cluster: it founds it, waits for workers and dismisses them.</summary>
internal sealed class Coordinator
{
    private readonly ActorHost host;
    private readonly ClusterOptions options;
    private readonly Cluster cluster;
    private long? aloneSince;
    private bool gathered;

    public Coordinator(ActorHost host, RunInfo run, ClusterOptions options)
    {
        (this.host, this.options, cluster) = (host, options, Cluster.Get(host.System));
        cluster.Join(cluster.SelfAddress);
        Region = DsoSharding.Start(host);
        var (runId, claim, notice) = (run.RunId, host.Claim, (Action<string>)host.Workplace.Health.Warn);
        host.System.ActorOf(Props.Create(() => new Reception(runId, claim, notice)), Reception.Name);
        host.System.ActorOf(Props.Create(() => new Lookout(notice)));
        var at = $"{cluster.SelfAddress.Host}:{cluster.SelfAddress.Port}";
        notice(
            $"Waiting for {options.Workers} worker{(options.Workers == 1 ? "" : "s")}: flexsim worker --join {at} --journal URL");
    }

    /// <summary>Takes <see cref="ToDso"/> messages to wherever their DSO is.</summary>
    public IActorRef Region { get; }

    public bool Finished { get; set; }

    /// <summary>The workers that are members and answer.</summary>
    public IEnumerable<Address> Workers => cluster.State.Members.Except(cluster.State.Unreachable)
        .Where(member => member.Status == MemberStatus.Up && member.Address != cluster.SelfAddress)
        .Select(member => member.Address);

    /// <summary>Waits until enough workers can take DSOs, so that the first to join does not get them all.</summary>
    public async Task GatherAsync(Action report, CancellationToken cancellation)
    {
        while (Workers.Count() < options.Workers || await RegionsAsync(cancellation) <= options.Workers)
        {
            if (options.Regathers)
            {
                RequireWorkers();
            }

            report();
            await Task.Delay(100, cancellation);
        }

        gathered = true;
    }

    /// <summary>
    /// How the run founds its cluster again after an outage: at the same port, and with as few workers as come back. Null once
    /// they were told that it has ended.
    /// </summary>
    public ClusterOptions? Again() => Finished ? null : options with
    {
        Node = options.Node with { Listen = new IPEndPoint(options.Node.Listen.Address, cluster.SelfAddress.Port!.Value) },
        Workers = gathered ? 1 : options.Workers,
        Regathers = gathered || options.Regathers,
    };

    /// <summary>Called while the run waits. It gives up when it has had no worker for too long.</summary>
    public void RequireWorkers()
    {
        aloneSince = Workers.Any() ? null : aloneSince ?? Stopwatch.GetTimestamp();
        if (aloneSince is { } since && Stopwatch.GetElapsedTime(since) > options.WorkerWait)
        {
            throw new EnvironmentException($"The run has had no worker for {options.WorkerWait.TotalSeconds:F0} s.");
        }
    }

    public Task DismissAsync()
    {
        var farewell = new Farewell { Finished = Finished };
        var answers = cluster.State.Members.Except(cluster.State.Unreachable)
            .Where(member => member.Address != cluster.SelfAddress)
            .Select(member => host.System.ActorSelection(new RootActorPath(member.Address) / "user" / Reception.WorkerName))
            .Select(worker => worker.Ask(farewell, TimeSpan.FromSeconds(3)));
        return Task.WhenAny(Task.WhenAll(answers));
    }

    private async Task<int> RegionsAsync(CancellationToken cancellation)
    {
        try
        {
            return (await Region.Ask<CurrentRegions>(GetCurrentRegions.Instance, TimeSpan.FromSeconds(1), cancellation))
                .Regions.Count;
        }
        catch (AskTimeoutException)
        {
            return 0;
        }
    }

    private sealed class Lookout : ReceiveActor
    {
        public Lookout(Action<string> notice)
        {
            Cluster.Get(Context.System).Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.MemberRemoved));
            Receive<ClusterEvent.MemberRemoved>(gone => notice(
                $"The worker at {gone.Member.Address.Host}:{gone.Member.Address.Port} " +
                $"{(gone.PreviousStatus == MemberStatus.Exiting ? "has left" : "is lost")}; its DSOs go on at another."));
        }
    }
}
