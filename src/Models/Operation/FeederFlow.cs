using FlexSim.Models.Grids;
using FlexSim.Models.Optimization.Blocks;

namespace FlexSim.Models.Operation;

/// <summary>A feeder whose units are fixed, as a power flow sees it.</summary>
internal static class FeederFlow
{
    /// <summary>Its buses with the units' outputs as fixed injections, at a flat start whose PCC has the given voltage.</summary>
    public static Bus[] Buses(Feeder feeder, IReadOnlyList<Power> outputs, double voltagePu, double angleDeg)
    {
        var index = feeder.Grid.IndexBuses();
        var angles = FlatStart.Angles(feeder.Grid, index);
        var turnDeg = angleDeg - feeder.Pcc.AngleDeg;
        Bus[] buses =
        [
            .. feeder.Grid.Buses.Select((bus, k) => bus with
            {
                Type = bus.Type == BusType.Generator ? BusType.Load : bus.Type,
                VoltagePu = voltagePu,
                AngleDeg = angles[k].AngleDeg + turnDeg,
            }),
        ];
        foreach (var (unit, (p, q)) in feeder.Units.Zip(outputs))
        {
            ref var bus = ref buses[index[unit.Bus]];
            bus = bus with { FixedInjectionMw = bus.FixedInjectionMw + p, FixedInjectionMvar = bus.FixedInjectionMvar + q };
        }

        return buses;
    }

    /// <summary>The power from the feeder into the transmission grid.</summary>
    public static Power Export(Feeder feeder, IReadOnlyList<Power> outputs, GridState state)
    {
        var pcc = feeder.Grid.Buses.Index().First(bus => bus.Item.Type == BusType.Reference);
        var (p, q) = Withdrawals(feeder.Grid, state)[pcc.Index];
        var local = outputs.Where((_, k) => feeder.Units[k].Bus == pcc.Item.Number).ToList();
        return new Power(local.Sum(output => output.PMw) - p, local.Sum(output => output.QMvar) - q);
    }

    /// <summary>What each bus must be fed: its demand, its shunt and the flows into its branches.</summary>
    public static Power[] Withdrawals(Grid grid, GridState state)
    {
        var index = grid.IndexBuses();
        Power[] sums = [.. grid.Buses.Zip(state.VoltagePu, (bus, v) => bus.DrawnAt(v))];
        foreach (var (k, branch) in grid.Branches.Index())
        {
            Add(ref sums[index[branch.FromBus]], state.FromFlows[k]);
            Add(ref sums[index[branch.ToBus]], state.ToFlows[k]);
        }

        return sums;

        static void Add(ref Power sum, Power more) => sum = new Power(sum.PMw + more.PMw, sum.QMvar + more.QMvar);
    }
}
