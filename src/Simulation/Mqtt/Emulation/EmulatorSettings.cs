using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Simulation.Mqtt.Emulation;

/// <param name="Broker">Where the run publishes.</param>
/// <param name="Feeder">The DSO to emulate.</param>
internal sealed record EmulatorSettings(BrokerSettings Broker, FeederSource Feeder)
{
    public string Prefix { get; init; } = Topics.DefaultPrefix;

    /// <summary>The scenario to follow; null for whichever has this DSO.</summary>
    public string? Scenario { get; init; }

    /// <summary>The format of the answers; null for that of the setpoints.</summary>
    public IPayloadFormat? Format { get; init; }

    /// <summary>Whether a broker that is not there yet is tried again.</summary>
    public bool WaitForBroker { get; init; }

    /// <summary>Whether to go on to further runs after the first has finished.</summary>
    public bool KeepRunning { get; init; }

    /// <summary>How many threads make the offers of an external DSO.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Where an external DSO keeps its state while its run lasts.</summary>
    public string StateFolder { get; init; } = Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "flexsim");

    public Action<string> Note { get; init; } = _ => { };

    /// <summary>Hears of each period answered, with null where no power flow or dispatch had a solution.</summary>
    public Action<Stamp, PccPoint?> Answered { get; init; } = (_, _) => { };
}

/// <param name="Dso">The DSO emulated.</param>
/// <param name="Run">The last run followed.</param>
/// <param name="Periods">The periods answered, repeats not counted.</param>
/// <param name="FailedPeriods">Those whose power flow had no solution.</param>
/// <param name="Dropped">The messages that could not be read.</param>
/// <param name="MaxDeviationMw">The largest difference between the measured p and the TSO's setpoint.</param>
/// <param name="MaxDeviationMvar">Likewise for q.</param>
internal sealed record EmulatorReport(
    string Dso,
    string? Run = null,
    int Periods = 0,
    int FailedPeriods = 0,
    int Dropped = 0,
    double MaxDeviationMw = 0,
    double MaxDeviationMvar = 0)
{
    /// <summary>What the emulated stores held after the last period; null without any, or if that is not known.</summary>
    public double? StoredMwh { get; init; }
}
