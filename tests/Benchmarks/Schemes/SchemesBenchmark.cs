using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Operation;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;
using FlexSim.Support;
using Stopwatch = System.Diagnostics.Stopwatch;

namespace FlexSim.Benchmarks.Schemes;

/// <summary>
/// The centralized optimum, one round with each kind of offer, and ADMM, side by side. Each runs twice: over the fast link with
/// the centralized benchmark, which judges it, and over the slow link without, which times it.
/// </summary>
internal sealed class SchemesBenchmark : IBenchmark
{
    private const string OneRound = "single-round";

    private static readonly LinkData Fast = new() { LatencySeconds = 0.01, KbitPerS = 10_000 };
    private static readonly LinkData Slow = new() { LatencySeconds = 0.3, KbitPerS = 64 };
    private static readonly RunOptions OneThread = new() { Threads = 1 };

    private static readonly Contender[] Contenders =
    [
        new("One round", OneRound),
        new("One round, `safe`", OneRound, OfferMethod.Safe),
        new("One round, `paper`", OneRound, OfferMethod.Paper),
        new("One round, `pq`", OneRound, OfferMethod.Pq),
        new("One round, `polygon`", OneRound, OfferMethod.Polygon),
        Contender.Admm,
    ];

    public string Name => "schemes";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine("| Scenario | Scheme | Feasible periods | Gap, % | Value captured, % | Rounds | Bytes | Fast link, s "
            + "| Slow link, s | Computing, s |\n|---|---|---|---|---|---|---|---|---|---|");
        var met = true;
        foreach (var path in new[] { Repository.File("scenarios/demo.yaml"), Repository.Shared("study/ts30-mixed.yaml") })
        {
            var scenario = Scenario.Load(path);
            foreach (var contender in Contenders)
            {
                using var temp = new TempFolder();
                var judged = (await Simulator.RunAsync(contender.On(scenario, Fast), temp["fast"], OneThread)).Summary;
                var alone = contender.On(scenario, Slow) with { Centralized = false };
                var timed = (await Simulator.RunAsync(alone, temp["slow"], OneThread)).Summary;
                if (contender == Contenders[0])
                {
                    PrintCentralized(scenario, judged, temp["fast"]);
                }

                Console.WriteLine(
                    $"| | {contender.Label} | {judged.FeasiblePeriods} of {judged.Periods} | {Gap(judged)} "
                    + $"| {judged.ValueCapturedPercent:F2} | {judged.MeanRounds:0.#} "
                    + $"| {judged.ExchangeBytes / judged.Periods:N0} | {judged.MeanLinkSeconds:F3} "
                    + $"| {timed.MeanLinkSeconds:F2} | {timed.Seconds / timed.Periods:F3} |");

                // The others are there to show what they lose.
                met &= contender.Method is not null || judged.FeasiblePeriods == judged.Periods;
            }
        }

        return met;
    }

    /// <summary>Adding zero takes the sign off a gap that rounds to nothing.</summary>
    private static string Gap(RunSummary run) => run.GapPercent is { } gap ? $"{Math.Round(gap, 5) + 0.0:F5}" : "";

    /// <summary>As a scheme it would be one round: every DSO sends what changed in its grid, and waits for the answer.</summary>
    private static void PrintCentralized(Scenario scenario, RunSummary run, string folder)
    {
        using var log = EventLog.Open(folder);
        var largestBytes = Rounds.Read(log).Average(round => round.Dsos.Max(dso => dso.DisclosureBytes) ?? 0);
        Console.WriteLine(
            $"| {scenario.Name} | Centralized | {run.Periods - run.CentralizedFailedPeriods} of {run.Periods} | 0 "
            + $"| {(run.ValueCapturedPercent is null ? "" : "100")} | 1 | {run.CentralizedBytes / run.Periods:N0} "
            + $"| {LinkSeconds(Fast):F3} | {LinkSeconds(Slow):F2} | {CentralizedSeconds(scenario):F3} |");

        double LinkSeconds(LinkData link) => 2 * link.LatencySeconds + 8 * largestBytes / (1000 * link.KbitPerS);
    }

    /// <summary>From a flat start, since a run's own centralized solve starts from the coordinated result.</summary>
    private static double CentralizedSeconds(Scenario scenario)
    {
        var clock = Stopwatch.StartNew();
        for (var period = 0; period < scenario.Time.Periods; period++)
        {
            PlacedFeeder[] feeders = [.. scenario.Dsos.Select(dso => new PlacedFeeder(
                dso.Name, dso.PccBus, dso.Plan.FeederAt(period, dso.Plan.InitialStates, scenario.Time.StepHours)))];
            Centralized.Solve(scenario.Tso.GridAt(period), feeders, start: null, CancellationToken.None);
        }

        return clock.Elapsed.TotalSeconds / scenario.Time.Periods;
    }
}
