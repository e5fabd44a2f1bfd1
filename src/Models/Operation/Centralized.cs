using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Operation;

/// <param name="Failure">Null when the problem solved.</param>
/// <param name="CostPerHour">The cost of all generators and units; NaN after a failure.</param>
/// <param name="Points">The state of each feeder's PCC at the optimum, in their order; empty after a failure.</param>
/// <param name="Iterations">IPOPT's iterations, over all attempts.</param>
internal sealed record CentralizedResult(Failure? Failure, double CostPerHour, IReadOnlyList<PccPoint> Points, int Iterations);

/// <summary>The benchmark: one AC-OPF over the merged grid.</summary>
internal static class Centralized
{
    /// <summary>Starts from the coordinated operating point if there is one, which is quicker, and otherwise flat.</summary>
    public static CentralizedResult Solve(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint? start, CancellationToken cancellation) =>
        throw new NotImplementedException();
}
