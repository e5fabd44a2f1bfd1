using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Platform;

/// <summary>The paper's three systems, one with mixed costs, and the day on real profiles.</summary>
internal sealed class StudyRunsBenchmark : IBenchmark
{
    public string Name => "runs";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine(MeasuredRun.Header);
        var met = true;
        foreach (var (name, mostGapPercent) in
            new[] { ("ts30", 0.002), ("ts57", 0.0008), ("ts162", 0.0003), ("ts30-mixed", 0.01), ("day", 0.0024) })
        {
            var run = await MeasuredRun.OfAsync(
                $"{name} (gap at most {mostGapPercent} %, under 1 GB)", Repository.Shared($"study/{name}.yaml"));
            met &= run.Feasible && run.GapPercent <= mostGapPercent && run.PeakMb < 1000;
        }

        return met;
    }
}

/// <summary>How a run's time and memory grow with DSOs and periods.</summary>
internal sealed class ScalingBenchmark : IBenchmark
{
    private const int Periods = 8;

    public string Name => "scaling";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine(MeasuredRun.Header);
        var (ten, longer) = (await MeasuredRun.OfNewAsync(10, Periods), await MeasuredRun.OfNewAsync(10, 10 * Periods));
        var hundred = await MeasuredRun.OfNewAsync(100, Periods);
        return new[] { ten, longer, hundred }.All(run => run.Feasible) & Figure.Print(
        [
            new("Time for ten times the DSOs", hundred.Seconds / ten.Seconds, AtMost: 12),
            new("Time for ten times the periods", longer.Seconds / ten.Seconds, AtMost: 12),
            new("Memory for ten times the periods", longer.PeakMb / ten.PeakMb, AtMost: 1.25),
        ]);
    }
}

/// <summary>What <c>flexsim new</c> wrote in release 0.1.0, with the default offers.</summary>
internal abstract class GeneratedRunBenchmark(string name, int dsos, int periods) : IBenchmark
{
    public string Name => name;

    public async Task<bool> RunAsync()
    {
        Console.WriteLine(MeasuredRun.Header);
        var (run, rays, raySeconds) = await IpoptRay.AgainstNewAsync(dsos, periods);
        return run.Feasible & Figure.Print(
        [
            new($"A DSO and period, in IPOPT rays of ds33 ({1000 * raySeconds:F1} ms)", rays, AtMost: 4),
            new("A clearing, in such rays", run.ClearingSeconds / raySeconds, AtMost: 20),
            new("Bytes exchanged for a DSO and period", run.Count("exchange_bytes") / (dsos * periods), AtMost: 2000),
            new("Gap, %", run.GapPercent, AtMost: 0.015),
            new("Peak MB", run.PeakMb, AtMost: 1000),
            .. await MoreAsync(run),
        ]);
    }

    protected virtual Task<Figure[]> MoreAsync(MeasuredRun run) => Task.FromResult<Figure[]>([]);
}

/// <summary>A whole day, in which start-up and the first offers hardly count.</summary>
internal sealed class HundredDsosBenchmark() : GeneratedRunBenchmark("hundred", 100, 96);

/// <summary>The 24 quarter-hours from 09:00, when the feeders' limits bind.</summary>
internal sealed class FortyDsosBenchmark() : GeneratedRunBenchmark("forty", 40, 24)
{
    protected override async Task<Figure[]> MoreAsync(MeasuredRun run) =>
        [new("Two threads against one", (await MeasuredRun.OfNewAsync(40, 24, threads: 1)).Seconds / run.Seconds, AtLeast: 1.8)];
}

/// <summary>A week of hours with 100 DSOs, whose stores plan each day in an outlook.</summary>
internal sealed class WeekBenchmark : IBenchmark
{
    private const int Dsos = 100, Hours = 168;

    public string Name => "week";

    public async Task<bool> RunAsync()
    {
        using var temp = new TempFolder();
        StarterScenario.Write(temp.Path, Dsos, 4 * Hours);
        var path = temp[StarterScenario.EntryFile];
        var text = await File.ReadAllTextAsync(path);
        await File.WriteAllTextAsync(
            path, text.Replace($"15m, periods: {4 * Hours}", $"1h, periods: {Hours}", StringComparison.Ordinal));
        Console.WriteLine(MeasuredRun.Header);
        var run = await MeasuredRun.OfAsync($"DSOs {Dsos}, hours {Hours}", path);
        return run.Feasible & Figure.Print(
        [
            new("A DSO and period, in IPOPT rays of ds33", run.Seconds / (Dsos * Hours) / IpoptRay.Seconds()),
            new("Unmet needs, MWh", run.Count("unmet_mwh"), AtMost: 0),
            new("Peak MB", run.PeakMb, AtMost: 1000),
        ]);
    }
}

/// <summary>One period of a thousand DSOs, with the centralized benchmark.</summary>
internal sealed class ThousandDsosBenchmark : IBenchmark
{
    public string Name => "thousand";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine(MeasuredRun.Header);
        return await MeasuredRun.OfNewAsync(1000, 1) is { Feasible: true, PeakMb: < 4000 };
    }
}
