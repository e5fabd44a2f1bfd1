using System.Collections.Concurrent;
using FlexSim.Models;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Variants;

/// <summary>
/// Runs a plan's variants, each as an ordinary run in a folder that is named by the digest of its inputs. So a run that is there
/// already is kept or resumed, and one of other inputs is never taken for it.
/// </summary>
/// <param name="plan">The variants.</param>
/// <param name="folder">The sweep's folder.</param>
/// <param name="options">How to run; the threads are those of all runs together.</param>
/// <param name="progress">Hears, from any thread, how many variants are done and what share of the work.</param>
internal sealed class Sweep(SweepPlan plan, string folder, RunOptions options, Action<int, double>? progress = null)
{
    private readonly string runs = Path.Combine(folder, "runs");
    private readonly ConcurrentDictionary<string, VariantRow> rows = [];
    private readonly ConcurrentDictionary<string, double> running = [];
    private readonly List<Variant> distinct = [.. plan.Variants.DistinctBy(variant => variant.Digest)];

    public async Task<VariantTable> RunAsync(CancellationToken cancellation)
    {
        VariantFolder.Check(folder, plan.Paths);
        IpoptLibrary.Require();
        Directory.CreateDirectory(runs);
        var earlier = Directory.EnumerateDirectories(runs).Where(JournalLocation.Exists).Order(StringComparer.Ordinal)
            .ToLookup(path => Path.GetFileName(path).Split('-')[^1]);

        // A run leaves threads idle while it starts, stores and clears, so runs side by side use them better than one by one.
        var waiting = distinct.Count;
        var lanes = new ParallelOptions { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation };
        await Parallel.ForEachAsync(distinct, lanes, async (variant, stop) =>
        {
            var threads = Math.Max(1, options.Threads / (Interlocked.Decrement(ref waiting) + 1));
            rows[variant.Digest] = await RunAsync(variant, earlier[variant.Digest].FirstOrDefault(), threads, stop);
            running.TryRemove(variant.Digest, out _);
            Report();
        });

        var ordered = plan.Variants.Select(
            variant => rows[variant.Digest] with { Values = [.. variant.Values.Select(change => change.Value)] });
        var table = new VariantTable(IsSweep: true, plan.Name, plan.Paths, [.. ordered]);
        VariantFolder.Write(folder, table);
        return table;
    }

    private async Task<VariantRow> RunAsync(Variant variant, string? earlier, int threads, CancellationToken cancellation)
    {
        var path = earlier ?? Path.Combine(runs, variant.FolderName);
        var own = options with
        {
            Threads = threads,
            Progress = new Progress<RunProgress>(run => Advance(variant, run)),

            // A stopped run says how to resume it alone, which is not the way here.
            Notice = message => (cancellation.IsCancellationRequested ? null : options.Notice)?.Invoke(
                $"{Variant.Describe(variant.Values)}: {message}"),
        };
        try
        {
            var run = await (earlier is null
                ? Simulator.RunAsync(plan.Load(variant), path, own, cancellation)
                : Simulator.ResumeAsync(path, own, cancellation));
            using var log = EventLog.Open(path, options.Journal);
            return VariantRow.Of(log, run.Summary);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested && !MemoryShortage.Caused(fault))
        {
            return new VariantRow(path, fault.Message, Summary: null);
        }
    }

    private void Advance(Variant variant, RunProgress run)
    {
        running[variant.Digest] = (run.Period + run.Offers / (run.Dsos + 1.0)) / run.Periods;
        Report();
    }

    private void Report() => progress?.Invoke(
        rows.Count, (rows.Count + running.Where(run => !rows.ContainsKey(run.Key)).Sum(run => run.Value)) / distinct.Count);
}
