using System.Numerics;
using FlexSim.Models.Grids;

namespace FlexSim.Models.ReducedSpace;

/// <summary>A limit on S = V_near·conj(Own·V_near + Other·V_far): on |S| if it has a rating, else on S·Direction ≤ 0.</summary>
internal readonly record struct BranchLimit(int Near, int Far, Complex Own, Complex Other, double RatingPu, Complex Direction)
{
    public bool IsThermal => RatingPu > 0;

    /// <summary>Whether the limit on |S| is the rating times |V_near|.</summary>
    public bool OnCurrent { get; init; }

    public Complex Current(SweepFlow flow) => Own * flow.Voltage(Near) + Other * flow.Voltage(Far);

    public Complex Power(SweepFlow flow) => flow.Voltage(Near) * Complex.Conjugate(Current(flow));
}

/// <summary>
/// A feeder's limits, each a function that is at most 0 where it holds and scaled like the controls. They are numbered: upper
/// voltage limits by node, lower ones by node, then thermal limits by branch end, then angle limits.
/// </summary>
internal sealed class GridLimits
{
    public GridLimits(FeederNetwork network, double scaleMva)
    {
        Nodes = network.Pcc;
        PowerScale = network.Grid.BaseMva / scaleMva;
        MinVoltage = [.. network.Buses.Select(bus => bus.MinVoltagePu)];
        MaxVoltage = [.. network.Buses.Select(bus => bus.MaxVoltagePu)];
        BranchLimit[] thermal =
            [.. network.Branches.Where(b => double.IsFinite(b.RatingMva)).SelectMany(b => Thermal(network, b))];
        ThermalCount = thermal.Length;
        Branches = [.. thermal, .. network.Branches.SelectMany(b => Angles(network, b))];
        var links = network.Branches.Select(b => (From: network.NodeOf(b.FromBus), To: network.NodeOf(b.ToBus)))
            .Where(link => link.From != Nodes && link.To != Nodes)
            .SelectMany(link => new[] { link, (From: link.To, To: link.From) })
            .ToLookup(link => link.From, link => link.To);
        Neighbours = [.. Enumerable.Range(0, Nodes).Select(node => links[node].ToArray())];
    }

    public int Nodes { get; }

    public int Count => 2 * Nodes + Branches.Length;

    /// <summary>Turns per-unit power into the controls' scale.</summary>
    public double PowerScale { get; }

    public double[] MinVoltage { get; }

    public double[] MaxVoltage { get; }

    /// <summary>The thermal limits, two to a branch, and then the angle limits.</summary>
    public BranchLimit[] Branches { get; }

    public int ThermalCount { get; }

    /// <summary>The nodes that each node is linked to, the PCC aside.</summary>
    public int[][] Neighbours { get; }

    public bool IsThermal(int limit) => limit >= 2 * Nodes && limit < 2 * Nodes + ThermalCount;

    public double Value(int limit, SweepFlow flow)
    {
        if (limit < 2 * Nodes)
        {
            var node = limit < Nodes ? limit : limit - Nodes;
            var magnitude = Math.Sqrt(flow.Re[node] * flow.Re[node] + flow.Im[node] * flow.Im[node]);
            return (limit < Nodes
                ? magnitude - MaxVoltage[node]
                : MinVoltage[node] - magnitude) * (1 / ControlSpace.VoltageScale);
        }

        ref readonly var branch = ref Branches[limit - 2 * Nodes];
        var power = branch.Power(flow);
        return branch.IsThermal
            ? (Length(power) - branch.RatingPu * (branch.OnCurrent ? Length(flow.Voltage(branch.Near)) : 1)) * PowerScale
            : power.Real * branch.Direction.Real + power.Imaginary * branch.Direction.Imaginary;
    }

    /// <summary>A limit in the grid's own terms, from what 1 of its <see cref="Value"/> costs; null for an angle limit.</summary>
    public BindingLimit? Priced(int limit, double costPerHour, FeederNetwork network, SweepFlow flow)
    {
        if (limit < 2 * Nodes)
        {
            var kind = limit < Nodes ? LimitKind.UpperVoltage : LimitKind.LowerVoltage;
            return new(
                kind, PositionOf(network.Buses[limit % Nodes], network.Grid.Buses), costPerHour / ControlSpace.VoltageScale);
        }

        if (!IsThermal(limit))
        {
            return null;
        }

        var end = Branches[limit - 2 * Nodes];
        var branch = network.Branches.Where(b => double.IsFinite(b.RatingMva)).ElementAt((limit - 2 * Nodes) / 2);
        var perMva = PowerScale / network.Grid.BaseMva * (end.OnCurrent ? Length(flow.Voltage(end.Near)) : 1);
        return new(LimitKind.Branch, PositionOf(branch, network.Grid.Branches), costPerHour * perMva);

        // Parallel branches can be equal.
        static int PositionOf(object part, IEnumerable<object> parts) => parts.TakeWhile(p => !ReferenceEquals(p, part)).Count();
    }

    /// <summary>The magnitude, without the overflow guards that make <see cref="Complex.Magnitude"/> slow.</summary>
    public static double Length(Complex z) => Math.Sqrt(z.Real * z.Real + z.Imaginary * z.Imaginary);

    private static BranchLimit[] Thermal(FeederNetwork network, Branch branch)
    {
        int from = network.NodeOf(branch.FromBus), to = network.NodeOf(branch.ToBus);
        var (y, rating) = (branch.Admittance(), Math.Max(branch.RatingMva / network.Grid.BaseMva, double.Epsilon));
        return
        [
            new(from, to, y.FromFrom, y.FromTo, rating, 0) { OnCurrent = branch.LimitsCurrent },
            new(to, from, y.ToTo, y.ToFrom, rating, 0) { OnCurrent = branch.LimitsCurrent },
        ];
    }

    /// <summary>θ ≤ θ_max as sin(θ − θ_max) ≤ 0, which is linear in V_from·conj(V_to).</summary>
    private static IEnumerable<BranchLimit> Angles(FeederNetwork network, Branch branch) =>
        from side in new[] { (Degrees: branch.MaxAngleDeg, Sign: 1), (Degrees: branch.MinAngleDeg, Sign: -1) }
        where Math.Abs(side.Degrees - branch.ShiftDeg) < 90
        let direction =
            Complex.FromPolarCoordinates(1 / ControlSpace.VoltageScale, double.DegreesToRadians(side.Degrees + 90 * side.Sign))
        select new BranchLimit(network.NodeOf(branch.FromBus), network.NodeOf(branch.ToBus), 0, 1, 0, direction);
}
