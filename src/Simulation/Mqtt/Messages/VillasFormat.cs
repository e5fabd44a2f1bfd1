using System.Text.Json;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Simulation.Mqtt.Messages;

/// <summary>
/// VILLASnode's <c>json</c> format (lib/formats/json.cpp there): an array of samples, each with a time, a sequence number and
/// a vector of signals. Its reader wants integers for the first two, and a real for every float signal.
/// </summary>
internal sealed class VillasFormat : IPayloadFormat
{
    public static VillasFormat Instance { get; } = new();

    /// <summary>Each sample is a reply to the period in its sequence number.</summary>
    public static Reply[] ReadReplies(JsonElement samples, bool measured) =>
    [
        .. samples.EnumerateArray().Select(sample => new Reply(
            null,
            sample.GetProperty("sequence").Period(),
            !measured ? null : Signals(sample) is [var p, var q, var v] ? new PccPoint(p, q, v) : throw new FormatException())),
    ];

    public static UnitSetpoints ReadUnits(JsonElement samples)
    {
        var sample = samples.EnumerateArray().Single();
        var signals = Signals(sample);
        return signals.Length % 2 == 0
            ? throw new FormatException()
            : new UnitSetpoints(
                null,
                sample.GetProperty("sequence").Period(),
                signals[0],
                [.. signals.Skip(1).Chunk(2).Select(pair => new Power(pair[0], pair[1]))],
                null);
    }

    public byte[] Point(Stamp stamp, PccPoint point) => Sample(stamp, [point.P, point.Q, point.V]);

    /// <summary>The voltage, then p and q of each unit in turn, then the branch and position of each tap changer.</summary>
    public byte[] Units(Stamp stamp, double voltagePu, IReadOnlyList<UnitOrder> units, params IReadOnlyList<TapOrder> taps) =>
        Sample(stamp, [
            voltagePu,
            .. units.SelectMany(unit => new[] { unit.Output.PMw, unit.Output.QMvar }),
            .. taps.SelectMany(tap => new double[] { tap.Branch, tap.Position })]);

    private static double[] Signals(JsonElement sample) =>
        [.. sample.GetProperty("data").EnumerateArray().Select(Payload.Finite)];

    private static byte[] Sample(Stamp stamp, double[] signals) => Payload.Write(json =>
    {
        var (seconds, nanoseconds) = stamp.Time.ToInstant().ToUnixTimeSecondsAndNanoseconds();
        json.WriteStartArray();
        json.WriteStartObject();
        json.WriteStartObject("ts");
        json.WriteStartArray("origin");
        json.WriteNumberValue(seconds);
        json.WriteNumberValue(nanoseconds);
        json.WriteEndArray();
        json.WriteEndObject();
        json.WriteNumber("sequence", stamp.Period);
        json.WriteStartArray("data");
        foreach (var signal in signals)
        {
            json.WriteRawValue(Payload.Real(signal));
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.WriteEndArray();
    });
}
