using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Simulation.Scenarios;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Offers;

/// <summary>Offers with a tap changer against the same without, and their specificity at whole positions.</summary>
internal sealed class TapBenchmark : IBenchmark
{
    private const int Seeds = 3, Points = 10_000;

    public string Name => "taps";

    public Task<bool> RunAsync()
    {
        var scenario = Scenario.Load(Repository.Shared("study/taps.yaml"));
        var plan = scenario.Dsos[0].Plan;
        Feeder[] feeders = [.. Enumerable.Range(0, scenario.Time.Periods).Select(t => plan.FeederAt(t, plan.InitialStates, 1))];
        var met = true;
        Console.WriteLine("| Method | Fixed tap, ms | Tap changer, ms | Ratio (≤ 2) | Specificity, % | Recall, % |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var method in (OfferMethod[])[OfferMethod.Economic, OfferMethod.Safe])
        {
            var judged = Array.ConvertAll(feeders, feeder => OfferEvaluation.Of(feeder, Make(feeder, 1), Points, 2, 1, default));
            double still = 0, moving = 0;
            for (var seed = 1; seed <= Seeds; seed++)
            {
                foreach (var feeder in feeders)
                {
                    still += SamplerBenchmark.Seconds(() => Make(feeder.HeldAt([]), seed)) / Seeds / feeders.Length;
                    moving += SamplerBenchmark.Seconds(() => Make(feeder, seed)) / Seeds / feeders.Length;
                }
            }

            met &= moving <= 2 * still && judged.All(one => one.FalsePositives == 0);
            Console.WriteLine(
                $"| {method} | {1e3 * still:F0} | {1e3 * moving:F0} | {moving / still:F2} "
                + $"| {100 * judged.Min(one => one.Specificity):F2} | {100 * judged.Min(one => one.Recall):F1} |");

            Offer Make(Feeder feeder, int seed) =>
                OfferMaker.Make(feeder, new OfferSettings { Method = method }, seed, threads: 1, default).Offer
                ?? throw new InvalidOperationException("The feeder has no offer.");
        }

        return Task.FromResult(met);
    }
}
