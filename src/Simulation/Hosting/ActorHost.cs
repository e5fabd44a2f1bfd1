using System.Data.Common;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Event;
using Akka.Hosting;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models;
using FlexSim.Simulation.Hosting.Clustering;
using FlexSim.Simulation.Journal;
using Microsoft.Extensions.DependencyInjection;

namespace FlexSim.Simulation.Hosting;

/// <summary>One process's actor system with its journal and solver threads.</summary>
internal sealed class ActorHost : IAsyncDisposable
{
    public const string SystemName = "flexsim";

    private static readonly bool Debug = Environment.GetEnvironmentVariable("FLEXSIM_DEBUG") == "1";

    // The first failing write ends the actor system, so the journal's breaker stays closed.
    private static readonly string Hocon = $$"""
        akka {
          loglevel = {{(Debug ? "INFO" : "OFF")}}
          stdout-loglevel = OFF
          loggers = ["{{typeof(StandardErrorLogger).FullName}}, FlexSim.Simulation"]
          logger-startup-timeout = 60s
          log-dead-letters = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
          actor {
            serialization-settings.allow-unregistered-types = false
            serializers.json = "{{typeof(NoJson).FullName}}, FlexSim.Simulation"
          }
          persistence {
            max-concurrent-recoveries = 4
            journal.sql.circuit-breaker.max-failures = 2000000000
            snapshot-store.sql.circuit-breaker.max-failures = 2000000000
          }
        }
        """;

    private const string NoSnapshots = "akka.persistence.snapshot-store.plugin = akka.persistence.no-snapshot-store";

    private readonly WriterPool pool;

    public ActorHost(JournalStore store, RunOptions options, Node? node, bool snapshots = true)
    {
        pool = store.OpenPool(() => Claim);
        var akka = JournalStore.Configure(
            new AkkaConfigurationBuilder(new ServiceCollection(), SystemName),
            pool,
            journal => journal.AddWriteEventAdapter<ExchangeTagger>("exchange", [typeof(Actors.Protocol.Envelope)]));
        var config = ConfigurationFactory.ParseString(snapshots ? Hocon : $"{Hocon}\n{NoSnapshots}")
            .WithFallback(ProtocolSerializer.Hocon).WithFallback(akka.Configuration.Value);
        var bootstrap = BootstrapSetup.Create().WithConfig(node is null ? config : node.Config.WithFallback(config));
        System = ActorSystem.Create(SystemName, ActorSystemSetup.Create([bootstrap, .. akka.Setups, .. node?.Setups ?? []]));
        var health = new Health(fault => Explain(store, fault), options.Notice ?? (_ => { }));
        Workplace =
            new Workplace(new SolverPool(options.Threads), health, options.PlugIns.SchemeOf) { Outside = options.Hook?.Outside };
    }

    public ActorSystem System { get; }

    public Workplace Workplace { get; }

    /// <summary>The name of the <see cref="RunClaim"/> under which its actors write. A worker learns it from the run.</summary>
    public string Claim { get; set; } = "";

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAny(System.Terminate(), Task.Delay(TimeSpan.FromSeconds(10)));
        pool.Dispose();
        Workplace.Solvers.Dispose();
    }

    private static Exception Explain(JournalStore store, Exception fault)
    {
        if (MemoryShortage.Caused(fault))
        {
            return fault;
        }

        for (var cause = fault; cause is not null; cause = cause.InnerException)
        {
            if (cause is DbException)
            {
                var explained = store.Explain(cause);
                if (StoreFault.In(explained) is { IsLock: true } locked)
                {
                    locked.Waited = TimeSpan.FromSeconds(store.WriterLockSeconds);
                }

                return explained;
            }
        }

        return JournalStore.Unusable(
            $"The event log {store.Description} cannot be used: {fault.GetBaseException().Message}", fault);
    }

    /// <summary>Akka's own messages, for FLEXSIM_DEBUG. Standard output is kept for results.</summary>
    private sealed class StandardErrorLogger : ReceiveActor
    {
        public StandardErrorLogger()
        {
            Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
            Receive<LogEvent>(entry => Console.Error.WriteLine(entry));
        }
    }
}
