using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Mqtt.Messages;

/// <summary>FlexSim's own payloads: one JSON object with named fields.</summary>
internal sealed class JsonFormat : IPayloadFormat
{
    public static JsonFormat Instance { get; } = new();

    public static byte[] Failure(Stamp stamp, string cause) => Stamped(stamp, json => json.WriteString("cause", cause));

    public static byte[] Ack(Stamp stamp) => Stamped(stamp, _ => { });

    public static Reply ReadReply(JsonElement json, bool measured) => new(
        json.TryGetProperty("run", out var run) ? run.GetString() : null,
        json.GetProperty("period").Period(),
        measured
            ? new PccPoint(
                json.GetProperty("p_mw").Finite(), json.GetProperty("q_mvar").Finite(), json.GetProperty("v_pu").Finite())
            : null);

    /// <summary>
    /// A measurement's <c>units</c>. A value that is no number becomes NaN, so that it is dropped and counted alone.
    /// </summary>
    public static UnitReading[] ReadReadings(JsonElement json) =>
        json.ValueKind != JsonValueKind.Object || !json.TryGetProperty("units", out var units)
            || units.ValueKind == JsonValueKind.Null
            ? []
            : [.. units.EnumerateArray().Select(unit =>
            {
                var reading = new UnitReading { Name = unit.GetProperty("name").GetString() ?? "" };
                PlanMapping.SetIfAny(Value(unit, "p_mw"), mw => reading.PMw = mw);
                PlanMapping.SetIfAny(Value(unit, "stored_mwh"), mwh => reading.StoredMwh = mwh);
                return reading;
            })];

    /// <summary>A measurement with what each unit gave and holds.</summary>
    public static byte[] Measurement(Stamp stamp, PccPoint point, IEnumerable<UnitReading> units) => Stamped(stamp, json =>
    {
        Write(json, point);
        json.WriteStartArray("units");
        foreach (var unit in units)
        {
            json.WriteStartObject();
            json.WriteString("name", unit.Name);
            json.WriteReal("p_mw", unit.PMw);
            PlanMapping.SetIfAny(unit.HasStoredMwh ? unit.StoredMwh : (double?)null, mwh => json.WriteReal("stored_mwh", mwh));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });

    public static void Write(Utf8JsonWriter json, PccPoint point)
    {
        json.WriteReal("p_mw", point.P);
        json.WriteReal("q_mvar", point.Q);
        json.WriteReal("v_pu", point.V);
    }

    public static UnitSetpoints ReadUnits(JsonElement json)
    {
        var units = json.GetProperty("units").EnumerateArray().ToList();
        return new UnitSetpoints(
            json.GetProperty("run").GetString(),
            json.GetProperty("period").Period(),
            json.GetProperty("v_pu").Finite(),
            [.. units.Select(unit => new Power(unit.GetProperty("p_mw").Finite(), unit.GetProperty("q_mvar").Finite()))],
            [.. units.Select(unit => unit.GetProperty("name").GetString() ?? "")])
        {
            Taps = !json.TryGetProperty("taps", out var taps) ? [] : [.. taps.EnumerateArray().Select(tap => new TapOrder(
                tap.GetProperty("name").GetString() ?? "", tap.GetProperty("branch").GetInt32(),
                tap.GetProperty("position").GetInt32()))],
        };
    }

    public byte[] Point(Stamp stamp, PccPoint point) => Stamped(stamp, json => Write(json, point));

    public byte[] Units(
        Stamp stamp, double voltagePu, IReadOnlyList<UnitOrder> units, params IReadOnlyList<TapOrder> taps) =>
            Stamped(stamp, json =>
    {
        json.WriteReal("v_pu", voltagePu);
        json.WriteStartArray("units");
        foreach (var unit in units)
        {
            json.WriteStartObject();
            json.WriteString("name", unit.Name);
            json.WriteNumber("bus", unit.Bus);
            json.WriteReal("p_mw", unit.Output.PMw);
            json.WriteReal("q_mvar", unit.Output.QMvar);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        if (taps.Count > 0)
        {
            json.WriteStartArray("taps");
            foreach (var tap in taps)
            {
                json.WriteStartObject();
                json.WriteString("name", tap.Name);
                json.WriteNumber("branch", tap.Branch);
                json.WriteNumber("position", tap.Position);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
    });

    public static byte[] Stamped(Stamp stamp, Action<Utf8JsonWriter> fields) => Payload.Write(json =>
    {
        json.WriteStartObject();
        json.WriteString("run", stamp.Run);
        json.WriteNumber("period", stamp.Period);
        json.WriteString("time", stamp.Time.ToIso());
        json.WriteString("dso", stamp.Dso);
        fields(json);
        json.WriteEndObject();
    });

    private static double? Value(JsonElement unit, string key) =>
        !unit.TryGetProperty(key, out var value) || value.ValueKind == JsonValueKind.Null ? null
        : value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN;
}
