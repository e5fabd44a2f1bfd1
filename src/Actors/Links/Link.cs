using FlexSim.Actors.Protocol;
using FlexSim.Models;

namespace FlexSim.Actors.Links;

/// <summary>
/// A DSO's link to the TSO, in simulated time. What it does to a message depends on the seed and on that message's DSO, period,
/// round, direction and size alone, so both ends work out the same. It has nothing to do with how the actors really deliver.
/// </summary>
/// <param name="Settings">Null for a link that is instant and loses nothing.</param>
/// <param name="Seed">The scenario's seed.</param>
internal readonly record struct Link(LinkData? Settings, long Seed)
{
    private const int MostLostTries = 1_000_000_000;

    /// <summary>How long the TSO waits in each round for this DSO; null for as long as it takes.</summary>
    public double? GateSeconds => Settings?.GateSeconds > 0 ? Settings.GateSeconds : null;

    /// <summary>A message from the DSO. Once the gate has closed, it is not tried again. A delivery has no gate.</summary>
    public Passage Up(Exchange message) =>
        message.Delivery is null ? Carry(message, "up", GateSeconds) : Carry(message, "delivery", null);

    public Passage Down(Exchange message) => Carry(message, "down", null);

    public bool MissesGate(Exchange message) => GateSeconds is { } gate && Carry(message, "up", null).LinkSeconds > gate;

    /// <summary>Sums of link times are kept to the nanosecond, so that 0.1 + 0.2 is 0.3.</summary>
    public static double Tidy(double seconds) => Math.Round(seconds, 9);

    private Passage Carry(Exchange message, string direction, double? gateSeconds)
    {
        if (Settings is not { } link || message.IsNotional)
        {
            return new Passage { Message = message };
        }

        // Each try is lost with the same chance, so the number of lost ones is geometric: P(lost ≥ k) = loss^k.
        var lost = link.Loss > 0
            ? Math.Min(Math.Floor(Math.Log(1 - Uniform(message, direction, "loss")) / Math.Log(link.Loss)), MostLostTries)
            : 0;
        var seconds = Tidy(
            link.LatencySeconds
            + (link.JitterSeconds > 0 ? link.JitterSeconds * Uniform(message, direction, "jitter") : 0)
            + (link.KbitPerS > 0 ? 8 * message.CalculateSize() / (1000 * link.KbitPerS) : 0)
            + lost * link.ResendAfterSeconds);
        if (gateSeconds is { } gate && seconds > gate)
        {
            (lost, seconds) = (lost > 0 ? Math.Min(lost, Math.Floor(gate / link.ResendAfterSeconds)) : 0, gate);
        }

        return new Passage { Message = message, LostTries = (int)lost, LinkSeconds = seconds };
    }

    /// <summary>From [0, 1).</summary>
    private double Uniform(Exchange message, string direction, string purpose) =>
        Seeds.Derive(Seed, FormattableString.Invariant($"{purpose}/{direction}/{message.Round}/{message.Dso}"), message.Period)
        / (int.MaxValue + 1.0);
}
