using FlexSim.Models.Grids;

namespace FlexSim.Models.Operation;

/// <param name="Failure">Null when the power flow converged and holds every limit.</param>
/// <param name="WorstExcessPu">The largest excess over a limit, 0 if there is none; NaN without a power flow.</param>
internal sealed record AuditResult(Failure? Failure, double WorstExcessPu);

/// <summary>Checks a round by a power flow of the merged grid.</summary>
internal static class Audit
{
    public static AuditResult Check(Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint point) =>
        throw new NotImplementedException();
}
