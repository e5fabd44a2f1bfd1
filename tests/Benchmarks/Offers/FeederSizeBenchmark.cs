using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Offers;

/// <summary>An offer for 5,000 buses against one for 500, and the paper's sampling on two threads against one.</summary>
internal sealed class FeederSizeBenchmark : IBenchmark
{
    public string Name => "offers";

    public Task<bool> RunAsync()
    {
        var small = RandomGrids.Feeder(seed: 1, buses: 500, units: 10);
        var large = TestFeeders.Refined(small, pieces: 10);
        var (paper, biggest) =
            (new OfferSettings { Method = OfferMethod.Paper }, TestFeeders.All().First(one => one.Name == "ds533").Feeder);
        var economic = new OfferSettings { Method = OfferMethod.Economic };
        Time(small, economic, threads: 1);
        double smallSeconds = Time(small, economic, threads: 1), largeSeconds = Time(large, economic, threads: 1);
        double one = Sampling(threads: 1), two = Sampling(threads: 2);
        Console.WriteLine("| Figure | Seconds | Against | Ratio | Target |\n|---|---|---|---|---|");
        Console.WriteLine(
            $"| Offer for {large.Grid.Buses.Count:N0} buses against 500 | {largeSeconds:F2} | {smallSeconds:F2} "
            + $"| {largeSeconds / smallSeconds:F1} | at most 15 |");
        Console.WriteLine(
            $"| The paper's samples of ds533, one thread against two | {one:F2} | {two:F2} | {one / two:F2} | at least 1.8 |");
        return Task.FromResult(largeSeconds <= 15 * smallSeconds && one >= 1.8 * two);

        double Sampling(int threads) => OfferMaker.Make(biggest, paper, seed: 1, threads, default).Statistics.SamplingSeconds;
    }

    private static double Time(Feeder feeder, OfferSettings settings, int threads) => SamplerBenchmark.Seconds(() =>
    {
        foreach (var seed in Enumerable.Range(1, 3))
        {
            _ = OfferMaker.Make(feeder, settings, seed, threads, default).Offer
                ?? throw new InvalidOperationException("The feeder has no offer.");
        }
    }) / 3;
}
