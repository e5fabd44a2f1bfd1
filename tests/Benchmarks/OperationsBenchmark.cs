using System.Diagnostics;
using FlexSim.Benchmarks.Platform;
using FlexSim.Models.Offers;
using FlexSim.Models.Offers.Economic;
using FlexSim.Models.Operation;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;

namespace FlexSim.Benchmarks;

/// <summary>
/// What a period's whole-system steps cost as generated scenarios grow, on one thread. The first clearing knows no earlier
/// period. The others are means over the quarter-hours from noon, each with offers that focus on the setpoints before.
/// </summary>
internal sealed class OperationsBenchmark : IBenchmark
{
    private const int Noon = 12, Periods = 2;

    public string Name => "operations";

    public Task<bool> RunAsync()
    {
        Console.WriteLine(
            "| DSOs | First clearing, s | Clearing, s | Audit, s | Centralized, s | Baseline, s | Peak memory, MB |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        Measure(10);
        var (hundred, raySeconds, thousand) = (Measure(100), IpoptRay.Seconds(), Measure(1000));
        return Task.FromResult(Figure.Print(
        [
            new($"Clearing 100 DSOs, in IPOPT rays of ds33 ({1000 * raySeconds:F1} ms)", hundred / raySeconds, AtMost: 20),
            new("Clearing 1,000 DSOs against 100", thousand / hundred, AtMost: 12),
            new("Peak MB", PeakMb(), AtMost: 4000),
        ]));
    }

    private static double PeakMb()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64 / 1e6;
    }

    /// <summary>Prints a row, and returns the seconds of a clearing.</summary>
    private static double Measure(int dsos)
    {
        using var folder = new TempFolder();
        StarterScenario.Write(folder["grid"], dsos, 24, planning: false);
        var scenario = Scenario.Load(folder["grid/scenario.yaml"]);
        var seconds = new double[5];
        ClearingResult? last = null;
        for (var period = Noon - 1; period < Noon + Periods; period++)
        {
            var grid = scenario.Tso.GridAt(period);
            PlacedFeeder[] feeders = [.. scenario.Dsos.Select(dso => new PlacedFeeder(
                dso.Name, dso.PccBus, dso.Plan.FeederAt(period, dso.Plan.InitialStates, scenario.Time.StepHours)))];
            PlacedOffer[] offers = [.. feeders.AsParallel().AsOrdered().Select(Offer)];
            last = Timed(last is null ? 0 : 1, () => Clearing.Solve(grid, offers, default), result => result.Failure);
            if (period < Noon + Periods - 1)
            {
                continue;
            }

            var (tso, plans) = (last.Transmission!, scenario.Dsos.Select(dso => dso.Plan));
            var point = new OperatingPoint(tso.Outputs, tso.State.VoltagePu, tso.State.AngleDeg,
                [.. feeders.Zip(last.Setpoints, (placed, at) => Dispatch.Solve(placed.Feeder, at.Point, default).Outputs)]);
            var uncoordinated = plans.Zip(feeders, (plan, placed) => plan.UncoordinatedOutputs(placed.Feeder)).ToList();
            Timed(2, () => Audit.Check(grid, feeders, point), result => result.Failure);
            Timed(3, () => Centralized.Solve(grid, feeders, point, default), result => result.Failure);
            Timed(4, () => Baseline.Solve(grid, feeders, uncoordinated, default), result => result.Failure);
        }

        seconds[1] /= Periods;
        Console.WriteLine($"| {dsos} | {string.Join(" | ", seconds.Select(time => $"{time:G3}"))} | {PeakMb():F0} |");
        return seconds[1];

        PlacedOffer Offer(PlacedFeeder placed, int k)
        {
            var before = last?.Setpoints[k];
            var focus = before is var (at, price) ? new Focus(new Terms(price.PerMwh, price.PerMvarh, at.V)) : null;
            var made = OfferMaker.Make(placed.Feeder, scenario.Dsos[k].Plan.Offer, k, 1, default, new OfferHints(focus, null));
            return new PlacedOffer(placed.Dso, placed.PccBus, made.Offer!) { Last = before };
        }

        T Timed<T>(int step, Func<T> work, Func<T, Failure?> failure)
        {
            var clock = Stopwatch.StartNew();
            var result = work();
            seconds[step] += clock.Elapsed.TotalSeconds;
            return failure(result) is { } why ? throw new InvalidOperationException(why.Cause) : result;
        }
    }
}
