using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace FlexSim.Cli;

/// <summary>Results go to standard output; everything else goes to standard error.</summary>
internal static class Output
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower), new FiniteOrNull() },
    };

    /// <summary>Prints a command's one JSON document, with its property names in snake case.</summary>
    public static void Json(object document) => Console.Out.WriteLine(JsonSerializer.Serialize(document, Options));

    /// <summary>The document of a command that has failed.</summary>
    public static string ErrorJson(int exitCode, string message) =>
        JsonSerializer.Serialize(new { Status = "error", ExitCode = exitCode, Error = message }, Options);

    public static void Warn(IEnumerable<object> warnings)
    {
        foreach (var warning in warnings)
        {
            Console.Error.WriteLine($"warning: {warning}");
        }
    }

    /// <summary>Does some work that shows its stage on a terminal, and stays quiet in a pipe.</summary>
    public static T WithStatus<T>(Func<Action<string>, T> work)
    {
        try
        {
            return work(Show);
        }
        finally
        {
            Show("");
        }

        static void Show(string status) => Console.Error.Write(Console.IsErrorRedirected ? "" : $"\r{status,-30}\r");
    }

    /// <summary>JSON has no NaN or infinity.</summary>
    private sealed class FiniteOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
