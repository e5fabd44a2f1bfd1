using FlexSim.Actors.Protocol;
using FlexSim.Models.Consensus;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Actors.Schemes;

/// <summary>All that a DSO knows when it is its turn.</summary>
public sealed class DsoTurn
{
    internal DsoTurn(RunInfo run, string name, Feeder feeder, OfferSettings offerSettings) =>
        (Run, Name, Feeder, OfferSettings) = (run, name, feeder, offerSettings);

    /// <summary>The DSO's name.</summary>
    public string Name { get; }

    /// <summary>The period, counted from 0.</summary>
    public int Period { get; internal init; }

    /// <summary>The round within the period, counted from 0.</summary>
    public int Round { get; internal init; }

    /// <summary>Its grid, loads and units in this period.</summary>
    public Feeder Feeder { get; }

    /// <summary>What the TSO answered in the last round; empty in round 0.</summary>
    public IReadOnlyList<double> Signal { get; internal init; } = [];

    /// <summary>
    /// The memory of its last move. In round 0 that is the last period's, or nothing if that period gave it no setpoint.
    /// </summary>
    public IReadOnlyList<double> Memory { get; internal init; } = [];

    /// <summary>The seed for any random choice. It differs by DSO and period.</summary>
    public int Seed => Models.Seeds.Derive(Run.Seed, Name, Period);

    /// <summary>Signals that the move is no longer wanted.</summary>
    public CancellationToken Cancellation { get; internal init; }

    internal RunInfo Run { get; }

    internal OfferSettings OfferSettings { get; }

    /// <summary>The offer that it sent in the last period, if it said what that was made from.</summary>
    internal MadeOffer? LastOffer { get; init; }

    /// <summary>Its setpoints in the periods just before, oldest first.</summary>
    internal IReadOnlyList<SetpointData> RecentSetpoints { get; init; } = [];

    internal int Threads { get; init; } = 1;

    /// <summary>
    /// Solves the DSO's AC-OPF: the state x of its PCC with the least of its units' cost − prices·x + ½ Σ penalty·(x − target)².
    /// </summary>
    /// <param name="prices">What it earns per hour for a MW, a Mvar and a pu of voltage.</param>
    /// <param name="target">Where the penalty pulls it.</param>
    /// <param name="penalty">By axis: 0 leaves it free, and infinity holds it at the target.</param>
    /// <returns>Null if no dispatch holds the feeder's limits.</returns>
    public PccPoint? Respond(PccPoint prices, PccPoint target, PccPoint penalty) =>
        double.IsFinite(prices.Length + target.Length) && penalty is { P: >= 0, Q: >= 0, V: >= 0 }
            ? FeederStep.Solve(Feeder, new Guidance(target, prices, penalty), null, new(), OfferSettings.Solver, Cancellation)
                .Memory?.Point
            : throw new ArgumentException("The prices and the target must be finite, and the penalty at least 0.");
}

/// <param name="Prepared">What the offer was made from.</param>
/// <param name="Offer">The offer.</param>
internal sealed record MadeOffer(OfferPrepared Prepared, OfferData Offer);
