using System.Collections.Concurrent;
using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Hosting;

namespace FlexSim.Cli.Tests.Log;

/// <summary>Holds a run of <see cref="RecordedRun.Scenario"/> before some periods, and does something to it meanwhile.</summary>
internal sealed class Interference : IRunHook, IDisposable
{
    private readonly Dictionary<int, Task> begun = [];
    private readonly CancellationTokenSource stop = new();
    private RunHookContext? context;

    /// <summary>By period; each is done once, however often the run asks.</summary>
    public Dictionary<int, Func<Task>> Before { get; } = [];

    /// <summary>Whether it answers each period with a measurement, as an emulator in lockstep would.</summary>
    public bool Measures { get; init; }

    public List<int> Done { get; } = [];

    public ConcurrentQueue<string> Notices { get; } = [];

    public Task<RunResult> RunAsync(string folder, string? url = null, double waitSeconds = 240) => Simulator.RunAsync(
        Simulation.Scenarios.Scenario.Load(RecordedRun.Scenario),
        folder,
        new RunOptions { Journal = url, JournalWait = TimeSpan.FromSeconds(waitSeconds), Hook = this, Notice = Notices.Enqueue },
        stop.Token).WaitAsync(TimeSpan.FromMinutes(5));

    /// <summary>Leaves the run as Ctrl-C before a period would.</summary>
    public async Task RunUntilAsync(int period, string folder, string? url = null)
    {
        Before[period] = stop.CancelAsync;
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => RunAsync(folder, url));
    }

    public Task HearAsync(string words) => MqttProbe.UntilAsync(() => Notices.Any(notice => notice.Contains(words)));

    public Task StartAsync(RunHookContext context, CancellationToken cancellation) => Task.FromResult(this.context = context);

    public Task BeforePeriodAsync(int period, CancellationToken cancellation)
    {
        begun[period] = begun.GetValueOrDefault(period) ?? Task.Run(
            async () =>
            {
                if (Measures && period > 0)
                {
                    await context!.RecordAsync([new Measurement("north", period - 1, new PccPoint(period, 0, 1))], stop.Token);
                }

                await (Before.GetValueOrDefault(period)?.Invoke() ?? Task.CompletedTask);
            },
            CancellationToken.None);
        return begun[period].WaitAsync(cancellation);
    }

    public void PeriodDone(int period) => Done.Add(period);

    public Task FinishAsync(CancellationToken cancellation) => BeforePeriodAsync(context!.Run.Periods, cancellation);

    public void Dispose() => stop.Dispose();
}
