using System.Globalization;
using System.Text;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Mqtt.Messages;

/// <summary>The topics of one scenario: PREFIX/SCENARIO/status and PREFIX/SCENARIO/DSO/LEAF.</summary>
/// <param name="Root">PREFIX/SCENARIO.</param>
internal sealed record Topics(string Root)
{
    public const string DefaultPrefix = "flexsim";
    public const string Setpoint = "setpoint";
    public const string Units = "units";
    public const string Failure = "failure";
    public const string Measurement = "measurement";
    public const string Ack = "ack";
    public const string Request = "request";
    public const string Offer = "offer";
    public const string Delivery = "delivery";

    private const int MaxPrefixLength = 1000;

    public string Status => $"{Root}/status";

    /// <summary>The topics of a scenario, or with null the filters that match those of every scenario.</summary>
    public static Topics For(string prefix, string? scenario) => new($"{prefix}/{(scenario is null ? "+" : Level(scenario))}");

    /// <summary>A prefix is the user's own choice of levels, so it is checked rather than escaped.</summary>
    public static string CheckPrefix(string prefix)
    {
        prefix = prefix.TrimEnd('/');
        return prefix.Length is > 0 and <= MaxPrefixLength && prefix[0] != '$'
            && !prefix.EnumerateRunes().Any(letter => letter.Value is '+' or '#' || IsForbidden(letter))
            ? prefix
            : throw new InputException(
                "--mqtt-prefix",
                0,
                $"A prefix has 1 to {MaxPrefixLength} characters, no +, # or control character, and no $ at its start.",
                "Write it like lab/flexsim.");
    }

    /// <summary>A name as exactly one topic level. What would break out of it is percent-encoded, and so is % itself.</summary>
    public static string Level(string name)
    {
        var level = new StringBuilder(name.Length);
        foreach (var letter in name.EnumerateRunes())
        {
            if (letter.Value is '/' or '+' or '#' or '%' || IsForbidden(letter))
            {
                foreach (var octet in Encoding.UTF8.GetBytes(letter.ToString()))
                {
                    level.Append(CultureInfo.InvariantCulture, $"%{octet:X2}");
                }
            }
            else
            {
                level.Append(letter.ToString());
            }
        }

        return level.ToString();
    }

    public string Of(string dso, string leaf) => $"{Root}/{Level(dso)}/{leaf}";

    public string OfEveryDso(string leaf) => $"{Root}/+/{leaf}";

    /// <summary>Brokers disconnect a client that puts a control character or a Unicode non-character in a topic.</summary>
    private static bool IsForbidden(Rune letter) =>
        Rune.IsControl(letter) || letter.Value is >= 0xFDD0 and <= 0xFDEF || (letter.Value & 0xFFFE) == 0xFFFE;
}
