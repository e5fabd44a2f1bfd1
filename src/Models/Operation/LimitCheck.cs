using FlexSim.Models.Grids;
using FlexSim.Models.Optimization.Blocks;

namespace FlexSim.Models.Operation;

/// <summary>
/// Finds the limits that a power flow's result passes by more than a tolerance, per unit on the grid's own base.
/// </summary>
internal static class LimitCheck
{
    public static IEnumerable<Violation> Network(Grid grid, GridState state, string? dso, double tolerancePu)
    {
        foreach (var (k, bus) in grid.Buses.Index().Where(bus => bus.Item.InService))
        {
            if (Outside(state.VoltagePu[k], bus.MinVoltagePu, bus.MaxVoltagePu) is var (side, excess) && excess > tolerancePu)
            {
                yield return new Violation(dso, $"{side} voltage limit", Names.Bus(grid, k), excess);
            }
        }

        var index = grid.IndexBuses();
        foreach (var (k, branch) in grid.Branches.Index())
        {
            int from = index[branch.FromBus], to = index[branch.ToBus];
            if (!branch.InService || !grid.Buses[from].InService || !grid.Buses[to].InService)
            {
                continue;
            }

            if ((state.FlowMva(k) - branch.RatingMva) / grid.BaseMva is var overload && overload > tolerancePu)
            {
                yield return new Violation(dso, "branch rating", Names.Branch(grid, k), overload);
            }

            var acrossDeg =
                branch.ShiftDeg + Math.IEEERemainder(state.AngleDeg[from] - state.AngleDeg[to] - branch.ShiftDeg, 360);
            var (side, excessDeg) = Outside(acrossDeg, branch.MinAngleDeg, branch.MaxAngleDeg);
            if (double.DegreesToRadians(excessDeg) > tolerancePu)
            {
                yield return new Violation(dso, $"{side} angle limit", Names.Branch(grid, k), double.DegreesToRadians(excessDeg));
            }
        }
    }

    /// <summary>The limits of a feeder's network and of its units.</summary>
    public static IEnumerable<Violation> Feeder(
        PlacedFeeder placed, IReadOnlyList<Power> outputs, GridState state, double tolerancePu) =>
        Network(placed.Feeder.Grid, state, placed.Dso, tolerancePu).Concat(
            from unit in placed.Feeder.Units.Zip(outputs)
            let excess = unit.First.Capability.Excess(unit.Second) / placed.Feeder.Grid.BaseMva
            where excess > tolerancePu
            select new Violation(placed.Dso, "PQ capability", Names.Unit(unit.First), excess));

    private static (string Side, double Excess) Outside(double value, double min, double max) =>
        value - max > min - value ? ("upper", value - max) : ("lower", min - value);
}
