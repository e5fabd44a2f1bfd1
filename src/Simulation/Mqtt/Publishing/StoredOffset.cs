using System.Buffers;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>
/// How far a destination has confirmed a run's log, kept in the run's folder. When in doubt it says "nothing yet": a repeat
/// can be recognised, a gap cannot be mended.
/// </summary>
/// <param name="folder">The run's folder.</param>
/// <param name="run">The run's id.</param>
/// <param name="destination">The broker and the root of the topics.</param>
internal sealed class StoredOffset(string folder, string run, string destination)
{
    public const string FileName = "mqtt.json";

    private string Path => System.IO.Path.Combine(folder, FileName);

    /// <summary>Refuses a file of this name that is the user's own.</summary>
    public void Claim() => OwnFiles.CheckOffset(Path);

    /// <summary>The first period that the destination has not confirmed; null if it has confirmed none.</summary>
    public int? Read() =>
        File.Exists(Path)
        && Payload.TryRead(new ReadOnlySequence<byte>(File.ReadAllBytes(Path)), json => new Entry(
            json.GetProperty("run").GetString(),
            json.GetProperty("destination").GetString(),
            json.GetProperty("next_period").Period()))
        is { } stored && stored.Run == run && stored.Destination == destination
            ? stored.NextPeriod
            : null;

    public void Write(int nextPeriod) => AtomicFile.Write(Path, Payload.Write(json =>
    {
        json.WriteStartObject();
        json.WriteString("run", run);
        json.WriteString("destination", destination);
        json.WriteNumber("next_period", nextPeriod);
        json.WriteEndObject();
    }), durable: false);

    private sealed record Entry(string? Run, string? Destination, int NextPeriod);
}
