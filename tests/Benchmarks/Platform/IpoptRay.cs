using System.Diagnostics;
using System.Globalization;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;
using FlexSim.Simulation.Scenarios;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Platform;

/// <summary>One IPOPT ray solve of ds33: the yardstick for a run's time on any machine.</summary>
internal static class IpoptRay
{
    private const int Passes = 10;

    /// <summary>
    /// Runs what <c>flexsim new</c> writes, and gives its time per DSO and period in rays. A ray is timed before and after
    /// the run, since a machine's speed drifts.
    /// </summary>
    public static async Task<(MeasuredRun Run, double Rays, double RaySeconds)> AgainstNewAsync(int dsos, int periods)
    {
        var before = Seconds();
        var run = await MeasuredRun.OfNewAsync(dsos, periods);
        var raySeconds = (before + Seconds()) / 2;
        return (run, run.Seconds / (dsos * periods) / raySeconds, raySeconds);
    }

    /// <summary>The mean over the reference rays, from a flat start, once the code is warm.</summary>
    public static double Seconds()
    {
        var solver = new IpoptRegionSolver(DsoFile.Load(Repository.Shared("study/ds33.yaml"), []).Feeder, default);
        var rays = File.ReadLines(Repository.Shared("reference/rays.csv")).Select(line => line.Split(','))
            .Where(cells => cells[0] == "ds33")
            .Select(cells => cells[1..7].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()).ToList();
        void SolveAll() => rays.ForEach(x => solver.Ray(new PccPoint(x[0], x[1], x[2]), new PccPoint(x[3], x[4], x[5])));
        SolveAll();
        var clock = Stopwatch.StartNew();
        for (var pass = 0; pass < Passes; pass++)
        {
            SolveAll();
        }

        return clock.Elapsed.TotalSeconds / (Passes * rays.Count);
    }
}
