using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Schemes;

/// <summary>
/// A way to coordinate. In each round of a period every DSO sends a message and the TSO answers, until it answers with setpoints.
/// FlexSim stores, carries and counts the messages, and dispatches and audits the setpoints.
/// </summary>
/// <param name="Name">What the log and the summary call it. A run is resumed only with a scheme of the same name.</param>
/// <param name="Dso">What each DSO does.</param>
/// <param name="Tso">What the TSO does.</param>
public sealed record Scheme(string Name, IDsoSide Dso, ITsoSide Tso)
{
    /// <summary>A period that has no setpoints after this many rounds has not converged.</summary>
    public const int MaxRounds = 10_000;

    /// <summary>Says what is wrong with a setpoint, given the DSO's last message; null if nothing is.</summary>
    internal Func<Exchange, SetpointData, string?>? Objection { get; init; }
}

/// <summary>A DSO's side of a scheme.</summary>
public interface IDsoSide
{
    /// <summary>
    /// Decides what a DSO sends in a round. It is called from several threads, and equal turns must give equal moves: whatever
    /// it wants to remember goes into <see cref="DsoMove.Memory"/>.
    /// </summary>
    DsoMove Answer(DsoTurn turn);
}

/// <summary>The TSO's side of a scheme.</summary>
public interface ITsoSide
{
    /// <summary>
    /// Decides how the TSO answers a round's messages. Equal turns must give equal moves: whatever it wants to remember goes into
    /// <see cref="TsoMove.Memory"/>.
    /// </summary>
    TsoMove Answer(TsoTurn turn);
}
