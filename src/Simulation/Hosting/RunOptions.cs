using FlexSim.Actors.Schemes;
using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Hosting.Clustering;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Hosting;

/// <summary>How to run or resume. Only <see cref="OfferMethod"/> and <see cref="Scheme"/> change the results.</summary>
public sealed record RunOptions
{
    /// <summary>A <c>postgres://</c> URL; null keeps the log in the run's folder, or on resuming where the folder says.</summary>
    public string? Journal { get; init; }

    /// <summary>How long the log's database or disk may fail before the run stops.</summary>
    public TimeSpan JournalWait { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How many threads solve.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// Makes every DSO's offers in place of the scenario's method. A resumed run needs the one that it began with.
    /// </summary>
    public IOfferMethod? OfferMethod { get; init; }

    /// <summary>Is played in place of the scenario's scheme. A resumed run needs the one that it began with.</summary>
    public Scheme? Scheme { get; init; }

    /// <summary>Is told how far the run is, from any thread.</summary>
    public IProgress<RunProgress>? Progress { get; init; }

    /// <summary>Gets messages about events that do not stop the run, from any thread.</summary>
    public Action<string>? Notice { get; init; }

    internal PlugIns PlugIns => new(OfferMethod, Scheme);

    internal IRunHook? Hook { get; init; }

    internal ClusterOptions? Cluster { get; init; }

    /// <summary>The URL may hold a password.</summary>
    public override string ToString() => nameof(RunOptions);
}

/// <summary>How far a run is.</summary>
/// <param name="Folder">The run's folder.</param>
/// <param name="Period">The first period that is not done.</param>
/// <param name="Periods">The number of periods, counted from 0.</param>
/// <param name="Offers">How many DSOs have answered the TSO in this period.</param>
/// <param name="Dsos">The number of DSOs.</param>
public sealed record RunProgress(string Folder, int Period, int Periods, int Offers, int Dsos)
{
    /// <summary>The workers of a cluster; none in a local run.</summary>
    internal IReadOnlyList<WorkerLoad> Workers { get; init; } = [];

    /// <summary>The DSOs whose outside programs have yet to answer.</summary>
    internal IReadOnlyList<string> Awaited { get; init; } = [];
}

/// <summary>A finished run.</summary>
/// <param name="Folder">The folder with its log, tables and report.</param>
/// <param name="Summary">What <c>summary.json</c> holds.</param>
public sealed record RunResult(string Folder, RunSummary Summary);
