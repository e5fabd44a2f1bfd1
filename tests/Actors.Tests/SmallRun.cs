using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Planning;

namespace FlexSim.Actors.Tests;

/// <summary>
/// The first events of a run with two small feeders: north has a battery and changing loads, south never changes.
/// </summary>
internal sealed class SmallRun(string runId, int periods)
{
    public RunInfo Info { get; } = new()
    {
        RunId = runId,
        Scenario = "small",
        Seed = 1,
        Zone = "UTC",
        StepMs = 900_000,
        Periods = periods,
        Centralized = true,
    };

    public static Connection[] Connections => [new() { Dso = "north", PccBus = 2 }, new() { Dso = "south", PccBus = 3 }];

    public string North => Streams.Dso(runId, "north");

    public string South => Streams.Dso(runId, "south");

    public string Tso => Streams.Tso(runId);

    public string Central => Streams.Central(runId);

    public string Clock => Streams.Clock(runId);

    public long? DeadlineMs { get; init; }

    public DsoPlan NorthPlan
    {
        get
        {
            var plan = Steady(seed: 1);
            var battery = new Unit("battery", 3, Capability.Box(-0.5, 0.5, -0.2, 0.2))
            {
                ActiveCost = CostCurve.Quadratic(1, 5, 0),
            };
            return plan with
            {
                Network = plan.Network with
                {
                    Load = new Series([.. Enumerable.Range(0, periods).Select(period => 0.8 + 0.01 * (period % 20))]),
                },
                Units = [.. plan.Units, new UnitPlan(battery) { Storage = new Storage(20, 15, 0.9), RampMwPerHour = 1 }],
            };
        }
    }

    public IEnumerable<(string Stream, Event Fact)> FirstEvents()
    {
        var tso = new TsoStarted
        {
            Run = Info,
            Plan = new TsoPlan(new GridPlan(RandomGrids.Transmission(seed: 3, buses: 6)), []).ToData(),
            Connections = { Connections },
        };
        if (DeadlineMs is { } deadline)
        {
            tso.OfferDeadlineMs = deadline;
        }

        yield return (Tso, new Event { TsoStarted = tso });
        yield return (North, Dso("north", NorthPlan));
        yield return (South, Dso("south", Steady(seed: 2)));
        yield return (Central, new Event { CentralStarted = new() { Run = Info, Connections = { Connections } } });
        yield return (Clock, new Event { RunStarted = new() { Run = Info, Dsos = { "north", "south" } } });
    }

    public Event FirstOf(string stream) => FirstEvents().Single(first => first.Stream == stream).Fact;

    private static DsoPlan Steady(int seed)
    {
        var feeder = RandomGrids.Feeder(seed, buses: 6, units: 2);
        return new DsoPlan(new GridPlan(feeder.Grid), [.. feeder.Units.Select(unit => new UnitPlan(unit))], new OfferSettings());
    }

    private Event Dso(string name, DsoPlan plan) =>
        new() { DsoStarted = new() { Run = Info, Name = name, Plan = plan.ToData(), States = plan.InitialStates.ToData() } };
}

/// <summary>The default method, counted, with a gate that a test can close.</summary>
internal sealed class WatchedMethod : IOfferMethod
{
    private int calls;

    public int Calls => calls;

    public Action<Feeder, CancellationToken>? Before { get; set; }

    public Offer? MakeOffer(Feeder feeder, int seed, CancellationToken cancellation)
    {
        Interlocked.Increment(ref calls);
        Before?.Invoke(feeder, cancellation);
        return OfferMaker.Make(feeder, new OfferSettings(), seed, threads: 1, cancellation).Offer;
    }
}
