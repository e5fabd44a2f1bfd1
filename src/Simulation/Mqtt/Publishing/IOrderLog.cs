using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>The part of a run's log that goes to emulators.</summary>
internal interface IOrderLog
{
    string RunId { get; }

    string Scenario { get; }

    Timeline Time { get; }

    IReadOnlyList<string> Dsos { get; }

    /// <summary>The DSOs that other programs play.</summary>
    IReadOnlyList<string> Outsiders => [];

    /// <summary>Whether the TSO goes on without an offer that is late.</summary>
    bool HasDeadline => false;

    /// <summary>A period that the log holds, by DSO. Periods are asked for in order.</summary>
    Task<IReadOnlyList<DsoOrders>> ReadAsync(int period, CancellationToken cancellation);
}
