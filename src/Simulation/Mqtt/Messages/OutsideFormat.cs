using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Operation;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Mqtt.Messages;

/// <summary>What a run asks of an external DSO: an offer or, with a setpoint, a delivery.</summary>
/// <param name="Run">The run.</param>
/// <param name="Period">The period.</param>
/// <param name="Seed">The scenario's seed.</param>
/// <param name="Setpoint">Null in a request.</param>
internal sealed record Question(string Run, int Period, long Seed, SetpointData? Setpoint);

/// <summary>The payloads between a run and a program that plays a DSO, both ways. They are always plain JSON.</summary>
internal static partial class OutsideFormat
{
    public const int MaxPayloadBytes = 256 * 1024;

    public static byte[] Request(Stamp stamp, RunInfo run) => JsonFormat.Stamped(stamp, json =>
    {
        json.WriteReal("step_seconds", run.StepMs / 1000.0);
        json.WriteNumber("seed", run.Seed);
    });

    public static byte[] Setpoint(Stamp stamp, RunInfo run, SetpointData setpoint) => JsonFormat.Stamped(stamp, json =>
    {
        JsonFormat.Write(json, setpoint.Point.ToModel());
        json.WriteReal("price_per_mwh", setpoint.PricePerMwh);
        json.WriteReal("price_per_mvarh", setpoint.PricePerMvarh);
        json.WriteBoolean("assumed", setpoint.Assumed);
        json.WriteReal("step_seconds", run.StepMs / 1000.0);
        json.WriteNumber("seed", run.Seed);
    });

    /// <summary>Null for anything else, such as the setpoint of a DSO that the run plays itself.</summary>
    public static Question? TryReadQuestion(ReadOnlySequence<byte> payload) => Payload.TryRead(payload, json => new Question(
        json.GetProperty("run").GetString() ?? "",
        json.GetProperty("period").Period(),
        json.GetProperty("seed").GetInt64(),
        !json.TryGetProperty("assumed", out var assumed) ? null : new SetpointData
        {
            PMw = json.GetProperty("p_mw").Finite(),
            QMvar = json.GetProperty("q_mvar").Finite(),
            VPu = json.GetProperty("v_pu").Finite(),
            PricePerMwh = json.GetProperty("price_per_mwh").Finite(),
            PricePerMvarh = json.GetProperty("price_per_mvarh").Finite(),
            Assumed = assumed.GetBoolean(),
        }));

    public static byte[] Offer(Stamp stamp, OutsideOffer answer) => JsonFormat.Stamped(stamp, json =>
    {
        if (answer.Offer is { } offer)
        {
            json.WritePropertyName("offer");
            OfferJson.Write(json, offer.ToModel());
        }

        json.WriteString("failure", answer.Cause);
    });

    public static byte[] Delivery(Stamp stamp, OutsideDelivery answer) => JsonFormat.Stamped(stamp, json =>
    {
        if (answer.Delivery is { Point: { } point } delivery)
        {
            JsonFormat.Write(json, point.ToModel());
            json.WriteReal("cost", answer.Cost);
            List("v_range", [delivery.MinPu, delivery.MaxPu]);
            List("curve", delivery.Curve);
        }

        json.WriteString("failure", answer.Cause);

        void List(string name, IEnumerable<double> numbers)
        {
            json.WriteStartArray(name);
            numbers.ToList().ForEach(json.WriteNumberValue);
            json.WriteEndArray();
        }
    });

    /// <summary>
    /// The run and period that an answer names; null if it names none. They are looked for even in what is too long or no JSON,
    /// as with a NaN in it, so that such an answer is refused and not waited for.
    /// </summary>
    public static Reply? StampOf(ReadOnlySequence<byte> payload)
    {
        try
        {
            // This runs on the connection's one thread, so it reads no further than it must.
            var json = new Utf8JsonReader(payload);
            var (named, number) = ((string?)null, (int?)null);
            while ((named is null || number is null) && json.Read())
            {
                if (json is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 })
                {
                    var key = json.GetString();
                    json.Read();
                    named = key == "run" ? json.GetString() : named;
                    number = key == "period" ? JsonElement.ParseValue(ref json).Period() : number;
                }
            }

            return named is null || number is null ? null : new Reply(named, number.Value, null);
        }
        catch (Exception fault) when (fault is JsonException or FormatException or InvalidOperationException)
        {
            return Search(Encoding.UTF8.GetString(payload));
        }

        static Reply? Search(string text) =>
            (RunKey().Match(text), PeriodKey().Match(text)) is ({ Success: true } run, { Success: true } period)
                ? new Reply(run.Groups[1].Value, int.Parse(period.Groups[1].Value, CultureInfo.InvariantCulture), null)
                : null;
    }

    public static OutsideOffer ReadOffer(byte[] payload, CancellationToken cancellation) => Read(
        payload,
        json =>
        {
            if (json.Find("offer") is null && json.Find("failure")?.Text() is { } cause)
            {
                return new OutsideOffer(null, cause);
            }

            var offer = OfferJsonReader.Read(json["offer"].Json);
            json["offer"].Require(
                Guarded.Solve(() => OfferTrial.HoldsAPoint(offer, cancellation), _ => false, null), "holds no point");
            return new OutsideOffer(offer.ToData(), null);
        },
        why => new OutsideOffer(null, $"Its offer was refused: {why}."));

    public static OutsideDelivery ReadDelivery(byte[] payload, SetpointData setpoint) => Read(
        payload,
        json =>
        {
            var cause = json.Find("failure")?.Text();
            if (cause is not null && json.Find("p_mw") is null)
            {
                return new OutsideDelivery(null, 0, cause);
            }

            var delivery = new DeliveryData { Curve = { json.Find("curve")?.Tuple(4).Select(Power) ?? [] } };
            var voltagePu = setpoint.VPu;
            if (json.Find("v_range") is { } range)
            {
                (delivery.MinPu, delivery.MaxPu) = OfferJsonReader.Voltages(range);
                voltagePu = Math.Clamp(voltagePu, delivery.MinPu, delivery.MaxPu);
            }

            delivery.Point = new PccPoint(Power(json["p_mw"]), Power(json["q_mvar"]), voltagePu).ToData();
            return new OutsideDelivery(delivery, json["cost"].Number(), cause);
        },
        why => new OutsideDelivery(null, 0, $"Its delivery was refused: {why}."));

    private static double Power(JsonPart number) => number.Number(-OfferJsonReader.LargestMva, OfferJsonReader.LargestMva);

    private static T Read<T>(byte[] payload, Func<JsonPart, T> read, Func<string, T> refuse)
    {
        if (payload.Length > MaxPayloadBytes)
        {
            return refuse($"the message has more than {MaxPayloadBytes / 1024} kB");
        }

        try
        {
            using var document = Payload.Parse(payload);
            return read(new JsonPart(document.RootElement, ""));
        }
        catch (FormatException fault)
        {
            return refuse(fault.Message);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return refuse("the message is not JSON in UTF-8 with finite numbers, each key once and at most 8 levels");
        }
    }

    [GeneratedRegex(@"""run""\s*:\s*""([^""]{1,100})""")]
    private static partial Regex RunKey();

    [GeneratedRegex(@"""period""\s*:\s*([0-9]{1,9})")]
    private static partial Regex PeriodKey();
}
