using System.Collections.Concurrent;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Mqtt;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Mqtt.Publishing;
using FlexSim.Simulation.Scenarios;
using NodaTime;

namespace FlexSim.Simulation.Tests.Mqtt;

/// <summary>A run whose setpoints follow a formula, driven as the host drives a real one, so that a test can steer it.</summary>
internal sealed class Lab(int periods, params string[] dsos) : IOrderLog, IDisposable
{
    private readonly TempFolder folder = new();

    public string RunId { get; init; } = "run-1";

    public string Scenario { get; init; } = "lab";

    public Timeline Time { get; } =
        new(Instant.FromUtc(2016, 7, 10, 22, 0), DateTimeZoneProviders.Tzdb["Europe/Berlin"], Duration.FromMinutes(15), periods);

    public IReadOnlyList<string> Dsos => dsos;

    public TempFolder Folder => folder;

    /// <summary>A DSO and a period without a setpoint.</summary>
    public (string Dso, int Period)? Silence { get; init; }

    public ConcurrentQueue<Measurement> Recorded { get; } = new();

    public ConcurrentQueue<string> Notes { get; } = new();

    /// <summary>The periods closed so far.</summary>
    public int Closed { get; private set; }

    public LinkSettings Settings(string url) =>
        new() { Broker = new BrokerSettings(BrokerAddress.Parse(url)), Note = Notes.Enqueue };

    public Task<IReadOnlyList<DsoOrders>> ReadAsync(int period, CancellationToken cancellation)
    {
        DsoOrders Orders(string dso, int k) => Silence == (dso, period)
            ? new DsoOrders(dso, null, null, "It is silent.")
            : new DsoOrders(dso, new PccPoint(period, k + 0.5, 1), [new UnitOrder($"secret-{k}", 7, new Power(2, -0.25))], null);
        return Task.FromResult<IReadOnlyList<DsoOrders>>([.. dsos.Select(Orders)]);
    }

    /// <summary>Runs, or resumes, to the end.</summary>
    /// <param name="settings">The link.</param>
    /// <param name="solve">Stands for the work of each period.</param>
    public async Task<LinkReport> RunAsync(LinkSettings settings, Func<int, Task>? solve = null)
    {
        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        await using var link = await MqttLink.OpenAsync(settings, hang.Token);
        var info = new RunInfo { RunId = RunId, Periods = periods };
        await link.StartAsync(this, new RunHookContext(folder.Path, info, dsos, Closed > 0, Closed, RecordAsync), hang.Token);
        while (Closed < periods)
        {
            await link.BeforePeriodAsync(Closed, hang.Token);
            await (solve?.Invoke(Closed) ?? Task.CompletedTask);
            link.PeriodDone(Closed++);
        }

        await link.FinishAsync(hang.Token);
        return link.Report!;
    }

    public string Measurement(int period, double pMw = 1) =>
        FormattableString.Invariant(
            $$"""{"run": "{{RunId}}", "period": {{period}}, "p_mw": {{pMw}}, "q_mvar": 2, "v_pu": 1.01}""");

    public void Dispose() => folder.Dispose();

    private Task RecordAsync(IReadOnlyList<Measurement> measurements, CancellationToken cancellation)
    {
        measurements.ToList().ForEach(Recorded.Enqueue);
        return Task.CompletedTask;
    }
}
