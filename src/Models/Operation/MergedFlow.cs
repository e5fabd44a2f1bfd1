using FlexSim.Models.Grids;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.Operation;

/// <summary>A power flow of the merged grid, handed back operator by operator.</summary>
/// <param name="Transmission">The state of the transmission grid.</param>
/// <param name="Feeders">The state by feeder.</param>
internal sealed record MergedFlow(GridState Transmission, IReadOnlyList<GridState> Feeders)
{
    /// <summary>Null when the power flow does not converge.</summary>
    public static MergedFlow? Solve(Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint point)
    {
        var (merged, positions) = Merge(grid, feeders, point);
        var result = NewtonPowerFlow.Solve(merged);
        return !result.Converged ? null : new MergedFlow(
            Part(grid, [.. Enumerable.Range(0, grid.Buses.Count)]),
            [.. feeders.Zip(positions, (placed, buses) => Part(placed.Feeder.Grid, buses))]);

        GridState Part(Grid part, int[] buses) => GridState.Of(
            part,
            [.. buses.Select(bus => result.State.VoltagePu[bus])],
            [.. buses.Select(bus => result.State.AngleDeg[bus])]);
    }

    /// <summary>
    /// One grid on the transmission base, its buses numbered by position. Each feeder's reference bus becomes its PCC bus,
    /// where loads and shunts add. The positions are by feeder and bus.
    /// </summary>
    private static (Grid Grid, List<int[]> Positions) Merge(Grid grid, IReadOnlyList<PlacedFeeder> feeders, OperatingPoint point)
    {
        var index = grid.IndexBuses();
        var held = grid.Generators.Where(generator => generator.InService).Select(generator => generator.Bus).ToHashSet();
        List<Bus> buses =
        [
            .. grid.Buses.Select((bus, k) => bus with
            {
                Number = k + 1,
                Type = bus.Type is BusType.Reference or BusType.Isolated ? bus.Type
                    : held.Contains(bus.Number) ? BusType.Generator
                    : BusType.Load,
                VoltagePu = point.VoltagePu[k],
                AngleDeg = point.AngleDeg[k],
            }),
        ];
        List<Branch> branches = [.. grid.Branches.Select(branch =>
            branch with { FromBus = index[branch.FromBus] + 1, ToBus = index[branch.ToBus] + 1 })];
        List<int[]> positions = [];
        foreach (var ((_, pccBus, feeder), outputs) in feeders.Zip(point.UnitOutputs))
        {
            var pcc = index[pccBus];
            int[] places =
                [.. FeederFlow.Buses(feeder, outputs, point.VoltagePu[pcc], point.AngleDeg[pcc]).Select(bus => Place(bus, pcc))];
            var (own, rebase) = (feeder.Grid.IndexBuses(), grid.BaseMva / feeder.Grid.BaseMva);
            branches.AddRange(feeder.Grid.Branches.Select(branch => branch with
            {
                FromBus = places[own[branch.FromBus]] + 1,
                ToBus = places[own[branch.ToBus]] + 1,
                ResistancePu = branch.ResistancePu * rebase,
                ReactancePu = branch.ReactancePu * rebase,
                ChargingPu = branch.ChargingPu / rebase,
                ConductancePu = branch.ConductancePu / rebase,
            }));
            positions.Add(places);
        }

        var generators = grid.Generators.Zip(point.GeneratorOutputs, (generator, output) => generator with
        {
            Bus = index[generator.Bus] + 1,
            PMw = output.PMw,
            QMvar = output.QMvar,
            VoltagePu = point.VoltagePu[index[generator.Bus]],
        });
        return (new Grid(grid.BaseMva, buses, branches, [.. generators]), positions);

        int Place(Bus bus, int pcc)
        {
            if (bus.Type != BusType.Reference)
            {
                buses.Add(bus with { Number = buses.Count + 1 });
                return buses.Count - 1;
            }

            buses[pcc] = buses[pcc].WithLoad(new Power(bus.DemandMw, bus.DemandMvar), bus.CurrentLoad, bus.ImpedanceLoad) with
            {
                FixedCurrentLoad = buses[pcc].FixedCurrentLoad.Plus(bus.FixedCurrentLoad),
                ShuntMw = buses[pcc].ShuntMw + bus.ShuntMw,
                ShuntMvar = buses[pcc].ShuntMvar + bus.ShuntMvar,
            };
            return pcc;
        }
    }
}
