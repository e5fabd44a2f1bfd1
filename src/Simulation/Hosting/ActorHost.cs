using System.Data.Common;
using System.Runtime.ExceptionServices;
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

    // Failing writes are retried by the run's own reminders and limited by Health, so the journal's breaker stays closed.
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

    public ActorHost(
        JournalStore store, int threads, TimeSpan journalWait, PlugIns? plugIns, Action<string>? notice, Node? node)
    {
        var akka = store.Configure(
            new AkkaConfigurationBuilder(new ServiceCollection(), SystemName),
            journal => journal.AddWriteEventAdapter<ExchangeTagger>("exchange", [typeof(Actors.Protocol.Envelope)]));
        var config = ConfigurationFactory.ParseString(Hocon).WithFallback(ProtocolSerializer.Hocon)
            .WithFallback(akka.Configuration.Value);
        var bootstrap = BootstrapSetup.Create().WithConfig(node is null ? config : node.Config.WithFallback(config));
        System = ActorSystem.Create(SystemName, ActorSystemSetup.Create([bootstrap, .. akka.Setups, .. node?.Setups ?? []]));
        Workplace = new Workplace(
            new SolverPool(threads),
            new Health(journalWait, fault => Explain(store, fault), notice ?? (_ => { })),
            (plugIns ?? PlugIns.None).SchemeOf);
    }

    public ActorSystem System { get; }

    public Workplace Workplace { get; }

    /// <summary>Awaits work, unless an actor meets a fatal fault first.</summary>
    public async Task WatchAsync(Func<CancellationToken, Task> work, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var (working, fatal) = (work(stop.Token), Workplace.Health.Fatal);
        if (await Task.WhenAny(working, fatal) == fatal)
        {
            await stop.CancelAsync();
            await working.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            ExceptionDispatchInfo.Throw(await fatal);
        }

        await working;
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAny(System.Terminate(), Task.Delay(TimeSpan.FromSeconds(10)));
        Workplace.Solvers.Dispose();
    }

    private static Exception Explain(JournalStore store, Exception fault)
    {
        for (var cause = fault; cause is not null; cause = cause.InnerException)
        {
            if (cause is DbException)
            {
                return store.Explain(cause);
            }
        }

        return new EnvironmentException(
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
