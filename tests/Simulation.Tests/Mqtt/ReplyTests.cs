using FlexSim.Models;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Input;
using FlexSim.Simulation.Mqtt;

namespace FlexSim.Simulation.Tests.Mqtt;

/// <summary>Measurements and lockstep, through a real mosquitto.</summary>
public sealed class ReplyTests
{
    private const string North = "flexsim/lab/north/measurement";

    [Fact]
    public async Task Lockstep_holds_each_period_and_only_sound_measurements_are_recorded()
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using var lab = new Lab(2, "north", "south", "unwatched") { Silence = ("south", 1) };
        await probe.PublishAsync(North, lab.Measurement(0, 99), retain: true);

        var run =
            lab.RunAsync(lab.Settings(broker.Url) with { Lockstep = new Lockstep(TimeSpan.FromMinutes(3), ["north", "south"]) });
        await MqttProbe.UntilAsync(() => probe.On("setpoint").Count == 3);
        await probe.PublishAsync(North, "{");
        await probe.PublishAsync(North, lab.Measurement(0, 99) + new string(' ', 1_000_000));
        await probe.PublishAsync(North, lab.Measurement(1, 99));
        await probe.PublishAsync(North, lab.Measurement(0, 99).Replace("run-1", "old", StringComparison.Ordinal));
        await probe.PublishAsync("flexsim/lab/stranger/measurement", lab.Measurement(0, 99));
        await probe.PublishAsync(North, lab.Measurement(0, 5));
        await probe.PublishAsync(North, lab.Measurement(0, 99));
        await MqttProbe.UntilAsync(() => !lab.Recorded.IsEmpty);
        Assert.Equal(1, lab.Closed);
        await probe.PublishAsync("flexsim/lab/south/ack", """{"period": 0}""");
        await MqttProbe.UntilAsync(() => probe.On("setpoint").Count == 5);
        await probe.PublishAsync(North, """[{"sequence": 1, "data": [6.0, 2.0, 1.01]}]""");
        var report = await run;

        Assert.Equal([new("north", 0, new PccPoint(5, 2, 1.01)), new("north", 1, new PccPoint(6, 2, 1.01))], lab.Recorded);
        Assert.Equal((2, 1, new Dropped(1, 1, 4)), (report.Measurements, report.Duplicates, report.Dropped));
    }

    [Fact]
    public async Task The_time_out_names_the_silent_emulator_and_a_resume_repeats_its_period()
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using var lab = new Lab(1, "north", "south");
        var settings = lab.Settings(broker.Url);

        var fault = await Assert.ThrowsAsync<EnvironmentException>(
            () => lab.RunAsync(settings with { Lockstep = new Lockstep(TimeSpan.FromSeconds(0.2), ["south"]) }));
        await probe.UntilStateAsync("stopped");
        var resumed = await lab.RunAsync(settings);

        Assert.StartsWith("No emulator of south acknowledged period 0 within 0.2 s.", fault.Message, StringComparison.Ordinal);
        Assert.Equal(2, resumed.Setpoints);
    }

    [Fact]
    public async Task Lockstep_with_an_unknown_dso_is_bad_input()
    {
        using var lab = new Lab(1, "north");

        var fault = await Assert.ThrowsAsync<InputException>(
            () => lab.RunAsync(lab.Settings("embedded:0") with { Lockstep = new Lockstep(TimeSpan.FromSeconds(1), ["nord"]) }));

        Assert.Contains("no DSO 'nord'", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Without_lockstep_the_end_waits_for_an_emulator_that_has_been_measuring()
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using var lab = new Lab(2, "north");

        var run = lab.RunAsync(lab.Settings(broker.Url), period => MqttProbe.UntilAsync(() => lab.Recorded.Count == period));
        for (var period = 0; period < 2; period++)
        {
            await MqttProbe.UntilAsync(() => probe.On("setpoint").Count > period);
            await probe.PublishAsync(North, lab.Measurement(period));
        }

        await run;
        Assert.Equal([0, 1], lab.Recorded.Select(measurement => measurement.Period));
    }
}
