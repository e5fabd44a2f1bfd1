using FlexSim.Support;

namespace FlexSim.Benchmarks.Platform;

/// <summary>The paper's three systems and the day on real profiles.</summary>
internal sealed class StudyRunsBenchmark : IBenchmark
{
    public string Name => "runs";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine(MeasuredRun.Header);
        var met = true;
        foreach (var (name, mostGapPercent) in new[] { ("ts30", 0.06), ("ts57", 0.06), ("ts162", 0.06), ("day", 0.05) })
        {
            var run = await MeasuredRun.OfAsync(
                $"{name} (gap at most {mostGapPercent} %, under 1 GB)", Repository.Shared($"study/{name}.yaml"));
            met &= run.Feasible && run.GapPercent <= mostGapPercent && run.PeakMb < 1000;
        }

        return met;
    }
}

/// <summary>How a run's time and memory grow with DSOs, periods and threads.</summary>
internal sealed class ScalingBenchmark : IBenchmark
{
    private const int Periods = 8;

    public string Name => "scaling";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine(MeasuredRun.Header);
        var (ten, longer) = (await MeasuredRun.OfNewAsync(10, Periods), await MeasuredRun.OfNewAsync(10, 10 * Periods));
        var (hundred, rays, raySeconds) = await IpoptRay.AgainstNewAsync(100, Periods);
        var alone = await MeasuredRun.OfNewAsync(100, Periods, threads: 1);
        (string What, double Value, string Target, bool Met)[] figures =
        [
            ($"Time per DSO and period, in IPOPT rays of ds33 ({1000 * raySeconds:F1} ms)", rays, "at most 8", rays <= 8),
            ("Two threads against one", alone.Seconds / hundred.Seconds, "at least 1.8", alone.Seconds >= 1.8 * hundred.Seconds),
            ("Time for ten times the DSOs", hundred.Seconds / ten.Seconds, "at most 12", hundred.Seconds <= 12 * ten.Seconds),
            ("Time for ten times the periods", longer.Seconds / ten.Seconds, "at most 12", longer.Seconds <= 12 * ten.Seconds),
            ("Memory for ten times the periods", longer.PeakMb / ten.PeakMb, "at most 1.25", longer.PeakMb <= 1.25 * ten.PeakMb),
            ("GB for 100 DSOs", hundred.PeakMb / 1000, "under 2", hundred.PeakMb < 2000),
        ];
        Console.WriteLine("\n| Figure | Measured | Target |\n|---|---|---|");
        Array.ForEach(figures, figure => Console.WriteLine($"| {figure.What} | {figure.Value:F2} | {figure.Target} |"));
        return figures.All(figure => figure.Met) && new[] { ten, longer, hundred, alone }.All(run => run.Feasible);
    }
}

/// <summary>The whole day that <c>flexsim new --dsos 100</c> writes, in which start-up and compiling hardly count.</summary>
internal sealed class HundredDsosBenchmark : IBenchmark
{
    private const int Dsos = 100, Periods = 96;

    public string Name => "hundred";

    public async Task<bool> RunAsync()
    {
        Console.WriteLine(MeasuredRun.Header);
        var (day, rays, raySeconds) = await IpoptRay.AgainstNewAsync(Dsos, Periods);
        Console.WriteLine(
            $"\nA DSO and period take {rays:F2} IPOPT rays of ds33, each of {1000 * raySeconds:F1} ms (target: at most 8).");
        return day.Feasible && rays <= 8;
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
