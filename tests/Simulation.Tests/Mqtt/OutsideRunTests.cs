using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Mqtt;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Emulation;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Tests.Hosting;
using FlexSim.Simulation.Verification;

namespace FlexSim.Simulation.Tests.Mqtt;

/// <summary>Real runs that something outside changes, through mosquitto.</summary>
public sealed class OutsideRunTests : RunTest
{
    private const string Offer = $"\"offer\": {Line.Offer}", Delivery = "\"p_mw\": 2, \"q_mvar\": 0, \"cost\": 60";

    [Fact]
    public async Task A_DSO_played_by_the_emulator_costs_what_it_does_inside()
    {
        using var broker = new Mosquitto();
        var town = Temp.Write("town.yaml", File.ReadAllText(Repository.File("scenarios/demo/town.yaml"))
            .Replace("column: homes,", "column: homes, forecast: {error: 0.4},"));
        var (inside, _) = await RunAsync(Write(6, "load: 1.2", "{name: town, pcc_bus: 2, file: town.yaml}"), "inside");

        var playing = EmulateAsync(broker, town);
        var outside = await LinkedAsync(Link(broker), Write(6, "load: 1.2", "{name: town, pcc_bus: 2, external: true}"));
        await playing;

        Assert.InRange(inside.RebalancedPeriods, 1, 5);
        Assert.Equal((6, inside.RebalancedPeriods), (outside.FeasiblePeriods, outside.RebalancedPeriods));
        Assert.Equal(1, outside.CoordinatedCost!.Value / inside.CoordinatedCost!.Value, 1e-9);
        Assert.Null(outside.CentralizedCost);
        Assert.Contains("no merged grid", outside.Note);
        Assert.DoesNotContain(
            "battery", File.ReadAllText(Temp["run/report.html"]) + File.ReadAllText(Temp["run/journal/events.db"]));
        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
        Assert.Empty(Directory.GetFiles(Temp["state"]));
    }

    [Fact]
    public async Task Nothing_that_a_program_sends_stops_the_run_and_it_is_told_why_it_was_refused()
    {
        using var broker = new Mosquitto();
        using var lab = await MqttProbe.ListenAsync(broker.Port);
        var running = LinkedAsync(Link(broker), Priced(5, "outlook: {horizon: 5h}"));

        await lab.AnswerAsync("lab", "request", 0, Offer.Replace("30", "NaN"));
        await lab.AnswerAsync("lab", "request", 1, $"{Offer}, \"padding\": \"{new string('x', 2_000_000)}\"");
        await lab.AskedAsync("lab", "request", 2);
        await lab.PublishAsync("flexsim/priced/lab/offer", "hello");
        await lab.AnswerAsync("lab", "request", 1, Offer.Replace("30", "NaN"));
        await lab.AskedAsync("lab", "failure", 2);
        await lab.AnswerAsync("lab", "request", 2, Offer);
        await lab.AnswerAsync("lab", "setpoint", 2, Delivery.Replace("60", "\"dear\""));
        await lab.AnswerAsync("lab", "request", 3, Offer);
        await lab.AnswerAsync("lab", "setpoint", 3, Delivery.Replace("2", "1.5"));
        await lab.AnswerAsync("lab", "request", 4, Offer.Replace("-1", "0").Replace("[2, 1,", "[2, 0,"));
        await lab.AnswerAsync("lab", "setpoint", 4, Delivery);
        var summary = await running;

        Assert.Equal(
            ["no_region", "no_region", "dispatch_failed", "rebalanced", "ok"], Periods().Select(period => period.Status));
        Assert.Equal(0.5, summary.ImbalanceMwh!.Value, 1e-5);
        Assert.Equal(60 - 1.5 * 50 + 60 - 2 * 50, summary.CoordinatedCost!.Value, 1e-3);
        Assert.Collection(
            lab.On("failure").Select(message => message.Text),
            told => Assert.Contains("finite numbers", told),
            told => Assert.Contains("256 kB", told),
            told => Assert.Contains("was dropped", told),
            told => Assert.Contains("Its delivery was refused: 'cost'", told),
            told => Assert.Contains("off the setpoint by -0.5 MW", told));
        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
    }

    [Fact]
    public async Task A_late_offer_misses_the_deadline_and_may_fall_back()
    {
        using var broker = new Mosquitto();
        using var lab = await MqttProbe.ListenAsync(broker.Port);
        var running = LinkedAsync(Link(broker), Priced(1, "offer_deadline: 1s", "{name: kept, external: true, fallback: last}"));

        await lab.AnswerAsync("kept", "setpoint", 0, Delivery);
        await running;

        Assert.True(lab.On("kept/setpoint")[0].Json.GetProperty("assumed").GetBoolean());
        Assert.Equal(["deadline_missed", "rebalanced"], Periods()[0].Dsos.Select(dso => dso.Status));
        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
    }

    [Fact]
    public async Task Under_the_documented_access_list_no_DSO_answers_for_another_and_silence_stops_the_run()
    {
        var rules = File.ReadAllText(Repository.File("docs/mqtt.md")).Split("```")
            .Single(block => block.StartsWith("\nuser flexsim", StringComparison.Ordinal));
        using var broker = new Mosquitto(folder =>
            Mosquitto.Logins(folder, ("flexsim", "f"), ("lab", "l"), ("rival", "r")) + $"acl_file {folder.Write("acl", rules)}");
        using var lab = await MqttProbe.ListenAsync(broker.Port, login: ("lab", "l"));
        using var rival = await MqttProbe.ListenAsync(broker.Port, login: ("rival", "r"));
        var link = Link(broker);
        link = link with { Broker = link.Broker! with { Login = new("flexsim", "f") } };
        await Assert.ThrowsAsync<InputException>(() => Simulator.RunAsync(Priced(1), Temp["run"]));

        var running = LinkedAsync(link with { ExternalTimeout = TimeSpan.FromSeconds(2) }, Priced(1));
        var run = (await lab.AskedAsync("lab", "request", 0)).Json.GetProperty("run");
        await rival.PublishAsync("flexsim/priced/lab/offer", $$"""{"run": "{{run}}", "period": 0, {{Offer}} }""");
        var silence = await Assert.ThrowsAsync<EnvironmentException>(() => running);
        await Assert.ThrowsAsync<InputException>(() => Simulator.ResumeAsync(Temp["run"]));
        var asked = lab.On("request").Count;
        var resumed = LinkedAsync(link, null);
        await MqttProbe.UntilAsync(() => lab.On("request").Count > asked);
        await lab.AnswerAsync("lab", "request", 0, Offer);
        await lab.AnswerAsync("lab", "setpoint", 0, Delivery);

        Assert.Equal(1, (await resumed).FeasiblePeriods);
        Assert.Contains("The external DSO lab sent no offer for period 0 within 2 s", silence.Message);
        Assert.InRange(asked, 2, 3);
        Assert.Empty(rival.On("request").Concat(rival.On("setpoint")));
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_battery_that_is_worse_than_thought_drifts_unless_it_is_fed_back(bool feedback)
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        var scenario = Battery();

        var emulating = EmulateAsync(broker, Temp["depot.yaml"], "units.store.storage.efficiency=0.8");
        var summary = await LinkedAsync(
            Link(broker) with { Lockstep = new(TimeSpan.FromMinutes(2), []) { Feedback = feedback } }, scenario);
        await emulating;

        // It charges 1 MW for four hours. With feedback, the DSO errs only by the period that it has just dispatched.
        double[] held = [.. probe.On("measurement").DistinctBy(message => message.Period)
            .Select(message => message.Json.GetProperty("units")[0].GetProperty("stored_mwh").GetDouble())];
        Assert.All(Periods(), period =>
        {
            Assert.Equal(0.8 * (period.Period + 1), held[period.Period], 0.02);
            Assert.Equal(
                feedback ? 0.2 : 0.2 * (period.Period + 1), period.Dispatch[1].StoredMwh!.Value - held[period.Period], 0.005);
        });
        Assert.Equal((feedback ? 6 : 0, 0), (summary.FeedbackValues, summary.FeedbackDropped));
        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
    }

    [Fact]
    public async Task Readings_outside_a_units_limits_are_dropped_and_counted_and_a_branch_starts_from_the_others()
    {
        using var broker = new Mosquitto();
        using var lab = await MqttProbe.ListenAsync(broker.Port);
        var running =
            LinkedAsync(Link(broker) with { Lockstep = new(TimeSpan.FromMinutes(2), []) { Feedback = true } }, Battery());
        string[] readings =
        [
            """{"name": "store", "p_mw": -7, "stored_mwh": 11}, {"name": "other", "p_mw": 0}""",
            """{"name": "store", "p_mw": -0.5, "stored_mwh": "full"}""",
            """{"name": "store", "stored_mwh": 6}""",
            "",
        ];

        foreach (var (period, units) in readings.Index())
        {
            await lab.AskedAsync("depot", "units", period);
            await lab.PublishAsync(
                "flexsim/battery/depot/measurement",
                $$"""{"period": {{period}}, "p_mw": 0, "q_mvar": 0, "v_pu": 1, "units": [{{units}}]}""");
        }

        var summary = await running;
        var branch = await Simulator.BranchAsync(Battery(), Temp["run"], 3, Temp["branch"]);

        Assert.Equal((2, 4), (summary.FeedbackValues, summary.FeedbackDropped));
        Assert.Equal([1, 2, 2.5, 7], Periods().Select(period => Math.Round(period.Dispatch[1].StoredMwh!.Value, 1)));
        Assert.Equal(summary.StoredMwh, branch.Summary.StoredMwh);
    }

    private static LinkSettings Link(Mosquitto broker) => new() { Broker = new BrokerSettings(BrokerAddress.Parse(broker.Url)) };

    private List<PeriodResult> Periods() => [.. RunResults.Open(Temp["run"]).ReadPeriods()];

    private Scenario Priced(int periods, string keys = "", string other = "") => Scenario.Load(Temp.Write("priced.yaml", $$"""
        time: {periods: {{periods}} }
        {{keys}}
        tso: {price: 50}
        dsos: [{name: lab, external: true}, {{other}}]
        """));

    private Scenario Battery()
    {
        Temp.Write("line.m", Line.Case);
        Temp.Write("depot.yaml", """
            case: line.m
            units:
              - {name: store, bus: 2, polygon: [[-1, 0], [1, 0]], storage: {capacity_mwh: 10, initial_mwh: 0, value_per_mwh: 90}}
            """);
        return Scenario.Load(
            Temp.Write("battery.yaml", "time: {periods: 4}\ntso: {price: 10}\ndsos: [{name: depot, file: depot.yaml}]"));
    }

    /// <summary>Runs a scenario, or with null resumes.</summary>
    private async Task<RunSummary> LinkedAsync(LinkSettings settings, Scenario? scenario)
    {
        await using var link = await MqttLink.OpenAsync(settings, default);
        var options = new RunOptions { Hook = link };
        var running = scenario is null
            ? Simulator.ResumeAsync(Temp["run"], options)
            : Simulator.RunAsync(scenario, Temp["run"], options);
        return (await running.WaitAsync(TimeSpan.FromMinutes(5))).Summary;
    }

    private async Task EmulateAsync(Mosquitto broker, string file, params string[] sets)
    {
        var source = FeederSource.Open(
            file, [Repository.File("scenarios/demo")], null, [.. sets.Select(set => Override.Parse("--set", set))]);
        await new Emulator(new EmulatorSettings(Link(broker).Broker!, source) { StateFolder = Temp["state"] })
            .RunAsync(default).WaitAsync(TimeSpan.FromMinutes(5));
    }
}
