using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace FlexSim.Cli.Tests;

/// <summary>The real program against a real mosquitto, on the demo day.</summary>
public sealed class MqttTests : IDisposable
{
    private static readonly string Demo = Repository.File("scenarios/demo.yaml");
    private readonly TempFolder folder = new();

    private string Run => folder["run"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_day_arrives_whole_across_a_broker_restart_and_the_emulators_meet_it()
    {
        using var broker = Mosquitto.Persistent();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using var town = Emulate(broker, Repository.File("scenarios/demo/town.yaml"));
        using var farms = Emulate(broker, Demo, "--dso", "farms");
        using var run = new CliProcess(
            ["run", Demo, "--out", Run, "--mqtt", broker.Url, "--lockstep", "--lockstep-timeout", "300", "--json"]);

        // We stand in for the third emulator, so the run cannot end before the broker has been away.
        for (var period = 0; period < 24; period++)
        {
            await MqttProbe.UntilAsync(
                () => run.Process.HasExited || probe.On("works/units").Any(message => message.Period == period));
            if (period == 10)
            {
                broker.Stop();
                broker.Start();
                await probe.ConnectAsync();
            }

            await probe.PublishAsync("flexsim/demo/works/ack", $$"""{"period": {{period}}}""");
        }

        var result = (await run.FinishAsync()).Expect(0);
        await probe.UntilStateAsync("finished");
        AssertEqualsTable(probe);
        Assert.Equal(1, result.Json.GetProperty("mqtt").GetProperty("reconnects").GetInt32());
        Assert.Equal(24, (await town.FinishAsync()).Expect(0).Json.GetProperty("periods").GetInt32());
        Assert.InRange((await farms.FinishAsync()).Expect(0).Json.GetProperty("max_deviation_mw").GetDouble(), 0, 1e-3);
        Assert.All(Table("setpoints.csv").Where(row => row["dso"] != "works"), row =>
        {
            Assert.Equal(Number(row["p_mw"]), Number(row["measured_p_mw"]), 1e-3);
            Assert.Equal(Number(row["q_mvar"]), Number(row["measured_q_mvar"]), 1e-3);
        });
        Assert.Equal(
            Table("dispatch.csv").Where(row => row["operator"] == "town").Select(row => (row["unit"], Number(row["p_mw"]))),
            probe.On("town/units").DistinctBy(message => message.Period)
                .SelectMany(message => message.Json.GetProperty("units").EnumerateArray())
                .Select(unit => (unit.GetProperty("name").GetString()!, unit.GetProperty("p_mw").GetDouble())));

        // A replay needs no emulator to show the measurements, and publishes the same day once more, each setpoint once.
        using var again = await MqttProbe.ListenAsync(broker.Port, "again/#");
        (await CliProcess.RunAsync("replay", Run, "--out", folder["replay"], "--mqtt", broker.Url, "--mqtt-prefix", "again"))
            .Expect(0);
        await again.UntilStateAsync("finished");
        AssertEqualsTable(again);
        Assert.Equal(72, again.On("setpoint").Count);
        Assert.Equal(File.ReadAllBytes(folder["run/setpoints.csv"]), File.ReadAllBytes(folder["replay/setpoints.csv"]));
    }

    [Fact]
    public async Task A_killed_run_leaves_its_will_and_a_resume_sends_the_rest()
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using (var run = new CliProcess(["run", Demo, "--periods", "4", "--out", Run, "--mqtt", broker.Url, "--speed", "1"]))
        {
            await MqttProbe.UntilAsync(() => run.Process.HasExited || File.Exists(folder["run/mqtt.json"]));
        }

        await probe.UntilStateAsync("lost");
        var resumed =
            (await CliProcess.RunAsync("resume", Run, "--mqtt", broker.Url, "--mqtt-version", "3.1.1", "--json")).Expect(0);

        await probe.UntilStateAsync("finished");
        AssertEqualsTable(probe);
        Assert.Equal(9, resumed.Json.GetProperty("mqtt").GetProperty("setpoints").GetInt32());
        var idle = (await CliProcess.RunAsync("resume", Run, "--mqtt", broker.Url)).Expect(0);
        Assert.Contains("gone out already", idle.Errors, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task The_publisher_follows_a_postgresql_log_through_a_database_restart()
    {
        using var database = new PostgresServer();
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using var run = new CliProcess(
        [
            "run", Demo, "--periods", "2", "--out", Run, "--journal", database.Url, "--journal-wait", "300",
            "--mqtt", broker.Url, "--lockstep", "--lockstep-dso", "town", "--lockstep-timeout", "300",
        ]);

        for (var period = 0; period < 2; period++)
        {
            await MqttProbe.UntilAsync(() => run.Process.HasExited || probe.On("town/units").Count > period);
            if (period == 0)
            {
                database.Stop();
                database.Start();
            }

            await probe.PublishAsync(
                "flexsim/demo/town/measurement", $$"""{"period": {{period}}, "p_mw": 7, "q_mvar": 0, "v_pu": 1}""");
        }

        (await run.FinishAsync()).Expect(0);
        await probe.UntilStateAsync("finished");
        AssertEqualsTable(probe);
        Assert.Equal(["7", "7"], Table("setpoints.csv").Where(row => row["dso"] == "town").Select(row => row["measured_p_mw"]));
    }

    [Fact]
    public async Task A_period_that_does_not_clear_holds_nobody_up_and_names_no_other_dso()
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        var scenario = folder.Write("overload.yaml", """
            name: overload
            centralized: false
            tso: {case: demo/transmission.m, load: 100}
            dsos:
              - {name: town, pcc_bus: 2, case: demo/town.m}
              - {name: works, pcc_bus: 5, case: demo/works.m}
            """);

        var cases = Repository.File("scenarios");
        (await CliProcess.RunAsync("run", scenario, "--case-path", cases, "--out", Run, "--mqtt", broker.Url, "--lockstep"))
            .Expect(1);

        await probe.UntilStateAsync("finished");
        Assert.Empty(probe.On("setpoint"));
        Assert.Equal(
            ["The TSO could not clear the period.", "The TSO could not clear the period."],
            probe.On("failure").Select(message => message.Json.GetProperty("cause").GetString()));
    }

    [Fact]
    public async Task The_python_example_answers_a_run()
    {
        using var broker = new Mosquitto();
        var interpreter = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
        using var python = Process.Start(
            new ProcessStartInfo(interpreter, [Repository.File("examples/emulator.py"), "town", "--port", $"{broker.Port}"])
            {
                RedirectStandardOutput = true,
            })!;
        try
        {
            Assert.Equal("connected", await python.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)));
            (await CliProcess.RunAsync(
                "run", Demo, "--periods", "2", "--out", Run, "--mqtt", broker.Url, "--lockstep", "--lockstep-dso", "town"))
                    .Expect(0);
            await python.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        }
        finally
        {
            python.Kill();
        }

        Assert.Equal(0, python.ExitCode);
        Assert.All(Table("setpoints.csv"), row => Assert.Equal(row["dso"] == "town" ? row["p_mw"] : "", row["measured_p_mw"]));
    }

    [Fact]
    public async Task The_loop_closes_in_the_villas_format_on_the_embedded_broker_with_a_login()
    {
        var url = $"embedded:{Mosquitto.FreePort()}";
        Dictionary<string, string> login = new() { ["FLEXSIM_MQTT_USER"] = "lab", ["FLEXSIM_MQTT_PASSWORD"] = "hunter2" };
        using var emulator = new CliProcess(["emulate", Repository.File("scenarios/demo/works.yaml"), "--mqtt", url], login);
        using var run = new CliProcess(
            [
                "run", Demo, "--periods", "2", "--out", Run,
                "--mqtt", url, "--mqtt-wait", "--mqtt-format", "villas", "--lockstep", "--lockstep-dso", "works",
            ],
            login);

        CliResult[] results = [(await run.FinishAsync()).Expect(0), (await emulator.FinishAsync()).Expect(0)];

        Assert.DoesNotContain(results, result => (result.Output + result.Errors).Contains("hunter2", StringComparison.Ordinal));
        Assert.All(
            Table("setpoints.csv").Where(row => row["dso"] == "works"),
            row => Assert.Equal(Number(row["p_mw"]), Number(row["measured_p_mw"]), 1e-3));
    }

    [Fact]
    public async Task A_broker_that_refuses_us_is_exit_3_before_anything_is_written()
    {
        using var broker = new Mosquitto(files => Mosquitto.Logins(files, ("lab", "sesame")));

        var result = (await CliProcess.RunAsync("run", Demo, "--out", Run, "--mqtt", broker.Url)).Expect(3);

        Assert.Contains("Set FLEXSIM_MQTT_USER", result.Errors, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Run));
    }

    [Theory]
    [InlineData("--lockstep", "There is no broker")]
    [InlineData("--speed 0,5", "is not a number")]
    [InlineData("--mqtt embedded:0 --lockstep --lockstep-dso nowhere", "no DSO 'nowhere'")]
    public async Task Wrong_options_are_exit_2_before_anything_is_written(string options, string cause)
    {
        var result = (await CliProcess.RunAsync(["run", Demo, "--out", Run, .. options.Split(' ')])).Expect(2);

        Assert.Contains(cause, result.Errors, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Run));
    }

    private static CliProcess Emulate(Mosquitto broker, params string[] arguments) =>
        new(["emulate", .. arguments, "--mqtt", broker.Url, "--mqtt-wait", "--json"]);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Without repeats, the messages are the rows of setpoints.csv, in order and to the last digit.</summary>
    private void AssertEqualsTable(MqttProbe probe)
    {
        string[] fields = ["period", "time", "dso", "p_mw", "q_mvar", "v_pu"];
        Assert.Equal(
            Table("setpoints.csv").Select(row => string.Join(',', fields.Select(field => row[field]))),
            probe.On("setpoint")
                .Select(message => string.Join(',', fields.Select(field => Cell(message.Json.GetProperty(field))))).Distinct());
        Assert.Single(probe.On("setpoint").Select(message => message.Json.GetProperty("run").GetString()).Distinct());

        static string? Cell(JsonElement value) =>
            value.ValueKind == JsonValueKind.Number
                ? value.GetDouble().ToString(CultureInfo.InvariantCulture)
                : value.GetString();
    }

    private List<Dictionary<string, string>> Table(string name)
    {
        var lines = File.ReadAllLines(Path.Combine(Run, name)).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
