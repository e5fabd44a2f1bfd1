using Akka.Actor;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Simulation.Hosting.Clustering;

namespace FlexSim.Simulation.Hosting;

/// <summary>Counts the DSOs' answers as they pass the switchboard.</summary>
internal sealed class ProgressMeter(RunProgress start, IProgress<RunProgress>? listener, Coordinator? cluster)
{
    private readonly HashSet<string> answered = [];
    private readonly Dictionary<string, Address> homes = [];
    private readonly Dictionary<Address, int> offers = [];
    private readonly Lock gate = new();
    private int period = start.Period;

    public IOutside? Outside { get; init; }

    public void Open(int next)
    {
        lock (gate)
        {
            period = next;
            answered.Clear();
            Report();
        }
    }

    public void Observe(object message, IActorRef sender)
    {
        lock (gate)
        {
            if (message is Exchange { Dso: var dso, Round: >= 0 } answer && answer.Period == period && answered.Add(dso))
            {
                var home = homes[dso] = sender.Path.Address;
                offers[home] = offers.GetValueOrDefault(home) + 1;
                Report();
            }
        }
    }

    public void Report()
    {
        lock (gate)
        {
            listener?.Report(start with
            {
                Period = period,
                Offers = answered.Count,
                Workers = cluster is null ? [] : Loads(cluster),
                Awaited = Outside?.Awaited ?? [],
            });
        }
    }

    private WorkerLoad[] Loads(Coordinator coordinator)
    {
        var hosted = homes.Values.CountBy(home => home).ToDictionary();
        return [.. coordinator.Workers.Select(
            at => new WorkerLoad($"{at.Host}:{at.Port}", hosted.GetValueOrDefault(at), offers.GetValueOrDefault(at)))];
    }
}
