using System.Numerics;
using FlexSim.Models.Grids;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// A feeder's network, prepared once and shared by all threads. Nodes are its buses in elimination order, with the PCC
/// last. Everything is per unit.
/// </summary>
internal sealed class FeederNetwork
{
    private readonly Dictionary<int, int> nodeOfBus;

    public FeederNetwork(Grid grid)
    {
        Grid = grid;
        Bus[] inner = [.. grid.Buses.Where(bus => bus.InService && bus.Type != BusType.Reference)];
        var pcc = grid.Buses.First(bus => bus.Type == BusType.Reference);
        var given = inner.Append(pcc).Index().ToDictionary(bus => bus.Item.Number, bus => bus.Index);
        Pcc = inner.Length;
        Branches = [.. grid.Branches.Where(b => b.InService && given.ContainsKey(b.FromBus) && given.ContainsKey(b.ToBus))];
        Pattern = new EliminationPattern(
            Pcc, Branches.Select(b => (From: given[b.FromBus], To: given[b.ToBus]))
                .Where(link => link.From != Pcc && link.To != Pcc));
        nodeOfBus = given.ToDictionary(bus => bus.Key, bus => bus.Value == Pcc ? Pcc : Pattern.Position[bus.Value]);
        Buses = [.. inner.Append(pcc).OrderBy(bus => nodeOfBus[bus.Number])];

        var entries = new Complex[Pattern.Slots];
        Complex[] row = new Complex[Pcc + 1], column = new Complex[Pcc];
        foreach (var (i, j, y) in AdmittanceEntries())
        {
            if (i == Pcc)
            {
                row[j] += y;
            }
            else if (j == Pcc)
            {
                column[i] += y;
            }
            else
            {
                entries[Pattern.Slot(i, j)] += y;
            }
        }

        Currents = [.. Buses.Select(bus => Complex.Conjugate(bus.Drawn.ByVoltage) / grid.BaseMva)];
        Admittance = [.. entries.Select(Block2.Of)];
        PccRow = [.. row.Index().Where(entry => entry.Item != 0)];
        PccColumn = [.. column.Index().Where(entry => entry.Item != 0)];
        Unloaded = new SweepFactor(Pattern, Admittance);
        Unloaded.Factor(NewArray(), NewArray(), []);
        (NoLoadRe, NoLoadIm) = Response([.. PccColumn.Select(entry => (entry.Node, -entry.Admittance))]);
        NoLoadRe.AsSpan(Pcc).Fill(1);
    }

    public Grid Grid { get; }

    /// <summary>The PCC's node, which is also the number of other nodes.</summary>
    public int Pcc { get; }

    public Bus[] Buses { get; }

    /// <summary>The branches that carry power.</summary>
    public Branch[] Branches { get; }

    public EliminationPattern Pattern { get; }

    /// <summary>By node, what its loads of constant current draw at an angle of 0.</summary>
    public Complex[] Currents { get; }

    public Block2[] Admittance { get; }

    /// <summary>The PCC's row of the admittance matrix, its diagonal entry included.</summary>
    public (int Node, Complex Admittance)[] PccRow { get; }

    /// <summary>The PCC's column of the admittance matrix, without the diagonal entry.</summary>
    public (int Node, Complex Admittance)[] PccColumn { get; }

    /// <summary>The voltages w without load, at 1 pu on the PCC: real parts.</summary>
    public double[] NoLoadRe { get; }

    public double[] NoLoadIm { get; }

    private SweepFactor Unloaded { get; }

    /// <summary>A bus's node; −1 when it is out of service.</summary>
    public int NodeOf(int bus) => nodeOfBus.GetValueOrDefault(bus, -1);

    /// <summary>An array with a place for each node, padded to whole vectors.</summary>
    public double[] NewArray() => new double[Simd.Pad(Pcc + 1)];

    /// <summary>The impedances between some nodes, seen through the no-load voltages: losses ≈ Sᴴ·Z·S.</summary>
    public Complex[,] LossImpedances(IReadOnlyList<int> nodes)
    {
        var impedance = new Complex[nodes.Count, nodes.Count];
        for (var b = 0; b < nodes.Count; b++)
        {
            var (re, im) = Response(nodes[b] == Pcc ? [] : [(nodes[b], 1 / Complex.Conjugate(NoLoad(nodes[b])))]);
            for (var a = 0; a < nodes.Count; a++)
            {
                impedance[a, b] = new Complex(re[nodes[a]], im[nodes[a]]) / NoLoad(nodes[a]);
            }
        }

        return impedance;

        Complex NoLoad(int node) => new(NoLoadRe[node], NoLoadIm[node]);
    }

    private (double[] Re, double[] Im) Response((int Node, Complex Current)[] injections)
    {
        double[] re = NewArray(), im = NewArray();
        foreach (var (node, current) in injections)
        {
            (re[node], im[node]) = (current.Real, current.Imaginary);
        }

        Unloaded.Solve(re, im);
        return (re, im);
    }

    private IEnumerable<(int Row, int Column, Complex Admittance)> AdmittanceEntries()
    {
        foreach (var (node, bus) in Buses.Index())
        {
            yield return (node, node, Complex.Conjugate(bus.Drawn.BySquare) / Grid.BaseMva);
        }

        foreach (var branch in Branches)
        {
            int from = NodeOf(branch.FromBus), to = NodeOf(branch.ToBus);
            var y = branch.Admittance();
            yield return (from, from, y.FromFrom);
            yield return (from, to, y.FromTo);
            yield return (to, from, y.ToFrom);
            yield return (to, to, y.ToTo);
        }
    }
}
