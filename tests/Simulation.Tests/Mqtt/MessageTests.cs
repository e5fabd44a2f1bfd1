using System.Buffers;
using System.Globalization;
using System.Text;
using CsCheck;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Simulation.Mqtt;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Mqtt.Publishing;
using NodaTime;

namespace FlexSim.Simulation.Tests.Mqtt;

public sealed class MessageTests
{
    private const string Seed = "0N0XIzNsQ0O2";
    private static readonly Stamp Stamp =
        new("r", 3, new LocalDateTime(2016, 7, 11, 0, 45).WithOffset(Offset.FromHours(2)), "north");

    [Theory]
    [InlineData("mqtt://lab.example", "mqtt://lab.example:1883")]
    [InlineData("MQTTS://Lab.example/", "mqtts://lab.example:8883")]
    [InlineData("mqtt://[::1]:99", "mqtt://[::1]:99")]
    [InlineData("embedded", "mqtt://127.0.0.1:1883")]
    [InlineData("embedded:2000", "mqtt://127.0.0.1:2000")]
    public void An_address_gets_its_usual_port(string text, string expected) =>
        Assert.Equal(expected, BrokerAddress.Parse(text).ToString());

    [Theory]
    [InlineData("lab.example:1883")]
    [InlineData("http://lab.example")]
    [InlineData("mqtt://")]
    [InlineData("mqtt://lab.example:70000")]
    [InlineData("mqtt://lab.example?password=hunter2")]
    [InlineData("mqtt://me:hunter2@lab.example")]
    [InlineData("embedded:-1")]
    public void A_wrong_address_is_refused_without_being_repeated(string text) =>
        Assert.DoesNotContain(
            "hunter2", Assert.Throws<InputException>(() => BrokerAddress.Parse(text)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("")]
    [InlineData("lab/+")]
    [InlineData("#")]
    [InlineData("$SYS")]
    public void A_prefix_cannot_be_a_filter(string prefix) => Assert.Throws<InputException>(() => Topics.CheckPrefix(prefix));

    [Fact]
    public void Any_name_is_one_level_that_gives_the_name_back() =>
        Gen.String[Gen.Char["ab/+#%2F\0\n\u0085ü \uFFFF$"], 1, 12].Sample(
            name => Topics.Level(name) is var level && level.IndexOfAny(['/', '+', '#', '\0', '\n', '\u0085', '\uFFFF']) < 0
                && Uri.UnescapeDataString(level) == name,
            seed: Seed,
            iter: 2000);

    [Fact]
    public void A_real_keeps_its_value_and_has_a_decimal_point() =>
        Gen.OneOf(Gen.Double.Where(double.IsFinite), Gen.Int.Select(n => 1.0 * n), Gen.Int[-30, 30].Select(PowerOfTen)).Sample(
            value => Payload.Real(value) is var text && text.Contains('.', StringComparison.Ordinal)
                && double.Parse(text, CultureInfo.InvariantCulture) == value,
            seed: Seed,
            iter: 2000);

    [Fact]
    public void A_setpoint_has_the_documented_fields() => Assert.Equal(
        """{"run":"r","period":3,"time":"2016-07-11T00:45:00+02:00","dso":"north","p_mw":1.0,"q_mvar":0.5,"v_pu":1.02}""",
        Encoding.UTF8.GetString(JsonFormat.Instance.Point(Stamp, new PccPoint(1, 0.5, 1.02))));

    [Fact]
    public void A_villas_sample_has_integers_for_time_and_reals_for_signals()
    {
        Assert.Equal(
            """[{"ts":{"origin":[1468190700,0]},"sequence":3,"data":[-2.0,0.0,1.0]}]""",
            Encoding.UTF8.GetString(VillasFormat.Instance.Point(Stamp, new PccPoint(-2, -0.0, 1))));
        Assert.EndsWith(
            "\"data\":[1.0,3.0,1.0E-07]}]",
            Encoding.UTF8.GetString(VillasFormat.Instance.Units(Stamp, 1, [new UnitOrder("pv", 2, new Power(3, 1e-7))])),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("""{"run": "r", "period": 3, "p_mw": 1, "q_mvar": 2.0, "v_pu": 1.5e0, "more": [1]}""")]
    [InlineData("\uFEFF{\"period\": 3.0, \"p_mw\": 1, \"q_mvar\": 2, \"v_pu\": 1.5}\r\n")]
    [InlineData("""[{"ts": {"origin": [5, 0]}, "sequence": 3, "data": [1.0, 2.0, 1.5]}]""")]
    public void A_measurement_is_read_in_either_format(string payload) =>
        Assert.Equal(
            new("north", 3, new PccPoint(1, 2, 1.5)), Assert.Single(Box(Encoding.UTF8.GetBytes(payload)).TakeUnrecorded()));

    [Theory]
    [InlineData("")]
    [InlineData("1,2,3")]
    [InlineData("null")]
    [InlineData("[]")]
    [InlineData("[[[[[[[[[[[[1]]]]]]]]]]]]")]
    [InlineData("""{"period": 3, "p_mw": 1, "q_mvar": 2}""")]
    [InlineData("""{"p_mw": 1, "q_mvar": 2, "v_pu": 1}""")]
    [InlineData("""{"period": 3, "p_mw": NaN, "q_mvar": 2, "v_pu": 1}""")]
    [InlineData("""{"period": 3, "p_mw": 1e999, "q_mvar": 2, "v_pu": 1}""")]
    [InlineData("""{"period": 3, "p_mw": "1", "q_mvar": 2, "v_pu": 1}""")]
    [InlineData("""{"period": 3, "p_mw": 1, "p_mw": 2, "q_mvar": 2, "v_pu": 1}""")]
    [InlineData("""{"period": 2.5, "p_mw": 1, "q_mvar": 2, "v_pu": 1}""")]
    [InlineData("""{"period": -1, "p_mw": 1, "q_mvar": 2, "v_pu": 1}""")]
    [InlineData("""{"run": "\ud800", "period": 3, "p_mw": 1, "q_mvar": 2, "v_pu": 1}""")]
    [InlineData("""[{"sequence": 3, "data": [1.0, 2.0]}]""")]
    public void A_malformed_measurement_is_counted_and_dropped(string payload)
    {
        var box = Box(Encoding.UTF8.GetBytes(payload));

        Assert.Equal(new Dropped(1, 0, 0), box.Dropped);
        Assert.Empty(box.TakeUnrecorded());
        Assert.False(box.HasAnswered("north", 0));
    }

    [Fact]
    public void A_damaged_measurement_is_either_taken_or_counted()
    {
        var sound = Encoding.UTF8.GetBytes("""{"run": "r", "period": 3, "p_mw": 1, "q_mvar": 2, "v_pu": 1}""");
        Gen.Select(Gen.Int[0, sound.Length - 1], Gen.Byte).Sample(
            (at, value) =>
                Box([.. sound[..at], value, .. sound[(at + 1)..]]) is var box && box.Measurements + box.Dropped.Total == 1,
            seed: Seed,
            iter: 1000);
    }

    [Fact]
    public void A_status_carries_the_timeline()
    {
        using var lab = new Lab(96);
        var status = new RunStatus("r", "lab", RunStatus.Running, lab.Time);

        Assert.Equal(status, RunStatus.TryRead(status.ToMessage(new Topics("a/b")).Payload));
        Assert.Null(RunStatus.TryRead(new ReadOnlySequence<byte>("{}"u8.ToArray())));
    }

    private static double PowerOfTen(int exponent) => Math.Pow(10, exponent);

    private static ReplyBox Box(byte[] payload)
    {
        var box = new ReplyBox("r", ["north"], new Topics("a/b"), 0..10, _ => { });
        box.Open(0);
        box.Receive(Payload.Message("a/b/north/measurement", payload, retain: false));
        return box;
    }
}
