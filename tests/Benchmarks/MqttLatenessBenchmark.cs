using System.Diagnostics;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;

namespace FlexSim.Benchmarks;

/// <summary>
/// How late setpoints reach their subscribers when <c>flexsim replay</c> plays 100 DSOs at ten periods a second through a
/// mosquitto with its default settings. Each DSO has a client of its own. <see cref="OutsideRound"/> follows.
/// </summary>
internal sealed class MqttLatenessBenchmark : IBenchmark
{
    private const int Dsos = 100;
    private const int Periods = 100;
    private const double IntervalMs = 100;
    private const double TargetMs = 20;
    private const long SubscriberBytes = 500_000_000;

    public string Name => "mqtt";

    public async Task<bool> RunAsync()
    {
        using var folder = new TempFolder();
        var scenario = Steady(folder["scenario"]);
        await Simulator.RunAsync(scenario, folder["run"]);

        using var broker = new Mosquitto();
        var probes = await Task.WhenAll(
            scenario.Dsos.Select(dso => MqttProbe.ListenAsync(broker.Port, $"flexsim/{scenario.Name}/{dso.Name}/#")));

        // Neither the subscribers' first message nor a pause for their garbage is the replay's doing.
        await Task.WhenAll(probes.Select(probe => probe.FlushAsync()));
        GC.TryStartNoGCRegion(SubscriberBytes);

        var speed = scenario.Time.Step.TotalMilliseconds / IntervalMs;
        var replay = await CliProcess.RunAsync(
            "replay", folder["run"], "--out", folder["replay"], "--mqtt", broker.Url, "--speed", $"{speed}", "--json");
        GC.Collect();
        var pacing = replay.Expect(0).Json.GetProperty("mqtt").GetProperty("pacing");
        Array.ForEach(probes, probe => probe.Dispose());

        // The schedule is the latest one by which no message came early. Drift would thus show as lateness.
        double[] Offsets(string leaf) =>
            [.. probes.SelectMany(probe => probe.On(leaf))
                .Select(heard => 1000.0 * heard.Timestamp / Stopwatch.Frequency - heard.Period * IntervalMs).Order()];
        double[] setpoints = Offsets("setpoint"), units = Offsets("units");
        double Lateness(double[] offsets, double share) => offsets[(int)Math.Ceiling(share * offsets.Length) - 1] - setpoints[0];

        Console.WriteLine(
            $"{Dsos} DSOs, {Periods} periods, one every {IntervalMs} ms. Target: a 99th percentile under {TargetMs} ms.\n");
        Console.WriteLine("| Lateness | Messages | Median, ms | 99th percentile, ms | Largest, ms |\n|---|---|---|---|---|");
        foreach (var (name, offsets) in new[] { ("Setpoints received", setpoints), ("Unit setpoints received", units) })
        {
            var (median, p99, largest) = (Lateness(offsets, 0.5), Lateness(offsets, 0.99), Lateness(offsets, 1));
            Console.WriteLine($"| {name} | {offsets.Length} | {median:F1} | {p99:F1} | {largest:F1} |");
        }

        Console.WriteLine(
            $"| Periods confirmed by the broker | {Periods} | | {pacing.GetProperty("p99_lateness_ms").GetDouble():F1} "
            + $"| {pacing.GetProperty("max_lateness_ms").GetDouble():F1} |");
        return await OutsideRound.RunAsync(folder) && setpoints.Length == Dsos * Periods && units.Length == setpoints.Length
            && Math.Max(Lateness(setpoints, 0.99), Lateness(units, 0.99)) < TargetMs;
    }

    /// <summary>
    /// The grids and units of <c>flexsim new</c>, with each DSO's first period held. Offers are then made only once, which
    /// shortens the recording and leaves the log and the messages at their usual size.
    /// </summary>
    private static Scenario Steady(string folder)
    {
        StarterScenario.Write(folder, Dsos, 1, planning: false);
        var scenario = Scenario.Load(Path.Combine(folder, StarterScenario.EntryFile));
        DsoPlan Held(DsoPlan plan)
        {
            var feeder = plan.FeederAt(0, plan.InitialStates, scenario.Time.StepHours);
            return new DsoPlan(new GridPlan(feeder.Grid), [.. feeder.Units.Select(unit => new UnitPlan(unit))], plan.Offer);
        }

        return scenario with
        {
            Centralized = false,
            Time = scenario.Time with { Periods = Periods },
            Tso = new TsoPlan(new GridPlan(scenario.Tso.GridAt(0)), []),
            Dsos = [.. scenario.Dsos.Select(dso => dso with { Plan = Held(dso.Plan) })],
        };
    }
}
