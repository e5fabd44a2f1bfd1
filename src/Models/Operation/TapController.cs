using FlexSim.Models.Grids;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.Operation;

/// <summary>
/// Tap changers without coordination. Each group steps its busbar, the end of its branch away from the PCC, towards the middle
/// of that bus's limits, and sees nothing else. It starts from neutral and settles within the period.
/// </summary>
internal static class TapController
{
    /// <summary>The dead band, in steps to either side. At a half or less, a controller would hunt.</summary>
    private const double DeadBand = 0.6;

    /// <summary>How often the TSO solves again after the taps have moved.</summary>
    private const int MostRounds = 4;

    private const int MostSweeps = 4;

    /// <summary>
    /// The baseline, with the TSO's voltages and the controllers' positions following each other until both rest.
    /// </summary>
    public static BaselineResult Solve(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, IReadOnlyList<IReadOnlyList<Power>> outputs,
        CancellationToken cancellation)
    {
        TapLayout[] layouts = [.. feeders.Select(placed => new TapLayout(
            placed.Feeder with { Taps = [.. placed.Feeder.Taps.Select(tap => tap with { StepsPerPeriod = null })] }))];
        int[][] shifts = [.. layouts.Select((layout, k) => Settle(layout, outputs[k], 1, Neutral(layout)))];
        for (var round = 1; ; round++)
        {
            var result = Baseline.Solve(
                grid, [.. feeders.Select((placed, k) => placed with { Feeder = layouts[k].At(shifts[k]) })], outputs,
                cancellation);
            int[][] next =
                [.. result.PccVoltagesPu.Select((voltagePu, k) => Settle(layouts[k], outputs[k], voltagePu, shifts[k]))];
            if (round == MostRounds || next.Zip(shifts).All(pair => pair.First.SequenceEqual(pair.Second)))
            {
                return result;
            }

            shifts = next;
        }
    }

    /// <summary>The shifts at which the controllers come to rest, from some start.</summary>
    public static int[] Settle(TapLayout layout, IReadOnlyList<Power> outputs, double voltagePu, int[] shifts)
    {
        var busbars = Array.ConvertAll(layout.Groups, group => Busbar(layout, group));
        for (var (sweep, moved) = (0, true); moved && sweep < MostSweeps; sweep++)
        {
            var before = shifts;
            for (var group = 0; group < busbars.Length; group++)
            {
                shifts = Step(Step(shifts, group, 1), group, -1);
            }

            moved = shifts != before;
        }

        return shifts;

        int[] Step(int[] at, int group, int step)
        {
            var (error, (_, least, most)) = (Error(at, group), layout.Groups[group]);
            for (var shift = at[group] + step; shift >= least && shift <= most; shift += step)
            {
                int[] next = [.. at[..group], shift, .. at[(group + 1)..]];
                var then = Error(next, group);
                if (!(Math.Abs(then) < Math.Abs(error) && Math.Abs(error) >= DeadBand * Math.Abs(then - error)))
                {
                    break;
                }

                (at, error) = (next, then);
            }

            return at;
        }

        // A voltage that has collapsed counts as far too low.
        double Error(int[] at, int group)
        {
            var (held, bus) = (layout.At(at), layout.Feeder.Grid.Buses[busbars[group]]);
            var flow =
                NewtonPowerFlow.Solve(held.Grid with { Buses = FeederFlow.Buses(held, outputs, voltagePu, held.Pcc.AngleDeg) });
            return (flow.Converged ? flow.State.VoltagePu[busbars[group]] : 0) - (bus.MinVoltagePu + bus.MaxVoltagePu) / 2;
        }
    }

    private static int[] Neutral(TapLayout layout) =>
    [
        .. layout.ShiftsTo([.. layout.Feeder.Taps.Select(tap => tap.NeutralPosition)])
            .Zip(layout.Groups, (shift, group) => Math.Clamp(shift, group.Least, group.Most)),
    ];

    private static int Busbar(TapLayout layout, TapGroup group)
    {
        var (grid, above) = (layout.Feeder.Grid, layout.Reached(group.Changers));
        var branch = grid.Branches[layout.Feeder.Taps[group.Changers[0]].Branch];
        return grid.IndexBuses()[above.Contains(branch.ToBus) && !above.Contains(branch.FromBus) ? branch.FromBus : branch.ToBus];
    }
}
