using System.Collections.Concurrent;
using System.Diagnostics;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Studies;

/// <param name="Draws">How many sets of costs to play.</param>
/// <param name="Vary">Whose costs they change.</param>
/// <param name="Threads">How many threads compute.</param>
internal sealed record StudyOptions(int Draws, Vary Vary, int Threads)
{
    public const int MaxDraws = 1_000_000;

    /// <summary>Is told how many draws are done, by one thread at a time.</summary>
    public Action<int>? Progress { get; init; }
}

/// <summary>The paper's experiment: one round under many random costs, each against the centralized optimum.</summary>
internal static class Study
{
    /// <summary>Plays the draws and writes them to a new folder. A study that is stopped writes those it has finished.</summary>
    public static StudyResult Run(Scenario scenario, StudyOptions options, string folder, CancellationToken cancellation)
    {
        StudyFolder.RefuseUsed(folder);
        IpoptLibrary.Require();
        var clock = Stopwatch.StartNew();
        var experiment = new Experiment(scenario, options.Vary, options.Threads, cancellation);

        // One draw that is thrown away pays for loading IPOPT and compiling, which the first clearing would otherwise do.
        experiment.Play(0, cancellation);
        StudyFolder.Claim(folder);

        List<DrawResult> rows = [];
        StudyResult result;
        try
        {
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, options.Draws), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation },
                draw =>
                {
                    var row = experiment.Play(draw, cancellation);
                    lock (rows)
                    {
                        rows.Add(row);
                        options.Progress?.Invoke(rows.Count);
                    }
                });
        }
        finally
        {
            result = new StudyResult(
                scenario.Name, options.Vary, scenario.Seed, experiment.OfferSeconds, clock.Elapsed.TotalSeconds,
                [.. rows.OrderBy(row => row.Draw)]);
            StudyFolder.Write(folder, result, experiment);
        }

        return result;
    }
}
