using FlexSim.Models.Grids;

namespace FlexSim.Models.PowerFlow;

/// <param name="Converged">Whether the mismatch fell below the tolerance.</param>
/// <param name="Iterations">The Newton steps taken.</param>
/// <param name="MismatchMva">The largest power mismatch left.</param>
/// <param name="State">The last iterate.</param>
/// <param name="Outputs">The output by generator, with the reference's and the voltage-holding generators' shares.</param>
internal sealed record PowerFlowResult(bool Converged, int Iterations, double MismatchMva, GridState State, IReadOnlyList<Power> Outputs);

/// <summary>The AC power flow of a grid with MATPOWER's meaning, without reactive limits.</summary>
internal static class NewtonPowerFlow
{
    public static PowerFlowResult Solve(Grid grid) => throw new NotImplementedException();
}
