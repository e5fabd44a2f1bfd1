using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;

namespace FlexSim.Models.Operation;

/// <summary>The AC-OPF of a grid with its own generators, to which offers or feeders may be added.</summary>
internal sealed class TransmissionModel
{
    public TransmissionModel(Grid grid)
    {
        Network = new Network(Problem, grid, dso: null);
        Generators = Network.AddGenerators();
    }

    public Problem Problem { get; } = new();

    public Network Network { get; }

    public Output?[] Generators { get; }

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
