using FlexSim.Models.Grids;

namespace FlexSim.Models.ReducedSpace;

/// <summary>A feeder as a function of its controls u alone. It never changes, so all threads share one.</summary>
internal sealed class ReducedModel
{
    private readonly int[] moving;
    private readonly Power[] idle;

    public ReducedModel(Feeder feeder)
    {
        Feeder = feeder;
        Network = new FeederNetwork(feeder.Grid);
        BaseMva = feeder.Grid.BaseMva;
        moving = [.. feeder.Units.Index().Where(u => ControlSpace.CanMove(u.Item.Capability) && Network.NodeOf(u.Item.Bus) >= 0)
            .Select(u => u.Index)];
        idle = [.. feeder.Units.Select(unit => ControlSpace.Idle(unit.Capability))];
        Units = [.. moving.Select(index => feeder.Units[index])];
        Nodes = [.. Units.Select(unit => Network.NodeOf(unit.Bus))];
        (FixedP, FixedQ) = FixedInjections();

        // A unit's reach ends where it would move its own voltage by a quarter, however wide its stated limits are.
        var impedance = Network.LossImpedances(Nodes);
        var reach = Units.Select((unit, a) => Math.Min(Radius(unit.Capability), 0.25 * BaseMva / impedance[a, a].Magnitude))
            .Sum();
        ScaleMva = Math.Max(reach, 1e-3 * Math.Max(1e-3, Network.Buses.Sum(bus => Math.Abs(bus.DemandMw))));
        Space = new ControlSpace(Units, feeder.Pcc, ScaleMva);
        Limits = new GridLimits(Network, ScaleMva);
        Wanted = Network.Pattern.Ancestors(Nodes.Concat(Network.PccColumn.Select(entry => entry.Node)));
        ActiveLosses = LossHessian((a, b) => (impedance[a, b].Real + impedance[b, a].Real) / BaseMva);
        ReactiveLosses = LossHessian((a, b) => (impedance[a, b].Imaginary + impedance[b, a].Imaginary) / BaseMva);
        var steepest = Units.Select(unit => Math.Max(
            unit.ActiveCost.Steepest(unit.Capability.MinPMw, unit.Capability.MaxPMw),
            unit.ReactiveCost.Steepest(unit.Capability.MinQMvar, unit.Capability.MaxQMvar))).DefaultIfEmpty().Average();
        CostScale = ScaleMva * (steepest > 0 ? steepest : 1);
    }

    public Feeder Feeder { get; }

    public FeederNetwork Network { get; }

    public ControlSpace Space { get; }

    public GridLimits Limits { get; }

    public double BaseMva { get; }

    /// <summary>The power that counts as 1 in u.</summary>
    public double ScaleMva { get; }

    /// <summary>The cost per hour that counts as 1.</summary>
    public double CostScale { get; }

    /// <summary>The units that can move, in the order of u.</summary>
    public Unit[] Units { get; }

    /// <summary>Their nodes.</summary>
    public int[] Nodes { get; }

    /// <summary>The nodes that an adjoint solve must reach.</summary>
    public int[] Wanted { get; }

    /// <summary>What loads and the other units inject at each node, per unit.</summary>
    public double[] FixedP { get; }

    public double[] FixedQ { get; }

    /// <summary>The Hessian over u of the active losses, in units of <see cref="ScaleMva"/>. It hardly changes with u.</summary>
    public double[] ActiveLosses { get; }

    /// <summary>The same for the reactive losses.</summary>
    public double[] ReactiveLosses { get; }

    /// <summary>The output of each of the feeder's units at u.</summary>
    public Power[] Outputs(double[] u)
    {
        Power[] outputs = [.. idle];
        for (var a = 0; a < moving.Length; a++)
        {
            // Rounding must not take a unit past a bound that storage accounting relies on.
            var capability = Units[a].Capability;
            outputs[moving[a]] =
                new Power(Math.Clamp(u[2 * a] * ScaleMva, capability.MinPMw, capability.MaxPMw), u[2 * a + 1] * ScaleMva);
        }

        return outputs;
    }

    /// <summary>Writes the units' part of u from the outputs of all the feeder's units.</summary>
    public void SetOutputs(IReadOnlyList<Power> outputs, double[] u)
    {
        for (var a = 0; a < moving.Length; a++)
        {
            (u[2 * a], u[2 * a + 1]) = (outputs[moving[a]].PMw / ScaleMva, outputs[moving[a]].QMvar / ScaleMva);
        }
    }

    private static double Radius(Capability c) => Math.Max(c.MaxPMw - c.MinPMw, c.MaxQMvar - c.MinQMvar) / 2;

    private (double[] P, double[] Q) FixedInjections()
    {
        double[] p = Network.NewArray(), q = Network.NewArray();
        foreach (var (node, bus) in Network.Buses.Index())
        {
            (p[node], q[node]) = (-bus.Drawn.Constant.Real / BaseMva, -bus.Drawn.Constant.Imaginary / BaseMva);
        }

        foreach (var unit in Feeder.Units.Where(unit => !ControlSpace.CanMove(unit.Capability) && Network.NodeOf(unit.Bus) >= 0))
        {
            var output = ControlSpace.Idle(unit.Capability);
            p[Network.NodeOf(unit.Bus)] += output.PMw / BaseMva;
            q[Network.NodeOf(unit.Bus)] += output.QMvar / BaseMva;
        }

        return (p, q);
    }

    private double[] LossHessian(Func<int, int, double> perMva)
    {
        var hessian = new double[2 * Space.Pairs * Space.Width];
        for (var a = 0; a < Units.Length; a++)
        {
            for (var b = 0; b < Units.Length; b++)
            {
                hessian[2 * a * Space.Width + 2 * b] = hessian[(2 * a + 1) * Space.Width + 2 * b + 1] = perMva(a, b) * ScaleMva;
            }
        }

        return hessian;
    }
}
