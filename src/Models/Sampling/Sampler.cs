using System.Collections.Concurrent;
using System.Diagnostics;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Sampling;

/// <summary>
/// Solves batches of one feeder's OPFs and counts them. A batch is sorted so that neighbours follow each other, and cut into
/// fixed chunks that each start afresh, so no result depends on the number of threads.
/// </summary>
internal sealed class Sampler(Feeder feeder, SolverKind kind, int threads, CancellationToken cancellation)
{
    private const int LeastChunk = 96;

    private readonly IpoptRegionSolver ipopt = new(feeder, cancellation);
    private readonly ConcurrentBag<FastRegionSolver> idle = [];

    public Feeder Feeder => feeder;

    public ReducedModel Model { get; } = new(feeder);

    /// <inheritdoc cref="FastRegionSolver.Restarts"/>
    public int Restarts { get; set; }

    /// <inheritdoc cref="FastRegionSolver.FallsBack"/>
    public bool FallsBack { get; private set; } = true;

    public Accuracy Accuracy { get; set; } = Accuracy.Sampling;

    /// <summary>Where solutions are kept for later batches to start from; null to keep none.</summary>
    public Footholds? Footholds { get; set; }

    public int Solves { get; private set; }

    public int Fallbacks => idle.Sum(solver => solver.Fallbacks);

    public TimeSpan Elapsed { get; private set; }

    /// <summary>Sets how hard the next solves try.</summary>
    public Sampler With(int restarts, bool fallsBack)
    {
        (Restarts, FallsBack) = (restarts, fallsBack);
        return this;
    }

    /// <summary>Solves one OPF from a fresh start.</summary>
    public RegionSample? Solve(Func<IRegionSolver, RegionSample?> solve) =>
        Solve([solve], _ => default, (solver, one) => one(solver))[0];

    /// <summary>The points with the least and the largest p, q and v; null when the region is empty.</summary>
    public RegionSample[]? Extremes()
    {
        List<RegionSample> found = [];
        for (var face = 0; face < 6 && (face < 2 || found.Count > 0); face++)
        {
            if (Solve(solver => solver.Extreme(PccPoint.Axis(face % 3, face < 3 ? -1 : 1))) is { } sample)
            {
                found.Add(sample);
            }
        }

        return found.Count > 0 ? [.. found] : null;
    }

    /// <summary>Solves one OPF for each item, and returns the results in the items' order.</summary>
    /// <param name="items">What to solve.</param>
    /// <param name="place">About where an item's solution lies, in a space where distances mean something.</param>
    /// <param name="solve">The OPF.</param>
    /// <param name="near">A state of the PCC near to an item's solution, where one is known.</param>
    public RegionSample?[] Solve<T>(
        IReadOnlyList<T> items,
        Func<T, PccPoint> place,
        Func<IRegionSolver, T, RegionSample?> solve,
        Func<T, PccPoint>? near = null)
    {
        var started = Stopwatch.GetTimestamp();
        var order = NeighbourOrder.Of([.. items.Select(place)]);
        var results = new RegionSample?[items.Count];

        var reached = new Foothold?[Math.Min(items.Count, Footholds?.Room ?? 0)];

        // A fresh start costs more the more units there are.
        var chunks = Math.Max(1, items.Count / Math.Max(LeastChunk, 3 * Model.Units.Length));
        if (threads == 1 || chunks == 1 || kind == SolverKind.Ipopt)
        {
            for (var chunk = 0; chunk < chunks; chunk++)
            {
                SolveChunk(chunk);
            }
        }
        else
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, chunks), EnumerablePartitionerOptions.NoBuffering), options, SolveChunk);
        }

        foreach (var foothold in reached.OfType<Foothold>())
        {
            Footholds!.Add(foothold);
        }

        Solves += items.Count;
        Elapsed += Stopwatch.GetElapsedTime(started);
        return results;

        void SolveChunk(int chunk)
        {
            var fast = kind == SolverKind.Ipopt
                ? null : idle.TryTake(out var taken) ? taken : new FastRegionSolver(Model, ipopt);
            fast?.Solver.Accuracy = Accuracy;
            fast?.FallsBack = FallsBack;
            fast?.Reset();
            fast?.Restarts = Restarts;
            for (var k = (long)chunk * order.Length / chunks; k < (chunk + 1L) * order.Length / chunks; k++)
            {
                cancellation.ThrowIfCancellationRequested();
                var (index, item) = (order[k], items[order[k]]);
                if (fast is not null && near is not null && Footholds?.Nearer(near(item), fast.Solver.Point) is { } foothold)
                {
                    fast.Solver.Restore(foothold);
                }

                results[index] = solve((IRegionSolver?)fast ?? ipopt, item);
                if (index < reached.Length && results[index]?.Point == fast?.Solver.Point)
                {
                    reached[index] = fast?.Solver.Save();
                }
            }

            if (fast is not null)
            {
                idle.Add(fast);
            }
        }
    }
}
