using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Platform;

/// <summary>What an outlook adds to a day of 100 DSOs, and the memory of a rolling week against a day.</summary>
internal sealed class OutlookBenchmark : IBenchmark
{
    private const string Daily = "outlook: {horizon: 24h}", Rolling = "outlook: {horizon: 24h, every: 12h}";

    public string Name => "outlook";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine(MeasuredRun.Header);
        var (without, with) = (await RunAsync(100, 96, ""), await RunAsync(100, 96, Daily));
        var (day, week) = (await RunAsync(10, 96, Rolling), await RunAsync(10, 7 * 96, Rolling));
        var (added, memory) = (100 * (with.Seconds / without.Seconds - 1), week.PeakMb / day.PeakMb);
        Console.WriteLine($"\nThe outlook adds {added:F1} % to the run's time (target: at most 25).");
        Console.WriteLine($"A rolling week takes {memory:F2} times the memory of a day (target: flat, at most 1.25).");
        return added <= 25 && memory <= 1.25 && new[] { without, with, day, week }.All(run => run.Feasible);
    }

    private static async Task<MeasuredRun> RunAsync(int dsos, int periods, string outlook)
    {
        using var temp = new TempFolder();
        StarterScenario.Write(temp.Path, dsos, periods);
        var path = temp[StarterScenario.EntryFile];
        await File.WriteAllTextAsync(path, (await File.ReadAllTextAsync(path)).Replace(Daily, outlook, StringComparison.Ordinal));
        return await MeasuredRun.OfAsync($"DSOs {dsos}, periods {periods}, {(outlook == "" ? "no outlook" : outlook)}", path);
    }
}

/// <summary>The processor time of an outlook's three steps, as the DSOs and the horizon grow.</summary>
internal sealed class OutlookStepsBenchmark : IBenchmark
{
    public string Name => "outlook-steps";

    public Task<bool> RunAsync()
    {
        Console.WriteLine(
            "| DSOs | Periods | Corners, s | TSO, s | Plans, s | ms per DSO and period |\n|---|---|---|---|---|---|");
        Measure(4, 24, print: false);
        var (small, longer, larger) = (Measure(10, 24), Measure(10, 96), Measure(40, 24));
        var both = Measure(100, 96);
        var growth = new[] { longer, larger, both }.Max() / small;
        Console.WriteLine($"\nThe time per DSO and period grows by a factor of at most {growth:F2} (target: at most 1.5).");
        return Task.FromResult(growth <= 1.5);
    }

    private static double Measure(int dsos, int periods, bool print = true)
    {
        using var temp = new TempFolder();
        StarterScenario.Write(temp.Path, dsos, periods);
        var scenario = Scenario.Load(temp[StarterScenario.EntryFile]);
        var (span, hours) = (new PeriodRange(0, periods - 1), scenario.Time.StepHours);
        var chains = scenario.Dsos.Select(dso =>
            FeederScheduler.Horizon(dso.Plan, dso.Plan.InitialStates, span, hours, span.Last)).ToList();

        var (outlooks, up) = Timed(() => scenario.Dsos
            .Select((dso, k) => new PlacedOutlook(dso.Name, dso.PccBus, OutlookMaker.Make(chains[k], default))).ToList());
        var (answer, tso) = Timed(() => GridScheduler.Solve(scenario.Tso, [], outlooks, span, hours, default));
        var (planned, down) = Timed(() => chains.Zip(answer.Expectations, (own, at) => FeederScheduler.Solve(own, at, default))
            .Count(plan => plan.Schedule is not null));
        var each = planned == dsos ? 1000 * (up + tso + down) / (dsos * periods) : double.PositiveInfinity;
        if (print)
        {
            Console.WriteLine($"| {dsos} | {periods} | {up:F2} | {tso:F2} | {down:F2} | {each:F2} |");
        }

        return each;
    }

    private static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        var before = Environment.CpuUsage.TotalTime;
        return (work(), (Environment.CpuUsage.TotalTime - before).TotalSeconds);
    }
}
