using FlexSim.Models;
using FlexSim.Simulation.Mqtt;
using MQTTnet.Formatter;

namespace FlexSim.Simulation.Tests.Mqtt;

/// <summary>Every setpoint reaches a real mosquitto, in order.</summary>
public sealed class DeliveryTests
{
    [Theory]
    [InlineData(MqttProtocolVersion.V311, "(p2,")]
    [InlineData(MqttProtocolVersion.V500, "(p5,")]
    public async Task Names_stay_in_their_level_in_either_version(MqttProtocolVersion version, string logged)
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using var lab = new Lab(3, "a/b", "#", "süd +1") { Scenario = "x/+", Silence = ("#", 1) };
        var settings = lab.Settings(broker.Url) with { Prefix = "site/one" };

        var report = await lab.RunAsync(settings with { Broker = settings.Broker! with { Version = version } });

        await probe.UntilStateAsync("finished");
        Assert.Equal(
            ["site/one/x%2F%2B/a%2Fb/setpoint", "site/one/x%2F%2B/%23/setpoint", "site/one/x%2F%2B/süd %2B1/setpoint"],
            probe.On("setpoint").Select(message => message.Topic).Distinct());
        Assert.Equal([0, 0, 0, 1, 1, 2, 2, 2], probe.On("setpoint").Select(message => message.Period));
        Assert.Equal("#", Assert.Single(probe.On("failure")).Json.GetProperty("dso").GetString());
        Assert.Equal(8, report.Setpoints);
        Assert.Contains(broker.Log.Split('\n'), line => line.Contains(" as flexsim", StringComparison.Ordinal)
            && line.Contains(logged, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Nothing_is_lost_when_the_broker_restarts_in_mid_flow()
    {
        using var broker = Mosquitto.Persistent();
        using var probe = await MqttProbe.ListenAsync(broker.Port, "flexsim/+/+/setpoint");
        using var lab = new Lab(96, "north", "south");

        var report = await lab.RunAsync(lab.Settings(broker.Url), async period =>
        {
            if (period == 40)
            {
                await MqttProbe.UntilAsync(() => probe.All.Count >= 10);
                broker.Stop();
            }
            else if (period == 80)
            {
                broker.Start();
                await probe.ConnectAsync();
            }
        });

        await MqttProbe.UntilAsync(() => probe.All.Count(message => message.Period == 95) >= 2);
        Assert.Equal(1, report.Reconnects);
        Assert.All(
            probe.All.GroupBy(message => message.Topic),
            dso => Assert.Equal(Enumerable.Range(0, 96), dso.Select(m => m.Period).Distinct()));
    }

    [Fact]
    public async Task A_broker_that_lost_its_memory_gets_the_status_and_the_current_period_again()
    {
        using var broker = new Mosquitto();
        using var before = await MqttProbe.ListenAsync(broker.Port);
        using var lab = new Lab(3, "north");

        await lab.RunAsync(lab.Settings(broker.Url), async period =>
        {
            if (period == 2)
            {
                await MqttProbe.UntilAsync(() => before.On("units").Count == 2);
                broker.Kill();
                broker.Start();
                using var after = await MqttProbe.ListenAsync(broker.Port);
                await after.UntilStateAsync("running");
                await MqttProbe.UntilAsync(() => after.On("setpoint").Count > 0);
                Assert.Equal(1, after.On("setpoint")[0].Period);
            }
        });
    }

    [Fact]
    public async Task A_broker_that_stays_away_stops_the_run_and_a_resume_sends_the_rest()
    {
        using var broker = Mosquitto.Persistent();
        using var probe = await MqttProbe.ListenAsync(broker.Port);
        using var lab = new Lab(10, "north");
        var settings = lab.Settings(broker.Url);

        var fault = await Assert.ThrowsAsync<EnvironmentException>(() => lab.RunAsync(
            settings with { Broker = settings.Broker! with { Patience = TimeSpan.FromSeconds(0.2) } },
            async period =>
            {
                if (period == 5)
                {
                    await MqttProbe.UntilAsync(() => probe.On("units").Count == 5);
                    broker.Stop();
                }
            }));
        broker.Start();
        await probe.ConnectAsync();
        var resumed = await lab.RunAsync(settings);

        await probe.UntilStateAsync("finished");
        Assert.Contains("Gave up after 0.2 s", fault.Message, StringComparison.Ordinal);
        Assert.InRange(resumed.Periods, 5, 6);
        Assert.Equal(Enumerable.Range(0, 10), probe.On("setpoint").Select(message => message.Period).Distinct());
        Assert.Equal(0, (await lab.RunAsync(settings)).Periods);
        Assert.Equal(10, (await lab.RunAsync(settings with { Prefix = "elsewhere" })).Periods);
    }

    [Fact]
    public async Task A_new_run_clears_what_an_old_one_left_retained()
    {
        using var broker = new Mosquitto();
        using Lab old = new(2, "north", "gone") { RunId = "old" }, other = new(1, "north") { Scenario = "other" };
        using var lab = new Lab(1, "north");
        await Task.WhenAll(old.RunAsync(old.Settings(broker.Url)), other.RunAsync(other.Settings(broker.Url)));

        await lab.RunAsync(lab.Settings(broker.Url), async _ =>
        {
            using var late = await MqttProbe.ListenAsync(broker.Port);
            await late.FlushAsync();
            Assert.Equal("flexsim/other/north/setpoint", Assert.Single(late.On("setpoint")).Topic);
            Assert.Equal("flexsim/other/north/units", Assert.Single(late.On("units")).Topic);
        });

        using var afterwards = await MqttProbe.ListenAsync(broker.Port, "flexsim/lab/#");
        await afterwards.UntilStateAsync("finished");
        await afterwards.FlushAsync();
        Assert.Equal(
            3, afterwards.All.Count(message => message.Retained && message.Json.GetProperty("run").GetString() == "run-1"));
    }

    [Fact]
    public async Task The_embedded_broker_waits_for_a_subscriber_and_hands_it_everything()
    {
        using var lab = new Lab(50, [.. Enumerable.Range(0, 20).Select(k => $"dso{k}")]);

        var run = lab.RunAsync(lab.Settings("embedded:0") with { WaitForSubscriber = true });
        await MqttProbe.UntilAsync(() => lab.Closed == 50 || run.IsCompleted);
        var port = new Uri(lab.Notes.First().Split(' ')[^1].TrimEnd('.')).Port;
        using var probe = await MqttProbe.ListenAsync(port, "flexsim/+/+/setpoint");
        await run;

        Assert.Equal(Enumerable.Range(0, 1000).Select(k => k / 20), probe.All.Select(message => message.Period));
    }

    [Fact]
    public async Task The_embedded_broker_says_when_its_port_is_taken()
    {
        using var broker = new Mosquitto();
        using var lab = new Lab(1, "north");

        var fault = await Assert.ThrowsAsync<EnvironmentException>(() => lab.RunAsync(lab.Settings($"embedded:{broker.Port}")));

        Assert.Contains($"cannot listen on port {broker.Port}", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_slow_period_is_reported_and_does_not_shift_the_schedule()
    {
        using var lab = new Lab(8, "north");
        var clock = System.Diagnostics.Stopwatch.StartNew();

        // Periods are due every 20 ms, and the third takes 400: those behind it are late too, not given a later time.
        var report = await lab.RunAsync(new LinkSettings { Speed = 45_000 }, period => Task.Delay(period == 2 ? 400 : 0));

        Assert.Superset(new HashSet<int> { 2, 3, 4, 5, 6, 7 }, report.Pacing!.FirstLate.ToHashSet());
        Assert.InRange(report.Pacing.MaxLatenessMs, 200, clock.Elapsed.TotalMilliseconds);
    }

    [Fact]
    public async Task No_period_goes_out_early()
    {
        using var lab = new Lab(6, "north");
        var clock = System.Diagnostics.Stopwatch.StartNew();

        await lab.RunAsync(new LinkSettings { Speed = 9000 });

        Assert.True(clock.Elapsed >= TimeSpan.FromSeconds(0.5));
    }
}
