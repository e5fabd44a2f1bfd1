using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Operation;

/// <summary>A DSO's offer at its bus of the transmission grid. Several may share a bus.</summary>
internal sealed record PlacedOffer(string Dso, int PccBus, Offer Offer);

/// <summary>Power that the TSO assumes to flow in at a bus, for a DSO that has no offer.</summary>
internal readonly record struct AssumedExchange(int PccBus, Power Power);

/// <summary>What one more MW or Mvar of load at a bus would add to the cost per hour.</summary>
internal readonly record struct NodalPrice(double PerMwh, double PerMvarh);

/// <summary>The transmission grid at an optimum. The lists follow the grid's own; parts out of service hold zeros.</summary>
/// <param name="Outputs">The output by generator.</param>
/// <param name="CostsPerHour">The cost by generator.</param>
/// <param name="State">Voltages and flows.</param>
/// <param name="Prices">The nodal price by bus.</param>
internal sealed record GridDispatch(
    IReadOnlyList<Power> Outputs, IReadOnlyList<double> CostsPerHour, GridState State, IReadOnlyList<NodalPrice> Prices)
{
    /// <summary>The cost of the grid's own generators.</summary>
    public double CostPerHour => CostsPerHour.Sum();
}

/// <summary>The state that the TSO asks of a PCC, and the nodal price there.</summary>
internal readonly record struct ClearedSetpoint(PccPoint Point, NodalPrice Price);

/// <param name="Failure">Null when the clearing solved.</param>
/// <param name="Setpoints">One for each offer, in their order; empty after a failure.</param>
/// <param name="Transmission">Null after a failure.</param>
/// <param name="Iterations">IPOPT's iterations, over all attempts.</param>
internal sealed record ClearingResult(
    Failure? Failure, IReadOnlyList<ClearedSetpoint> Setpoints, GridDispatch? Transmission, int Iterations);

/// <summary>Step 2 of a round: the TSO minimises its generators' cost plus the offers' costs.</summary>
internal static class Clearing
{
    /// <summary>The result depends on the arguments alone, the order of the offers included.</summary>
    public static ClearingResult Solve(
        Grid grid, IReadOnlyList<PlacedOffer> offers, IReadOnlyList<AssumedExchange> assumed, CancellationToken cancellation) =>
        throw new NotImplementedException();
}
