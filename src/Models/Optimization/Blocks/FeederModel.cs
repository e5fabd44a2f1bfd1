using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>A feeder in a problem: its network, its units, and the power that leaves it at the PCC.</summary>
internal sealed class FeederModel
{
    private readonly Feeder feeder;

    public FeederModel(Problem problem, Feeder feeder, string? dso, Node? upstream = null, Predicate<int>? watches = null)
    {
        this.feeder = feeder;
        var unitsMva = feeder.Units.Sum(unit => unit.Capability.Vertices.Max(corner => double.Hypot(corner.PMw, corner.QMvar)));
        Network = new Network(problem, feeder.Grid, dso, unitsMva, upstream, watches);
        Units = Network.AddUnits(feeder.Units);
        Pcc = Network.NodeAt(feeder.Pcc.Number)!.Value;

        var (buses, units, unit) = (feeder.Grid.Buses.Where(bus => bus.InService), Units.OfType<Output>(), Network.BaseMva);
        Export = new Output(
            problem.AddVariable(units.Sum(output => problem.Variables[output.P].Start) - buses.Sum(bus => bus.DemandMw) / unit),
            problem.AddVariable(units.Sum(output => problem.Variables[output.Q].Start) - buses.Sum(bus => bus.DemandMvar) / unit),
            unit);
        Network.Inject(Pcc, Export.P, -unit, Export.Q, -unit);
    }

    public Network Network { get; }

    public Output?[] Units { get; }

    public Node Pcc { get; }

    /// <summary>The power from the feeder into the transmission grid.</summary>
    public Output Export { get; }

    public void AddUnitCosts()
    {
        foreach (var (unit, output) in feeder.Units.Zip(Units))
        {
            if (output is { } live)
            {
                Network.Problem.AddCosts(live, unit.ActiveCost, unit.ReactiveCost);
            }
        }
    }

    /// <summary>Holds the PCC at a voltage, also when the other limits are softened.</summary>
    public void HoldVoltage(double voltagePu)
    {
        var setpoint = new Block(Network.Dso, "voltage setpoint", _ => "the PCC") { Penalty = double.PositiveInfinity };
        Network.StartLevel(voltagePu);
        Network.Problem.AddBound(setpoint, 0, Pcc.Magnitude, voltagePu, voltagePu);
    }

    public PccPoint PointAt(Solution solution) =>
        new(Export.At(solution).PMw, Export.At(solution).QMvar, solution[Pcc.Magnitude]);
}
