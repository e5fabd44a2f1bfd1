using System.Diagnostics;

namespace FlexSim.Cli.Tests;

/// <summary>External DSOs as real processes.</summary>
public sealed class ExternalTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Mosquitto broker = new();

    public void Dispose()
    {
        broker.Dispose();
        folder.Dispose();
    }

    /// <summary>The test plays a second DSO that exchanges nothing, and so holds each period where it wants to.</summary>
    [Fact]
    public async Task Killing_the_program_FlexSim_or_the_broker_in_mid_period_loses_nothing()
    {
        const string Offer = """
            "offer": {"box": {"min": [0, 0, 0.9], "max": [0, 0, 1.1]}, "center": [0, 0, 1], "scale": [1, 1, 1]}
            """;
        const string Delivery = "\"p_mw\": 0, \"q_mvar\": 0, \"cost\": 0";
        const string Head = "name: day\ntime: {periods: 4}\ntso: {price: [10, 20, 80, 90]}\n";
        folder.Write("line.m", Line.Case);
        var depot = folder.Write("depot.yaml", """
            case: line.m
            units:
              - {name: store, bus: 2, shape: circle, rating_mw: 1,
                 storage: {capacity_mwh: 1.5, initial_mwh: 0, value_per_mwh: 50}}
            """);
        var inside = await Simulation.Hosting.Simulator.RunAsync(
            Simulation.Scenarios.Scenario.Load(folder.Write("inside.yaml", $"{Head}dsos: [{{name: depot, file: depot.yaml}}]")),
            folder["inside"]);
        var scenario = folder.Write("day.yaml", $"{Head}dsos: [{{name: depot, external: true}}, {{name: gate, external: true}}]");
        string[] emulate = ["emulate", depot, "--mqtt", broker.Url, "--state", folder["state"]];
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using var first = new CliProcess(emulate);
        using var run = new CliProcess(["run", scenario, "--out", folder["run"], "--mqtt", broker.Url]);
        await probe.AnswerAsync("gate", "request", 0, Offer);
        await probe.AnswerAsync("gate", "setpoint", 0, Delivery);

        // The program dies between its offer and its setpoint, with energy in its store.
        await probe.AskedAsync("depot", "offer", 1);
        first.Process.Kill();
        await probe.AnswerAsync("gate", "request", 1, Offer);
        await probe.AnswerAsync("gate", "setpoint", 1, Delivery);
        using var second = new CliProcess(emulate);

        // FlexSim dies after the clearing, with a delivery still to come.
        await probe.AnswerAsync("gate", "request", 2, Offer);
        await probe.AskedAsync("gate", "setpoint", 2);
        run.Process.Kill();
        await probe.UntilStateAsync("lost");
        var (requests, setpoints) = (probe.On("request").Count(asked => asked.Period <= 2), probe.On("gate/setpoint").Count);
        using var resume = new CliProcess(["resume", folder["run"], "--mqtt", broker.Url, "--json"]);
        await MqttProbe.UntilAsync(() => probe.On("gate/setpoint").Count > setpoints);
        await probe.AnswerAsync("gate", "setpoint", 2, Delivery);

        // The broker dies, and forgets everything, while an offer is awaited.
        await probe.AskedAsync("gate", "request", 3);
        broker.Kill();
        broker.Start();
        using var later = await MqttProbe.ListenAsync(broker.Port);
        await later.AnswerAsync("gate", "request", 3, Offer);
        await later.AnswerAsync("gate", "setpoint", 3, Delivery);
        var summary = (await resume.FinishAsync()).Expect(0).Json;
        (await second.FinishAsync()).Expect(0);

        Assert.Equal(requests, probe.On("request").Count(asked => asked.Period <= 2));
        Assert.Equal(10 + 0.5 * 20 - 80 - 0.5 * 90, inside.Summary.CoordinatedCost!.Value, 2.0);
        Assert.Equal(1, summary.GetProperty("coordinated_cost").GetDouble() / inside.Summary.CoordinatedCost.Value, 1e-4);
        Assert.Equal(0, summary.GetProperty("imbalance_mwh").GetDouble());
        Assert.Empty(new Simulation.Verification.Verifier(folder["run"]) { Recompute = true }.Run().Problems);
    }

    [Fact]
    public async Task The_python_example_plays_a_DSO()
    {
        var scenario = folder.Write(
            "day.yaml", "time: {periods: 2, step: 30m}\ntso: {price: [40, 10]}\ndsos: [{name: lab, external: true}]");
        var interpreter = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
        using var python = Process.Start(
            new ProcessStartInfo(interpreter, [Repository.File("examples/operator.py"), "lab", "--port", $"{broker.Port}"])
            {
                RedirectStandardOutput = true,
            })!;
        try
        {
            var run = await CliProcess.RunAsync("run", scenario, "--out", folder["run"], "--mqtt", broker.Url, "--json");
            await python.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));

            // At 40, 10 p + 20 = 40 gives 2 MW for 60, of which 1 is sold. At 10, the load of 1 MW is bought.
            Assert.Equal((60 - 40 + 10) / 2.0, run.Expect(0).Json.GetProperty("coordinated_cost").GetDouble(), 1e-4);
            Assert.Equal(0, python.ExitCode);
        }
        finally
        {
            python.Kill();
        }
    }
}
