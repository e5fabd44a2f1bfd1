using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Hosting;
using Spectre.Console;

namespace FlexSim.Cli;

/// <summary>Shows a run's progress and its workers on standard error, if that is a terminal.</summary>
internal sealed class RunDisplay : IProgress<RunProgress>
{
    private const int WorkersShown = 16;

    private volatile RunProgress? latest;
    private volatile Tuple<string, double>? stage;
    private IAnsiConsole? terminal;

    public void Report(RunProgress value)
    {
        if (latest is null)
        {
            MemoryGuard.Prepare(Simulator.ResumeHint(value.Folder));
        }

        latest = value;
    }

    /// <summary>For work of many runs: what to show on the one bar, and the share that is done.</summary>
    public void Report(string description, double share) => stage = Tuple.Create(description, share);

    /// <summary>Prints a line above the bars.</summary>
    public void Notice(string message)
    {
        if (terminal is null)
        {
            Console.Error.WriteLine(message);
        }
        else
        {
            terminal.WriteLine(message);
        }
    }

    public async Task<T> ShowAsync<T>(Func<Task<T>> work)
    {
        MemoryGuard.Prepare("If the run has its folder already, go on with 'flexsim resume'.");
        var console = Console.IsErrorRedirected ? null : AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        if (console is not { Profile.Capabilities.Ansi: true })
        {
            return await work();
        }

        terminal = console;
        ProgressColumn[] columns =
        [
            new TaskDescriptionColumn { Alignment = Justify.Left },
            new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn(),
        ];
        return await console.Progress().AutoClear(true).HideCompleted(true).Columns(columns).StartAsync(async context =>
        {
            var (bar, workers, working) = (context.AddTask("Starting"), new List<ProgressTask>(), Task.Run(work));
            while (await Task.WhenAny(working, Task.Delay(100)) != working)
            {
                if (latest is { } progress)
                {
                    Draw(progress, bar);
                    DrawWorkers(progress, workers, context);
                }
                else if (stage is var (description, share))
                {
                    (bar.Description, bar.Value) = (description, Math.Min(99, 100 * share));
                }
            }

            return await working;
        });
    }

    private static void Draw(RunProgress progress, ProgressTask bar)
    {
        var (_, period, periods, offers, dsos) = progress;
        bar.Description = period == periods
            ? "Finishing the benchmark and the tables"
            : $"Period {period + 1} of {periods}, offers {offers} of {dsos}"
                + (progress.Awaited.Count == 0 ? "" : Markup.Escape($", waiting for {Spelling.Some(progress.Awaited, 3)}"));
        bar.Value = Math.Min(99, 100 * (period + offers / (dsos + 1.0)) / periods);
    }

    /// <summary>A worker's bar is its share of the DSOs. A bar that is full is hidden.</summary>
    private static void DrawWorkers(RunProgress progress, List<ProgressTask> bars, ProgressContext context)
    {
        while (bars.Count < Math.Min(WorkersShown, progress.Workers.Count))
        {
            bars.Add(context.AddTask("Worker"));
        }

        foreach (var (n, bar) in bars.Index())
        {
            var worker = progress.Workers.ElementAtOrDefault(n);
            bar.Description = worker is null
                ? "Worker"
                : Markup.Escape($"  worker {worker.Address}: {worker.Dsos} DSOs, {worker.Offers} offers");
            bar.Value = worker is null ? 100 : Math.Min(99.9, 100.0 * worker.Dsos / progress.Dsos);
        }
    }
}
