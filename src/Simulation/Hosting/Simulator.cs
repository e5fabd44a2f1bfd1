using FlexSim.Actors.Central;
using FlexSim.Actors.Protocol;
using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Hosting;

/// <summary>
/// Runs scenarios. Each method throws <see cref="InputException"/> for input that it cannot use, and
/// <see cref="EnvironmentException"/> when IPOPT, the database or the disk fails, or memory runs out. A run that was stopped can
/// be resumed.
/// </summary>
public static class Simulator
{
    /// <summary>Runs a scenario, and writes its log, tables and report.</summary>
    /// <param name="scenario">The scenario.</param>
    /// <param name="folder">A folder that holds no run; null for a new one under <c>runs/</c>.</param>
    /// <param name="options">How to run it.</param>
    /// <param name="cancellation">Stops the run.</param>
    public static Task<RunResult> RunAsync(
        Scenario scenario, string? folder = null, RunOptions? options = null, CancellationToken cancellation = default) =>
        StartAsync(scenario, null, folder, options ?? new RunOptions(), cancellation);

    /// <summary>
    /// Runs a scenario from a period on, with the stored energy and last outputs that a recorded run had there.
    /// </summary>
    /// <param name="scenario">The scenario. Its DSOs and units take the state of the recorded ones of the same name.</param>
    /// <param name="recorded">The recorded run's folder, which is only read.</param>
    /// <param name="period">The first period to run.</param>
    /// <param name="folder">A folder that holds no run; null for a new one under <c>runs/</c>.</param>
    /// <param name="options">How to run it.</param>
    /// <param name="cancellation">Stops the run.</param>
    public static Task<RunResult> BranchAsync(
        Scenario scenario, string recorded, int period, string? folder =
            null, RunOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new RunOptions();
        return StartAsync(scenario, BranchPoint.Read(scenario, recorded, period, options), folder, options, cancellation);
    }

    /// <summary>Goes on with a run from its log alone. A finished run stays as it is.</summary>
    /// <param name="folder">The run's folder.</param>
    /// <param name="options">How to run it.</param>
    /// <param name="cancellation">Stops the run.</param>
    public static Task<RunResult> ResumeAsync(
        string folder, RunOptions? options = null, CancellationToken cancellation = default) =>
        ContinueAsync(folder, options ?? new RunOptions(), resumed: true, cancellation);

    private static async Task<RunResult> StartAsync(
        Scenario scenario, BranchPoint? branch, string? folder, RunOptions options, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        options.Cluster?.Check(onPostgres: options.Journal is not null);
        var run = RunStart.Describe(scenario, branch, options.PlugIns);
        RequireOutside(run, options);
        folder ??= RunFolder.Name(run);
        RunFolder.RefuseUsed(folder);
        IpoptLibrary.Require();
        cancellation.ThrowIfCancellationRequested();
        var foresight = !scenario.Foresight ? null : await Task.Run(
            () => WholeRun.Foresee(
                [.. RunStart.FirstEvents(scenario, run, branch).Select(first => first.Fact)], cancellation, options.Notice),
            cancellation);
        new Patience(options.JournalWait, options.Notice).WhileLocked(
            () => RunFolder.Create(folder, run.RunId, options, RunStart.FirstEvents(scenario, run, branch, foresight)),
            cancellation);
        return await ContinueAsync(folder, options, resumed: false, cancellation);
    }

    private static async Task<RunResult> ContinueAsync(
        string folder, RunOptions options, bool resumed, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads, 1);
        using var journal = new RunJournal(JournalLocation.Find(folder, options.Journal)) { Notice = options.Notice };
        journal.Store.Wait = options.JournalWait;
        var patience = new Patience(options.JournalWait, options.Notice);
        var (run, dsos, finished) = patience.WhileLocked(() => Open(journal, options), cancellation);
        if (!finished)
        {
            options.PlugIns.RequireThoseOf(run, folder);
            RequireOutside(run, options);
            options.Cluster?.Check(onPostgres: journal.Store is PostgresStore);
            IpoptLibrary.Require();
        }

        try
        {
            if (!finished || options.Hook is not null)
            {
                OwnFiles.CheckResults(folder);
                RunFolder.ExpectResults(folder);
                var driver = new RunDriver(journal, run, dsos, finished ? options with { Cluster = null } : options, resumed);
                return new RunResult(folder, await driver.RunAsync(cancellation));
            }

            return new RunResult(folder, patience.WhileLocked(() => CompleteResults(journal, cancellation), cancellation));
        }
        catch (Exception fault) when (MemoryShortage.Caused(fault))
        {
            throw new EnvironmentException($"{MemoryShortage.Message} {ResumeHint(folder)}", fault);
        }
        catch (Exception fault) when (fault is EnvironmentException or IOException)
        {
            throw new EnvironmentException($"{fault.Message} {ResumeHint(folder)}", fault);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            options.Notice?.Invoke(ResumeHint(folder));
            throw;
        }
    }

    internal static string ResumeHint(string folder) => $"What is done is stored; go on with: flexsim resume \"{folder}\"";

    private static void RequireOutside(RunInfo run, RunOptions options)
    {
        if (run.HasOutsiders && (options.Hook?.Outside is null || run.Scheme.PluggedIn))
        {
            throw new InputException(
                "--mqtt",
                0,
                $"'{run.Scenario}' has an external DSO, which only 'run' and 'resume' can reach, and only over a broker.",
                "Give them --mqtt URL or --mqtt embedded.");
        }
    }

    /// <summary>Tables are missing or behind if the last process was stopped after the run's end.</summary>
    private static RunSummary CompleteResults(RunJournal journal, CancellationToken cancellation)
    {
        if (!RunFolder.HasFinalResults(journal.Location.Folder))
        {
            return RunFolder.WriteResults(journal, cancellation);
        }

        using var log = EventLog.Open(journal.Location);
        return Tally.Summarize(log);
    }

    private static (RunInfo Run, IReadOnlyList<string> Dsos, bool Finished) Open(RunJournal journal, RunOptions options)
    {
        LostCommits.Accept(journal.Location, options.Notice);
        journal.Open(evenIfEnded: options.Hook is not null);
        using var log = EventLog.Open(journal.Location);
        return (log.Run, log.Dsos, log.Finished);
    }
}
