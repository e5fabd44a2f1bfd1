using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using MQTTnet;
using MQTTnet.Protocol;

namespace FlexSim.Simulation.Mqtt.Messages;

/// <summary>What the formats share: writing JSON, and reading it from strangers.</summary>
internal static class Payload
{
    private static readonly JsonWriterOptions Writing = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonDocumentOptions Reading = new() { MaxDepth = 8, AllowDuplicateProperties = false };

    /// <summary>Every message travels at QoS 1.</summary>
    public static MqttApplicationMessage Message(string topic, byte[] payload, bool retain) => new()
    {
        Topic = topic,
        PayloadSegment = payload,
        Retain = retain,
        QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
    };

    public static byte[] Write(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>(1024);
        using (var json = new Utf8JsonWriter(buffer, Writing))
        {
            write(json);
        }

        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>
    /// Every digit, and always a decimal point: VILLASnode takes 1 for an integer and rejects it for a float signal.
    /// </summary>
    public static string Real(double value)
    {
        var text = (value + 0.0).ToString("R", CultureInfo.InvariantCulture); // Adding zero turns -0 into 0.
        var exponent = text.IndexOf('E', StringComparison.Ordinal);
        return text.Contains('.', StringComparison.Ordinal) ? text : text.Insert(exponent < 0 ? text.Length : exponent, ".0");
    }

    public static void WriteReal(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(Real(value));
    }

    /// <summary>Reads a payload, or returns null if it is not what the reader takes it for.</summary>
    public static T? TryRead<T>(ReadOnlySequence<byte> payload, Func<JsonElement, T> read)
        where T : class
    {
        try
        {
            using var document = Parse(payload.ToArray());
            return read(document.RootElement);
        }
        catch (Exception fault)
            when (fault is JsonException or FormatException or InvalidOperationException or KeyNotFoundException)
        {
            return null;
        }
    }

    /// <exception cref="JsonException">It is no JSON, is nested too deeply, or has a key twice.</exception>
    public static JsonDocument Parse(ReadOnlyMemory<byte> bytes) =>
        JsonDocument.Parse(bytes.Span.StartsWith("\uFEFF"u8) ? bytes[3..] : bytes, Reading);

    public static double Finite(this JsonElement number) =>
        number.GetDouble() is var value && double.IsFinite(value) ? value : throw new FormatException();

    /// <summary>A period number. Tools that know only floats write it as 3.0.</summary>
    public static int Period(this JsonElement number) =>
        number.Finite() is >= 0 and <= int.MaxValue and var value && double.IsInteger(value)
            ? (int)value
            : throw new FormatException();
}
