namespace FlexSim.Actors.Protocol;

/// <summary>The names of a run's streams (Akka's persistence ids) and of the operators that own them.</summary>
internal static class Streams
{
    /// <summary>The tag on a message between operators in its sender's stream.</summary>
    public const string ExchangeTag = "exchange";

    public const string TsoName = "tso";

    public const string CentralName = "central";

    public static string Clock(string runId) => $"{runId}/clock";

    public static string Tso(string runId) => $"{runId}/{TsoName}";

    public static string Central(string runId) => $"{runId}/{CentralName}";

    public static string Dso(string runId, string name) => $"{runId}/dso/{name}";

    /// <summary>The run that a stream belongs to. A run's id holds no slash.</summary>
    public static string RunOf(string stream) => stream.Split('/', 2)[0];

    /// <summary>The DSO that owns a stream, or null for the other streams.</summary>
    public static string? DsoOf(string stream) => stream.Split('/', 3) is [_, "dso", var name] ? name : null;
}
