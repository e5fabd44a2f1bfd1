using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using FlexSim.Models;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <summary>How a process takes part in a cluster.</summary>
/// <param name="Listen">What it binds to; port 0 for any free one.</param>
internal sealed record Node(IPEndPoint Listen)
{
    /// <summary>The largest message. A feeder's whole disclosure takes about 130 bytes a bus.</summary>
    public const int MaxFrameBytes = 64 << 20;

    /// <summary>The address at which the other nodes reach it, if not the one that it binds to.</summary>
    public IPAddress? Advertise { get; init; }

    public ClusterTls? Tls { get; init; }

    /// <summary>Allows addresses beyond loopback without TLS.</summary>
    public bool Insecure { get; init; }

    /// <summary>Is told the subject of each certificate that this node refuses.</summary>
    public Action<string>? Refused { get; init; }

    /// <summary>
    /// The run's node is the oldest member and holds the clock, so its side of any partition goes on and the other side stops
    /// itself. Sharding's coordinator never leaves that node, so it needs no state beyond that node's memory.
    /// </summary>
    public Config Config => ConfigurationFactory.ParseString($$"""
        akka {
          actor {
            provider = cluster
            serializers.proto = "{{typeof(NoForeignProtobuf).FullName}}, FlexSim.Simulation"
            serializers.daemon-create = "{{typeof(NoRemoteDeployment).FullName}}, FlexSim.Simulation"
          }
          remote {
            startup-timeout = 60s
            retry-gate-closed-for = 500ms
            flush-wait-on-shutdown = 500ms
            dot-netty.tcp {
              hostname = "{{Listen.Address}}"
              public-hostname = "{{PublicAddress}}"
              port = {{Listen.Port}}
              enable-ssl = {{(Tls is null ? "false" : "true")}}
              maximum-frame-size = {{MaxFrameBytes}}b
              batching.enabled = false
            }
          }
          cluster {
            gossip-interval = 200ms
            leader-actions-interval = 200ms
            periodic-tasks-initial-delay = 200ms
            retry-unsuccessful-join-after = 2s
            unreachable-nodes-reaper-interval = 250ms
            failure-detector.acceptable-heartbeat-pause = 3s
            downing-provider-class = "Akka.Cluster.SBR.SplitBrainResolverProvider, Akka.Cluster"
            split-brain-resolver {
              active-strategy = keep-oldest
              keep-oldest.down-if-alone = off
              down-all-when-unstable = off
              stable-after = 3s
            }
            sharding {
              state-store-mode = persistence
              journal-plugin-id = akka.persistence.journal.inmem
              snapshot-plugin-id = akka.persistence.snapshot-store.inmem
              passivate-idle-entity-after = off
              retry-interval = 500ms
              rebalance-interval = 1s
              handoff-timeout = 15s
            }
          }
        }
        """).WithFallback(ClusterSharding.DefaultConfig()).WithFallback(ClusterSingleton.DefaultConfig());

    public IEnumerable<Setup> Setups => Tls is null
        ? []
        : [new DotNettySslSetup(Tls.Own, false, true, false, (peer, chain, _, _, _) => Accepts(peer, chain))];

    private IPAddress PublicAddress => Advertise
        ?? (Listen.Address.Equals(IPAddress.Any) || Listen.Address.Equals(IPAddress.IPv6Any)
            ? FirstOutwardAddress()
            : Listen.Address);

    /// <summary>The actor system of a peer.</summary>
    public Address AddressOf(IPEndPoint peer) =>
        Address.Parse($"akka.{(Tls is null ? "" : "ssl.")}tcp://{ActorHost.SystemName}@{peer}");

    /// <summary>Refuses plain TCP beyond loopback unless the user has asked for it.</summary>
    public void RequireProtection(string option, IPAddress address)
    {
        if (!IPAddress.IsLoopback(address) && Tls is null && !Insecure)
        {
            const string Remedy =
                "Use mutual TLS (--tls-cert, --tls-key, --tls-trust), or --insecure on a network that you trust.";
            throw new InputException(
                option, 0, $"{address} is not a loopback address, so others could join the run or read its grids.", Remedy);
        }
    }

    /// <summary>Fails with the reason if the node may not or cannot listen.</summary>
    public void Check()
    {
        RequireProtection("--listen", Listen.Address);
        RequireProtection("--advertise", Advertise ?? Listen.Address);
        try
        {
            using var listener = new TcpListener(Listen);
            listener.Start();
        }
        catch (SocketException fault)
        {
            throw new EnvironmentException(
                $"Cannot listen on {Listen}: {fault.Message}. Give a free port and an address of this machine.", fault);
        }
    }

    private bool Accepts(X509Certificate2? peer, X509Chain? chain)
    {
        var trusted = peer is not null && Tls!.Trusts(peer, chain);
        if (!trusted)
        {
            Refused?.Invoke(
                peer is null ? "none" : string.Concat(peer.Subject.Where(letter => !char.IsControl(letter)).Take(200)));
        }

        return trusted;
    }

    private static IPAddress FirstOutwardAddress() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus == OperationalStatus.Up)
        .Select(card => card.GetIPProperties())
        .OrderBy(card => card.GatewayAddresses.Count == 0)
        .SelectMany(card => card.UnicastAddresses.Select(unicast => unicast.Address))
        .FirstOrDefault(
            address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address), IPAddress.Loopback);
}
