using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Simulation.Mqtt;

/// <summary>How a run or a replay drives emulators.</summary>
internal sealed record LinkSettings
{
    /// <summary>Null only paces the run.</summary>
    public BrokerSettings? Broker { get; init; }

    public string Prefix { get; init; } = Topics.DefaultPrefix;

    public IPayloadFormat Format { get; init; } = JsonFormat.Instance;

    /// <summary>Whether the embedded broker's first subscriber starts the periods.</summary>
    public bool WaitForSubscriber { get; init; }

    /// <summary>Simulated time per wall-clock time; null for as fast as possible.</summary>
    public double? Speed { get; init; }

    public Lockstep? Lockstep { get; init; }

    /// <summary>How long the program that plays an external DSO may take over an offer or a delivery.</summary>
    public TimeSpan ExternalTimeout { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Takes remarks for the user as they arise.</summary>
    public Action<string> Note { get; init; } = _ => { };
}

/// <param name="Timeout">How long the emulators may take over one period.</param>
/// <param name="Dsos">The DSOs that have an emulator; empty for all.</param>
internal sealed record Lockstep(TimeSpan Timeout, IReadOnlyList<string> Dsos)
{
    /// <summary>Whether what they measure at the units replaces the DSOs' own figures.</summary>
    public bool Feedback { get; init; }
}
