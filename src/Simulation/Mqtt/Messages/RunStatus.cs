using System.Buffers;
using System.Text.Json;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios;
using MQTTnet;
using NodaTime;
using NodaTime.Text;

namespace FlexSim.Simulation.Mqtt.Messages;

/// <summary>
/// The retained message that says which run is live. Every DSO may read it, so it names none of them. It is plain JSON in
/// either format.
/// </summary>
internal sealed record RunStatus(string Run, string Scenario, string State, Timeline Time)
{
    /// <summary>An earlier run's retained setpoints may still be on the broker.</summary>
    public const string Starting = "starting";

    /// <summary>Every retained setpoint is this run's.</summary>
    public const string Running = "running";

    public const string Finished = "finished";

    /// <summary>Interrupted, or ended by an error. It may be resumed.</summary>
    public const string Stopped = "stopped";

    /// <summary>The last will: the publisher vanished. It may reconnect or be resumed.</summary>
    public const string Lost = "lost";

    private const double MaxStepSeconds = 366 * 86400;

    /// <summary>Whether the run takes what is measured at the units, and the longer measurements that this needs.</summary>
    public bool Feedback { get; init; }

    public static RunStatus? TryRead(ReadOnlySequence<byte> payload) => Payload.TryRead(payload, json => new RunStatus(
        Text(json, "run"),
        Text(json, "scenario"),
        Text(json, "state"),
        new Timeline(
            OffsetDateTimePattern.ExtendedIso.Parse(Text(json, "start")).Value.ToInstant(),
            DateTimeZoneProviders.Tzdb.GetZoneOrNull(Text(json, "zone")) ?? throw new FormatException(),
            json.GetProperty("step_seconds").Finite() is > 0 and <= MaxStepSeconds and var step
                ? Duration.FromSeconds(step)
                : throw new FormatException(),
            json.GetProperty("periods").Period() is > 0 and <= Timeline.MaxPeriods and var periods
                ? periods
                : throw new FormatException()))
    {
        Feedback = json.TryGetProperty("feedback", out var feedback) && feedback.GetBoolean(),
    });

    public MqttApplicationMessage ToMessage(Topics topics) => Payload.Message(topics.Status, Payload.Write(Write), retain: true);

    private static string Text(JsonElement json, string name) =>
        json.GetProperty(name).GetString() ?? throw new FormatException();

    private void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("run", Run);
        json.WriteString("scenario", Scenario);
        json.WriteString("state", State);
        json.WriteString("start", Time.TimeOf(0).ToIso());
        json.WriteString("zone", Time.Zone.Id);
        json.WriteReal("step_seconds", Time.Step.TotalSeconds);
        json.WriteNumber("periods", Time.Periods);
        if (Feedback)
        {
            json.WriteBoolean("feedback", true);
        }

        json.WriteEndObject();
    }
}
