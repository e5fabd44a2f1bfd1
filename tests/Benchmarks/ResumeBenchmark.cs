using System.Diagnostics;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;
using FlexSim.Support;

namespace FlexSim.Benchmarks;

/// <summary>The time from asking to resume until the next period is stored, as a run of the demo's days gets longer.</summary>
internal sealed class ResumeBenchmark : IBenchmark
{
    private const int Repeats = 5;
    private const double MostGrowth = 1.5;

    /// <summary>Whole days, so that the periods which are timed are the same hours each time.</summary>
    private static readonly int[] PeriodsDone = [48, 240, 960];

    public string Name => "resume";

    public async Task<bool> RunAsync()
    {
        using var folder = new TempFolder();
        var scenario = Scenario.Load(Repository.File("scenarios/demo.yaml"), periods: PeriodsDone[^1] + 24);
        await UntilAsync(1, (options, stop) => Simulator.RunAsync(scenario, folder["run"], options, stop));
        Task<double> ResumeUntilAsync(int period) =>
            UntilAsync(period, (options, stop) => Simulator.ResumeAsync(folder["run"], options, stop));

        Console.WriteLine("| Periods done | Log | Until the next period is stored | Against the first row |\n|---|---|---|---|");
        List<double> seconds = [];
        foreach (var done in PeriodsDone)
        {
            await ResumeUntilAsync(done);
            List<double> tries = [];
            for (var i = 1; i <= Repeats; i++)
            {
                tries.Add(await ResumeUntilAsync(done + i));
            }

            seconds.Add(tries.Order().ElementAt(Repeats / 2));
            var megabytes = new FileInfo(folder["run/journal/events.db"]).Length / 1e6;
            Console.WriteLine($"| {done} | {megabytes:F1} MB | {seconds[^1]:F3} s | {seconds[^1] / seconds[0]:F2} |");
        }

        return seconds[^1] <= MostGrowth * seconds[0];
    }

    /// <summary>Stops a run before a period, and gives the time that it took to get there.</summary>
    private static async Task<double> UntilAsync(int period, Func<RunOptions, CancellationToken, Task> run)
    {
        using var stop = new CancellationTokenSource();
        var hook = new StopBefore(period, stop);
        try
        {
            await run(new RunOptions { Hook = hook }, stop.Token);
        }
        catch (OperationCanceledException)
        {
            return hook.Clock.Elapsed.TotalSeconds;
        }

        throw new InvalidOperationException($"The run ended before period {period}.");
    }

    private sealed class StopBefore(int last, CancellationTokenSource stop) : IRunHook
    {
        public Stopwatch Clock { get; } = Stopwatch.StartNew();

        public Task StartAsync(RunHookContext context, CancellationToken cancellation) => Task.CompletedTask;

        public async Task BeforePeriodAsync(int period, CancellationToken cancellation)
        {
            if (period == last)
            {
                Clock.Stop();
                await stop.CancelAsync();
                stop.Token.ThrowIfCancellationRequested();
            }
        }

        public void PeriodDone(int period)
        {
        }

        public Task FinishAsync(CancellationToken cancellation) => Task.CompletedTask;
    }
}
