using FlexSim.Simulation.Hosting;

namespace FlexSim.Cli.Tests.Log;

/// <summary>One unbroken run of <c>Inputs/scenario.yaml</c>, with its three failed periods, by ADMM over lossy links.</summary>
public sealed class AdmmRun : IAsyncLifetime, IDisposable
{
    private readonly TempFolder scratch = new();

    public AdmmRun() => Scenario = RecordedRun.Inputs(
        scratch["inputs"], "scenario.yaml", "name: small", "name: small\nscheme: admm\nnetwork: {latency: 100ms, loss: 0.1}");

    public string Scenario { get; }

    public string Folder => scratch["run"];

    public Task InitializeAsync() => Simulator.RunAsync(Simulation.Scenarios.Scenario.Load(Scenario), Folder);

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => scratch.Dispose();
}
