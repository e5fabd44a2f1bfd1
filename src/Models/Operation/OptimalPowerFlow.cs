using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;

namespace FlexSim.Models.Operation;

/// <param name="Status">How the solve ended.</param>
/// <param name="Failure">Null at an optimum.</param>
/// <param name="Dispatch">Null after a failure.</param>
/// <param name="Effort">What it took.</param>
internal sealed record OpfResult(SolveStatus Status, Failure? Failure, GridDispatch? Dispatch, Effort Effort);

/// <summary>The cheapest dispatch of one grid's generators.</summary>
internal static class OptimalPowerFlow
{
    public static OpfResult Solve(Grid grid, CancellationToken cancellation)
    {
        var model = new TransmissionModel(grid);
        var solution = Solver.Solve(model.Problem, cancellation);
        return solution.Status == SolveStatus.Optimal
            ? new OpfResult(solution.Status, null, model.DispatchAt(solution), solution.Effort)
            : new OpfResult(solution.Status, Diagnosis.Of(solution, "The OPF", owner: "the grid"), null, solution.Effort);
    }
}
