using System.Diagnostics;
using System.Globalization;
using FlexSim.Benchmarks.Platform;
using FlexSim.Models.Offers;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Offers;

/// <summary>
/// The default offer on ordinary scenarios. <c>FLEXSIM_FIRST_SEED</c> chooses others; take fresh ones after any change to the
/// fit.
/// </summary>
internal sealed class RandomBenchmark : IBenchmark
{
    private const int Count = 300, FirstSeed = 40_000;

    /// <summary>Flexibility counts as worth something from this share of the cost on.</summary>
    private const double WorthSomething = 0.001;

    /// <summary>Of the scenarios nearest to the median time, and of the slowest, this many are timed as whole commands.</summary>
    private const int Timed = 3;

    public string Name => "random";

    public async Task<bool> RunAsync()
    {
        using var temp = new TempFolder();
        var first = Environment.GetEnvironmentVariable("FLEXSIM_FIRST_SEED") is { } seed
            ? int.Parse(seed, CultureInfo.InvariantCulture)
            : FirstSeed;
        List<(string Path, RunSummary Summary, double Seconds)> runs = [];
        foreach (var path in RandomScenarios.Write(temp["scenarios"], Enumerable.Range(first, Count)))
        {
            using var folder = new TempFolder();
            var clock = Stopwatch.StartNew();
            runs.Add((path, (await Simulator.RunAsync(Scenario.Load(path), folder["run"])).Summary, clock.Elapsed.TotalSeconds));
        }

        var feasible = runs.Select(run => run.Summary).Where(summary => summary.CentralizedFailedPeriods == 0).ToList();
        var ok = feasible.FindAll(summary => summary.FeasiblePeriods == 1);
        double[] gaps = [.. ok.Select(Gap).Order()];
        double[] captured = [.. ok.Where(summary => summary.FlexibilityValue > WorthSomething * Denominator(summary))
            .Select(summary => summary.ValueCapturedPercent!.Value).OrderDescending()];
        foreach (var summary in feasible.Except(ok).Concat(ok.OrderByDescending(Gap).Take(3)))
        {
            Console.WriteLine(
                $"{summary.Scenario}: gap {Gap(summary):F4} % {string.Join(' ', summary.Failures.Concat(summary.OfferNotes))}");
        }

        // The first run also compiles the program, so it says nothing of its scenario.
        var byTime = runs.Skip(1).OrderBy(run => run.Seconds).Select(run => run.Path).ToList();
        Console.WriteLine($"\n{MeasuredRun.Header}");
        var median = (await SecondsAsync(byTime.Skip((byTime.Count - Timed) / 2).Take(Timed))).Order().ElementAt(Timed / 2);
        var slowest =
            (await SecondsAsync([.. byTime[^Timed..], Repository.Shared("cases/offers/slow-dawn-fit/scenario.yaml")])).Max();

        Console.WriteLine($"\n| Seeds {first} to {first + Count - 1} | Measured | Target |\n|---|---|---|");
        Console.WriteLine($"| Periods that are ok where the merged grid is feasible | {ok.Count} of {feasible.Count} | All |");
        Console.WriteLine($"| Gap, %: median / 90th percentile / worst | {Quantiles(gaps, "F4")} | 0.005 / 0.03 / 0.5 |");
        Console.WriteLine(
            $"| Value captured in the {captured.Length} where there is some, %: the same | {Quantiles(captured, "F2")} | |");
        var (noted, offers) = (feasible.Sum(run => run.DegradedOffers), feasible.Sum(run => run.ExchangeMessages / 2));
        Console.WriteLine($"| Offers with a note | {noted} of {offers} | |");
        Console.WriteLine($"| The slowest command, in medians | {slowest / median:F1} | At most 5 |");
        return ok.Count == feasible.Count && slowest <= 5 * median
            && RegretEvaluation.Quantile(gaps, 0.5) <= 0.005 && RegretEvaluation.Quantile(gaps, 0.9) <= 0.03 && gaps[^1] <= 0.5;
    }

    /// <summary>Some of these scenarios cost next to nothing, where a share of the cost would say nothing.</summary>
    private static double Denominator(RunSummary summary) => Math.Max(100, Math.Abs(summary.CentralizedCost ?? 0));

    private static double Gap(RunSummary summary) =>
        100 * (summary.CoordinatedCost - summary.CentralizedCost ?? double.NaN) / Denominator(summary);

    private static string Quantiles(double[] sorted, string format) => string.Join(
        " / ", ((double[])[0.5, 0.9, 1])
            .Select(share => RegretEvaluation.Quantile(sorted, share).ToString(format, CultureInfo.InvariantCulture)));

    private static async Task<List<double>> SecondsAsync(IEnumerable<string> paths)
    {
        List<double> seconds = [];
        foreach (var path in paths)
        {
            seconds.Add((await MeasuredRun.OfAsync(Path.GetFileName(Path.GetDirectoryName(path))!, path)).Seconds);
        }

        return seconds;
    }
}
