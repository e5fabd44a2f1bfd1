using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Offers.Economic;
using FlexSim.Simulation.Scenarios;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Offers;

/// <summary>
/// The time of an economic offer against a safe one, on one thread, and what a focus and a kept region save. The kinds take turns
/// on each feeder, so that a machine whose speed drifts slows them alike.
/// </summary>
internal sealed class EconomicBenchmark : IBenchmark
{
    private static readonly OfferSettings Economic = new() { Method = OfferMethod.Economic };
    private static readonly Focus Usual = new(new Terms(45, 0.2, 1.02));

    public string Name => "economic";

    public Task<bool> RunAsync()
    {
        using var temp = new TempFolder();
        Feeder[] ordinary =
        [
            .. from path in RandomScenarios.Write(temp.Path, Enumerable.Range(30_000, 60))
               from dso in Scenario.Load(path).Dsos
               select dso.Plan.FeederAt(0, dso.Plan.InitialStates, stepHours: 1),
        ];
        Measure(ordinary[..10]);
        Console.WriteLine("| Feeders | `safe`, ms | `economic`, ms | With a focus | With new costs only | With both |");
        Console.WriteLine("|---|---|---|---|---|---|");
        var ms = Print($"{ordinary.Length} random ones", Measure(ordinary));
        foreach (var (name, feeder) in TestFeeders.All().Take(3))
        {
            Print(name, Measure([feeder, feeder, feeder]));
        }

        return Task.FromResult(Figure.Print(
        [
            new("An economic offer against a safe one, on the random feeders", ms[1] / ms[0], AtMost: 1),
            new("With new costs only, against a fresh one", ms[3] / ms[1], AtMost: 0.3),
            new("The same with a focus", ms[4] / ms[1], AtMost: 0.3),
        ]));
    }

    private static double[] Print(string name, double[] ms)
    {
        Console.WriteLine($"| {name} | {string.Join(" | ", ms.Select(time => $"{time:N0}"))} |");
        return ms;
    }

    private static double[] Measure(Feeder[] feeders)
    {
        var ms = new double[5];
        foreach (var (seed, feeder) in feeders.Index())
        {
            var random = new Random(seed);
            var recosted =
                feeder.WithUnits((unit, _) => unit with { ActiveCost = Times(unit.ActiveCost, 0.5 + random.NextDouble()) });
            Make(0, feeder, new OfferSettings(), default);
            var (whole, focused) = (Make(1, feeder, Economic, default), Make(2, feeder, Economic, new OfferHints(Usual, null)));
            Make(3, recosted, Economic, new OfferHints(null, whole?.Shape));
            Make(4, recosted, Economic, new OfferHints(Usual, focused?.Shape));

            Offer? Make(int kind, Feeder own, OfferSettings settings, OfferHints hints)
            {
                var result = OfferMaker.Make(own, settings, seed, threads: 1, default, hints);
                ms[kind] += 1000 * (result.Statistics.SamplingSeconds + result.Statistics.FitSeconds) / feeders.Length;
                return result.Offer;
            }
        }

        return ms;

        static CostCurve Times(CostCurve cost, double factor) =>
            cost with { Coefficients = [.. cost.Coefficients.Select(c => factor * c)] };
    }
}
