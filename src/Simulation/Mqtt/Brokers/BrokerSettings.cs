using FlexSim.Models.Input;
using MQTTnet.Formatter;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>A user and a password. Not a record, whose text would show the password.</summary>
internal sealed class BrokerLogin(string user, string password)
{
    public string User => user;

    public string Password => password;
}

/// <summary>How to reach a broker and be let in.</summary>
internal sealed record BrokerSettings(BrokerAddress Address)
{
    public const string UserVariable = "FLEXSIM_MQTT_USER";
    public const string PasswordVariable = "FLEXSIM_MQTT_PASSWORD";
    public const string KeyPasswordVariable = "FLEXSIM_MQTT_KEY_PASSWORD";

    public BrokerLogin? Login { get; init; }

    /// <summary>The certificates for an mqtts address.</summary>
    public BrokerTls Tls { get; init; } = BrokerTls.SystemTrust;

    /// <summary>Null tries MQTT 5, then 3.1.1.</summary>
    public MqttProtocolVersion? Version { get; init; }

    /// <summary>How long a broker that went away is tried again.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(2);

    public static BrokerLogin? LoginFromEnvironment()
    {
        var password = Environment.GetEnvironmentVariable(PasswordVariable) ?? "";
        return Environment.GetEnvironmentVariable(UserVariable) is { Length: > 0 } user ? new BrokerLogin(user, password)
            : password.Length == 0 ? null
            : throw new InputException(PasswordVariable, 0, "A password is set, but no user.", $"Set {UserVariable} too.");
    }
}
