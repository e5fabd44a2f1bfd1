using FlexSim.Models.Grids;

namespace FlexSim.Models.Operation;

/// <param name="Failure">Null when the TSO's problem solved, whatever limits the feeders then break.</param>
/// <param name="CostPerHour">The cost of all generators and units; NaN after a failure.</param>
/// <param name="Violations">Every limit that the feeders break, worst first.</param>
internal sealed record BaselineResult(Failure? Failure, double CostPerHour, IReadOnlyList<Violation> Violations);

/// <summary>No coordination: the TSO solves its OPF with the units fixed and the feeders' limits ignored.</summary>
internal static class Baseline
{
    /// <summary>The outputs are by feeder and unit.</summary>
    public static BaselineResult Solve(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, IReadOnlyList<IReadOnlyList<Power>> outputs, CancellationToken cancellation) =>
        throw new NotImplementedException();
}
