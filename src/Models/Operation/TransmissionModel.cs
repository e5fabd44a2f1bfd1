using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;

namespace FlexSim.Models.Operation;

/// <summary>The AC-OPF of a grid with its own generators, to which offers or feeders may be added.</summary>
internal sealed class TransmissionModel
{
    /// <param name="grid">The grid.</param>
    /// <param name="problem">The problem that it shares with other periods; by default a new one.</param>
    public TransmissionModel(Grid grid, Problem? problem = null)
    {
        Problem = problem ?? new();
        Network = new Network(Problem, grid, dso: null);
        Generators = Network.AddGenerators();
    }

    public Problem Problem { get; }

    public Network Network { get; }

    public Output?[] Generators { get; }

    /// <summary>Merges a feeder with its units' costs into the grid, at a bus that is in service.</summary>
    public FeederModel AddFeeder(PlacedFeeder placed, Predicate<int>? watches = null)
    {
        var pcc = Network.NodeAt(placed.PccBus)!.Value;
        var model = new FeederModel(Problem, placed.Feeder, placed.Dso, pcc, watches);
        model.AddUnitCosts();
        Network.Inject(pcc, model.Export.P, model.Export.BaseMva, model.Export.Q, model.Export.BaseMva);
        return model;
    }

    public NodalPrice PriceAt(Node node, Solution solution)
    {
        var (perMw, perMvar) = Network.PriceAt(node, solution);
        return new NodalPrice(perMw, perMvar);
    }

    public CostedOutput[] OutputsAt(Solution solution) =>
    [
        .. Network.Grid.Generators.Zip(Generators, (generator, output) => output?.At(solution) is { } power
            ? new CostedOutput(power, generator.ActiveCost.At(power.PMw) + generator.ReactiveCost.At(power.QMvar))
            : default),
    ];

    public GridDispatch DispatchAt(Solution solution)
    {
        var state = Network.StateAt(solution);
        NodalPrice[] prices = [.. Network.Nodes.Select(node => node is { } live ? PriceAt(live, solution) : default)];
        return new GridDispatch(OutputsAt(solution), state, prices) { Limits = ShadowPrices.Of(Network, solution, state) };
    }
}
