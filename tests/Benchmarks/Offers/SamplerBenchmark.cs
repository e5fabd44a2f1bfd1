using System.Diagnostics;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Benchmarks.Offers;

/// <summary>The paper's 12,006 samples and one safe offer against IPOPT from a flat start, on one thread.</summary>
internal sealed class SamplerBenchmark : IBenchmark
{
    private const int PaperSolves = 12_006;

    /// <summary>IPOPT solves every this-many-th sample of each kind.</summary>
    private const int Subsample = 100;

    /// <summary>The three jobs take this many turns each, so that a machine whose speed drifts slows them alike.</summary>
    private const int Turns = 10;

    private const int WarmUpOffers = 30;

    public string Name => "sampler";

    public Task<bool> RunAsync()
    {
        Console.WriteLine(
            "| Feeder | IPOPT, ms | Sample, µs | Times faster | Fallbacks | In warm power flows | Offer, ms | Its OPFs | Times faster |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
        var (met, first) = (true, TestFeeders.All().First().Feeder);
        for (var seed = 0; seed < WarmUpOffers; seed++)
        {
            OfferMaker.Make(first, new OfferSettings(), seed, threads: 1, default);
        }

        foreach (var (name, feeder) in TestFeeders.All())
        {
            var sampler = new Sampler(feeder, SolverKind.Fast, threads: 1, default);
            var work = PaperSamples(Box.Around(sampler.Extremes()!.Select(sample => sample.Point)));
            var ipopt = new IpoptRegionSolver(feeder, default);
            var few = work.SelectMany(
                kind => kind.Points.Where((_, k) => k % Subsample == Subsample / 2).Select(z => (kind.Solve, z))).ToList();
            work.ForEach(kind => kind.Solve(ipopt, kind.Points[0]));
            double ipoptSeconds = 0, sampleSeconds = 0, offerSeconds = 0, solves = 0;
            foreach (var turn in Enumerable.Range(0, Turns))
            {
                var some = few.Where((_, k) => k % Turns == turn).ToList();
                ipoptSeconds += Seconds(() => some.ForEach(one => one.Solve(ipopt, one.z))) / few.Count;
                offerSeconds += Seconds(() => solves += (double)MakeOffer(turn) / Turns) / Turns;
                sampleSeconds += Seconds(SampleAll) / work.Sum(kind => kind.Points.Length) / Turns;
            }

            var fallbacks = (double)sampler.Fallbacks / sampler.Solves;
            double perSample = ipoptSeconds / sampleSeconds, perOffer = PaperSolves * ipoptSeconds / offerSeconds;
            Console.WriteLine(
                $"| {name} | {1e3 * ipoptSeconds:F1} | {1e6 * sampleSeconds:F1} | {perSample:N0} | {100 * fallbacks:F2} % "
                + $"| {sampleSeconds / WarmFlowSeconds(feeder):F1} | {1e3 * offerSeconds:N0} | {solves:N0} | {perOffer:N0} |");
            met &= perSample >= 300 && fallbacks < 0.01 && perOffer >= 1500;

            void SampleAll() => work.ForEach(kind => sampler.Solve(kind.Points, z => z, kind.Solve));

            int MakeOffer(int seed) => OfferMaker.Make(feeder, new OfferSettings(), seed, threads: 1, default).Statistics.Solves;
        }

        return Task.FromResult(met);
    }

    public static double Seconds(Action work)
    {
        var started = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    private static List<(PccPoint[] Points, Func<IRegionSolver, PccPoint, RegionSample?> Solve)> PaperSamples(Box box) =>
    [
        (Designs.Faces(1000, new Random(1)), (solver, z) => solver.Nearest(box.ToX(z), box.Scale)),
        (Designs.Fibonacci(10_000), (solver, direction) => solver.Ray(box.Center, direction * box.Scale)),
        (Designs.LatinHypercube(1000, new Random(2)), (solver, z) => solver.Cheapest(box.ToX(z))),
    ];

    /// <summary>One power flow to the sampler's tolerance, after the units moved by a fiftieth of their range.</summary>
    private static double WarmFlowSeconds(Feeder feeder)
    {
        const int Flows = 5000;
        var model = new ReducedModel(feeder);
        var flow = new SweepFlow(model.Network);
        model.FixedP.CopyTo(flow.P, 0);
        model.FixedQ.CopyTo(flow.Q, 0);
        flow.Reset();
        flow.Solve(1, 1e-9);
        flow.Linearize();
        return Seconds(() =>
        {
            for (var k = 0; k < Flows; k++)
            {
                Array.ForEach(model.Nodes,
                    node => flow.P[node] += (k % 2 == 0 ? 1 : -1) * model.ScaleMva / model.BaseMva / model.Nodes.Length / 25);
                flow.Solve(1, 1e-9);
            }
        }) / Flows;
    }
}
