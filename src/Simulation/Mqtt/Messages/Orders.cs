using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using NodaTime;

namespace FlexSim.Simulation.Mqtt.Messages;

/// <summary>Says which message this is. A repeat has the same stamp.</summary>
internal sealed record Stamp(string Run, int Period, OffsetDateTime Time, string Dso);

internal sealed record UnitOrder(string Name, int Bus, Power Output);

/// <summary>A tap changer's position. Its branch is counted from 1.</summary>
internal sealed record TapOrder(string Name, int Branch, int Position);

/// <summary>What the log says about one DSO in one period.</summary>
/// <param name="Dso">Its name.</param>
/// <param name="Setpoint">Null when the TSO sent none.</param>
/// <param name="Units">Its dispatch; null when it made none, or when the log is another operator's export.</param>
/// <param name="Failure">Why it has no setpoint, or did not deliver it.</param>
internal sealed record DsoOrders(string Dso, PccPoint? Setpoint, IReadOnlyList<UnitOrder>? Units, string? Failure)
{
    public IReadOnlyList<TapOrder> Taps { get; init; } = [];
}

/// <summary>A units message as an emulator reads it. The VILLAS format carries neither the run nor the names.</summary>
internal sealed record UnitSetpoints(
    string? Run, int Period, double VoltagePu, IReadOnlyList<Power> Outputs, IReadOnlyList<string>? Names)
{
    /// <summary>
    /// Without names they are among the outputs instead, as a pair of branch and position each, after the units.
    /// </summary>
    public IReadOnlyList<TapOrder> Taps { get; init; } = [];
}

/// <summary>An emulator's answer: a measurement, or without one a bare acknowledgement.</summary>
internal sealed record Reply(string? Run, int Period, PccPoint? Measured)
{
    /// <summary>What it measured at the units; read only where that is fed back.</summary>
    public IReadOnlyList<UnitReading> Units { get; init; } = [];
}
