using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads the <c>network</c> keys.</summary>
internal static class LinkReader
{
    private const double DefaultResendSeconds = 1, LongestSeconds = 7 * 86_400, LeastKbitPerS = 0.001;

    /// <summary>The link, with the keys that the node lacks taken from the level above; null for one that nobody set.</summary>
    public static LinkData? Link(this Problems problems, Node? node, LinkData? above)
    {
        if (problems.Map(node, "'network'", Keys.Network) is not { } keys)
        {
            return above;
        }

        above ??= new LinkData { ResendAfterSeconds = DefaultResendSeconds };
        var link = new LinkData
        {
            LatencySeconds = Seconds("latency", mayBeZero: true) ?? above.LatencySeconds,
            JitterSeconds = Seconds("jitter", mayBeZero: true) ?? above.JitterSeconds,
            KbitPerS = problems.Number(keys["kbit_per_s"], "kbit_per_s", LeastKbitPerS) ?? above.KbitPerS,
            Loss = Loss(keys["loss"], problems) ?? above.Loss,
            ResendAfterSeconds = Seconds("resend_after", mayBeZero: false) ?? above.ResendAfterSeconds,
            GateSeconds = Seconds("gate", mayBeZero: false) ?? above.GateSeconds,
        };
        if (link.GateSeconds > 0 && link.LatencySeconds > link.GateSeconds)
        {
            problems.Warn(keys, "'latency' is longer than 'gate'.", "Every message over this link will miss the gate.");
        }

        return link;

        double? Seconds(string key, bool mayBeZero)
        {
            var seconds = keys[key] is not { } time ? null : time.Text == "0" ? 0 : TimeReader.SecondsOf(time.Text ?? "");
            if (keys[key] is null || (seconds <= LongestSeconds && (seconds > 0 || (mayBeZero && seconds == 0))))
            {
                return seconds;
            }

            problems.Add(
                keys[key]!,
                $"'{key}' is {keys[key]!.Shown}.",
                $"Give a length of time{(mayBeZero ? "" : " above 0")} with its unit, such as 50ms or 2s, up to 7d.");
            return null;
        }
    }

    private static double? Loss(Node? node, Problems problems)
    {
        if (node is null)
        {
            return null;
        }

        if (Values.IsNumber(node, out var loss) && loss is >= 0 and < 1)
        {
            return loss;
        }

        problems.Add(node, $"'loss' is {node.Shown}.", "Give the share of tries that are lost, from 0 to below 1: 0.02 is 2 %.");
        return null;
    }
}
