using System.Net;
using System.Net.Sockets;
using FlexSim.Models;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Input;
using FlexSim.Simulation.Mqtt;
using FlexSim.Simulation.Mqtt.Brokers;
using MQTTnet;
using MQTTnet.Formatter;

namespace FlexSim.Simulation.Tests.Mqtt;

/// <summary>What a resume finds waiting, and messages that are too large.</summary>
public sealed class StrayMessageTests
{
    private const string North = "flexsim/lab/north/measurement", South = "flexsim/lab/south/measurement";

    private static readonly Lockstep Patient = new(TimeSpan.FromMinutes(3), []);

    [Theory]
    [InlineData(MqttProtocolVersion.V500)]
    [InlineData(MqttProtocolVersion.V311)]
    public async Task Of_the_queued_measurements_a_resume_takes_only_those_that_name_its_run(MqttProtocolVersion version)
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port, "flexsim/+/+/setpoint");
        using var lab = new Lab(1, "north", "south");
        var settings = Settings(lab, broker.Url, version);
        await Assert.ThrowsAsync<EnvironmentException>(
            () => lab.RunAsync(settings with { Lockstep = Patient with { Timeout = TimeSpan.Zero } }));

        // More than a broker sends at once, so that some would come after the period has gone out again.
        for (var k = 0; k < 50; k++)
        {
            await probe.PublishAsync(North, """[{"sequence": 0, "data": [99.0, 2.0, 1.01]}]""");
        }

        await probe.PublishAsync(North, """{"period": 0, "p_mw": 99, "q_mvar": 2, "v_pu": 1.01}""");
        await probe.PublishAsync(South, lab.Measurement(0, 5));
        var resumed = lab.RunAsync(settings);
        await MqttProbe.UntilAsync(() => probe.On("setpoint").Count == 4);
        await probe.PublishAsync(North, """[{"sequence": 0, "data": [6.0, 2.0, 1.01]}]""");

        Assert.Equal(new Dropped(0, 0, 51), (await resumed).Dropped);
        Assert.Equal([new("south", 0, new PccPoint(5, 2, 1.01)), new("north", 0, new PccPoint(6, 2, 1.01))], lab.Recorded);
    }

    /// <summary>A broker of MQTT 5 keeps the two large messages back. Under 3.1.1 they come, and the larger is cut.</summary>
    [Theory]
    [InlineData(MqttProtocolVersion.V500, 1)]
    [InlineData(MqttProtocolVersion.V311, 3)]
    public async Task A_large_message_does_not_disturb_the_next(MqttProtocolVersion version, int counted)
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port, "flexsim/+/+/setpoint");
        using var lab = new Lab(1, "north");

        var run = lab.RunAsync(Settings(lab, broker.Url, version));
        await MqttProbe.UntilAsync(() => probe.On("setpoint").Count == 1);
        foreach (var bytes in (int[])[5000, 2 << 20, 9 << 20, 0])
        {
            await probe.PublishAsync(North, lab.Measurement(0, bytes) + new string(' ', bytes));
        }

        var report = await run;
        Assert.Equal((new Dropped(0, counted, 0), 0), (report.Dropped, report.Reconnects));
        Assert.Equal([new("north", 0, new PccPoint(0, 2, 1.01))], lab.Recorded);
    }

    [Fact]
    public async Task A_client_holds_no_more_of_a_message_than_the_bound()
    {
        using var broker = new Mosquitto();
        using var probe = await MqttProbe.ListenAsync(broker.Port, "other");
        var length = new TaskCompletionSource<long>(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var client = await BrokerConnection.OpenAsync(
            new BrokerSettings(BrokerAddress.Parse(broker.Url)) { Version = MqttProtocolVersion.V311 },
            new ClientRole("client") { Filters = ["big"], Receive = message => length.SetResult(message.Payload.Length) },
            _ => { },
            default);

        await probe.PublishAsync("big", new string('x', 9 << 20));

        Assert.InRange(await length.Task, 1, BoundedChannel.MaxPacketBytes);
    }

    [Fact]
    public async Task The_embedded_broker_states_its_bound_and_hangs_up_on_a_header_past_it()
    {
        await using var broker = await EmbeddedBroker.StartAsync(BrokerAddress.Parse("embedded:0"), null);
        using var stranger = new TcpClient();
        await stranger.ConnectAsync(IPAddress.Loopback, broker.Address.Port);

        // A 3.1.1 client named "a" without keep-alive connects, then announces a message of 200 MB.
        byte[] connect = [0x10, 13, 0, 4, .. "MQTT"u8, 4, 2, 0, 0, 0, 1, (byte)'a'];
        await stranger.GetStream().WriteAsync((byte[])[.. connect, 0x30, 0x80, 0x80, 0x80, 100]);
        using var answer = new MemoryStream();
        await stranger.GetStream().CopyToAsync(answer).WaitAsync(TimeSpan.FromMinutes(3));

        using var client = new MqttClientFactory().CreateMqttClient();
        var welcome =
            await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.Address.Port).Build());
        Assert.Equal([0x20, 2, 0, 0], answer.ToArray());
        Assert.Equal((uint)BoundedChannel.MaxPacketBytes, welcome.MaximumPacketSize);
    }

    [Fact]
    public async Task A_users_own_mqtt_json_is_not_overwritten()
    {
        using var lab = new Lab(1, "north");
        var file = lab.Folder.Write("mqtt.json", """{"host": "lab"}""");

        await Assert.ThrowsAsync<InputException>(() => lab.RunAsync(lab.Settings("embedded:0")));

        Assert.Equal("""{"host": "lab"}""", File.ReadAllText(file));
    }

    private static LinkSettings Settings(Lab lab, string url, MqttProtocolVersion version) => lab.Settings(url) with
    {
        Broker = new BrokerSettings(BrokerAddress.Parse(url)) { Version = version },
        Lockstep = Patient,
    };
}
