using System.Numerics;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>A network's branches with their ratings and angle limits.</summary>
internal static class BranchLimits
{
    public static List<ShortBranch> AddBranches(Network network, Predicate<int>? watches)
    {
        var (problem, grid) = (network.Problem, network.Grid);
        var rebase = grid.BaseMva / network.BaseMva;

        // (S² − R²) / 2R ≤ 0 at both ends; near the limit that is S − R. A limit on current has R·v in place of R above the bar.
        var rating = new Block(network.Dso, "branch rating", k => Names.Branch(grid, k))
        {
            ToPu = (k, excess) => (Math.Sqrt(Rating(k) * (Rating(k) + 2 * excess)) - Rating(k)) / rebase,
        };
        var angleLimit = new Block(network.Dso, "angle limit", rating.Element) { HasSides = true };

        var byVoltage = new Squares();
        List<ShortBranch> shorts = [];
        List<BranchEnd> ends = new(2 * grid.Branches.Count);
        foreach (var (k, branch) in grid.Branches.Index())
        {
            if (!branch.InService || network.NodeAt(branch.FromBus) is not { } from || network.NodeAt(branch.ToBus) is not { } to)
            {
                continue;
            }

            var watched = watches?.Invoke(k) ?? true;
            if (double.Hypot(branch.ResistancePu, branch.ReactancePu) < ShortBranch.MaxImpedancePu * rebase)
            {
                shorts.Add(ShortBranch.Add(network, k, from, to, RatingRow));
            }
            else
            {
                var y = branch.Admittance();
                ends.Add(new BranchEnd(from, to, y.FromFrom * rebase, y.FromTo * rebase, RatingRow(from), Rating(k)));
                ends.Add(new BranchEnd(to, from, y.ToTo * rebase, y.ToFrom * rebase, RatingRow(to), Rating(k)));
            }

            var reachDeg = AngleReachDeg(branch, network.BusAt(branch.FromBus), network.BusAt(branch.ToBus), grid.BaseMva);
            if (watched && (branch.MinAngleDeg > branch.ShiftDeg - reachDeg || branch.MaxAngleDeg < branch.ShiftDeg + reachDeg))
            {
                var row = problem.AddRow(
                    angleLimit, k, double.DegreesToRadians(branch.MinAngleDeg), double.DegreesToRadians(branch.MaxAngleDeg));
                problem.AddLinear(row, from.Angle, 1);
                problem.AddLinear(row, to.Angle, -1);
            }

            int RatingRow(Node end)
            {
                if (!watched || !double.IsFinite(branch.RatingMva))
                {
                    return -1;
                }

                var row = problem.AddRow(rating, k, max: branch.LimitsCurrent ? 0 : Rating(k) / 2);
                network.Ratings.Add((k, row, end));
                if (branch.LimitsCurrent)
                {
                    byVoltage.Terms.Add((row, end.Magnitude, -Rating(k) / 2, 0));
                }

                return row;
            }
        }

        problem.Add(new BranchFlows([.. ends]));
        problem.Add(byVoltage);
        return shorts;

        double Rating(int k) => grid.Branches[k].RatingMva / network.BaseMva;
    }

    /// <summary>
    /// How far the rating and the voltage limits let the angle across a branch stray from its shift. An angle limit beyond
    /// that cannot bind and needs no row. The drop |z|·I over the series impedance is at least 2·√(v·w)·sin(δ/2).
    /// </summary>
    private static double AngleReachDeg(Branch branch, Bus from, Bus to, double baseMva)
    {
        var shunt = Complex.Abs(new Complex(branch.ConductancePu, branch.ChargingPu)) / 2;
        var current = branch.RatingMva / baseMva / (branch.LimitsCurrent ? 1 : to.MinVoltagePu) + shunt * to.MaxVoltagePu;
        var drop = double.Hypot(branch.ResistancePu, branch.ReactancePu) * current;
        var sine = drop / (2 * Math.Sqrt(from.MinVoltagePu / branch.TapRatio * to.MinVoltagePu));
        return sine is >= 0 and < 1 ? double.RadiansToDegrees(2 * Math.Asin(sine)) : double.PositiveInfinity;
    }
}
