using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;

namespace FlexSim.Actors.Schemes;

/// <summary>All that the TSO knows when it is its turn.</summary>
public sealed class TsoTurn
{
    internal TsoTurn(Grid grid, IReadOnlyList<DsoMessage> messages) => (Grid, Messages) = (grid, messages);

    /// <summary>The period, counted from 0.</summary>
    public int Period { get; internal init; }

    /// <summary>The round within the period, counted from 0.</summary>
    public int Round { get; internal init; }

    /// <summary>The transmission grid in this period.</summary>
    public Grid Grid { get; }

    /// <summary>
    /// This round's messages in the scenario's order; at least one. A DSO whose message is missing is out of the period, and is
    /// taken to exchange nothing.
    /// </summary>
    public IReadOnlyList<DsoMessage> Messages { get; }

    /// <summary>The memory of its last move. In round 0 that is the last period's, or nothing if that did not clear.</summary>
    public IReadOnlyList<double> Memory { get; internal init; } = [];

    /// <summary>Signals that the move is no longer wanted.</summary>
    public CancellationToken Cancellation { get; internal init; }

    /// <summary>Solves the TSO's AC-OPF: the least cost of its generators and the offers, each PCC inside its own.</summary>
    /// <param name="offers">One for each of <see cref="Messages"/>: what the DSO sent, or what the TSO makes of that.</param>
    public TsoSolution Clear(IReadOnlyList<Offer> offers)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(offers.Count, Messages.Count);
        PlacedOffer[] placed = [.. Messages.Zip(offers, (from, offer) =>
            new PlacedOffer(from.Dso, from.PccBus, offer) { Last = from.LastSetpoint })];
        return new TsoSolution(Clearing.Solve(Grid, placed, Cancellation));
    }
}

/// <summary>What a DSO sent in a round.</summary>
public sealed class DsoMessage
{
    private readonly Exchange message;

    internal DsoMessage(Exchange message, int place, int pccBus) => (this.message, Place, PccBus) = (message, place, pccBus);

    /// <summary>The DSO's name.</summary>
    public string Dso => message.Dso;

    /// <summary>Its place among the scenario's DSOs, from 0. It stays when others drop out, so index memory by it.</summary>
    public int Place { get; }

    /// <summary>The transmission bus that it connects to.</summary>
    public int PccBus { get; }

    internal ClearedSetpoint? LastSetpoint { get; init; }

    /// <summary>Its offer; null if it sent a signal.</summary>
    public Offer? Offer => field ??= message.Offer?.ToModel();

    /// <summary>Its signal; empty if it sent an offer.</summary>
    public IReadOnlyList<double> Signal => field ??= [.. message.Signal?.Values ?? []];
}

/// <summary>An optimum of the TSO's problem, or why there is none.</summary>
public sealed class TsoSolution
{
    internal TsoSolution(ClearingResult result) => Result = result;

    /// <summary>Why it has no optimum; null if it has one.</summary>
    public string? Failure => Result.Failure?.Cause;

    /// <summary>One for each of the turn's messages; empty after a failure.</summary>
    public IReadOnlyList<Setpoint> Setpoints =>
        field ??= [.. Result.Setpoints.Select(at => new Setpoint(at.Point, at.Price.PerMwh, at.Price.PerMvarh))];

    internal ClearingResult Result { get; }
}

/// <summary>The state of a PCC at the TSO's optimum.</summary>
/// <param name="Point">The exchange and the voltage.</param>
/// <param name="PricePerMwh">The nodal price of active power there.</param>
/// <param name="PricePerMvarh">The nodal price of reactive power there.</param>
public readonly record struct Setpoint(PccPoint Point, double PricePerMwh, double PricePerMvarh);
