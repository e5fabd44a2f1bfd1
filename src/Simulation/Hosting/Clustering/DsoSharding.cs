using System.Collections.Immutable;
using System.Globalization;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <summary>
/// Places DSOs on workers. Each DSO is a shard of its own, up to a thousand, so that loads can differ by one DSO at most.
/// Placement is decided on the run's node, whose own region, the only local one there, gets none.
/// </summary>
internal sealed class DsoSharding(Cluster cluster) : IMessageExtractor, IShardAllocationStrategy
{
    private const int Shards = 1000;

    public static IActorRef Start(ActorHost host)
    {
        var (sharding, workplace) = (new DsoSharding(Cluster.Get(host.System)), host.Workplace);
        var settings = ClusterShardingSettings.Create(host.System);
        return ClusterSharding.Get(host.System)
            .Start("dso", stream => DsoActor.Props(stream, workplace), settings, sharding, sharding, PoisonPill.Instance);
    }

    public string? EntityId(object message) => (message as ToDso)?.Stream;

    public object EntityMessage(object message) => message;

    public string? ShardId(object message) =>
        message is ToDso to ? (to.Index % Shards).ToString(CultureInfo.InvariantCulture) : null;

    public string ShardId(string entityId, object? messageHint = null) => ShardId(messageHint!)!;

    /// <summary>Without a worker the allocation fails, and the region asks again.</summary>
    public Task<IActorRef> AllocateShard(
        IActorRef requester, string shardId, IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations) =>
        Workers(currentShardAllocations) is { Count: > 0 } workers
            ? Task.FromResult(workers.MinBy(worker => worker.Value.Count).Key)
            : Task.FromException<IActorRef>(new InvalidOperationException("No worker has joined."));

    public Task<IImmutableSet<string>> Rebalance(
        IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations,
        IImmutableSet<string> rebalanceInProgress) =>
        Task.FromResult<IImmutableSet<string>>(rebalanceInProgress.Count > 0 || !cluster.State.Unreachable.IsEmpty
            ? ImmutableHashSet<string>.Empty
            : [.. Surplus([.. Workers(currentShardAllocations).Select(worker => worker.Value)])]);

    /// <summary>The fewest shards that must move so that no two workers differ by more than one.</summary>
    public static IEnumerable<string> Surplus(IReadOnlyList<IReadOnlyList<string>> workers)
    {
        var (share, rest) = Math.DivRem(workers.Sum(shards => shards.Count), Math.Max(1, workers.Count));
        return workers.OrderByDescending(shards => shards.Count)
            .SelectMany((shards, rank) => shards.Skip(share + (rank < rest ? 1 : 0)));
    }

    private List<KeyValuePair<IActorRef, IImmutableList<string>>> Workers(
        IImmutableDictionary<IActorRef, IImmutableList<string>> regions)
    {
        var state = cluster.State;
        var up = state.Members.Except(state.Unreachable).Where(member => member.Status == MemberStatus.Up)
            .Select(member => member.Address).ToHashSet();
        return [.. regions.Where(region => region.Key.Path.Address.HasGlobalScope && up.Contains(region.Key.Path.Address))];
    }
}
