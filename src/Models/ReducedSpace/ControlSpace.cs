using FlexSim.Models.Grids;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>The limit X·x + Y·y ≤ Limit on a pair of controls, with a unit normal.</summary>
internal readonly record struct Edge(double X, double Y, double Limit);

/// <summary>
/// The free variables u of a feeder, in pairs that each lie in a convex polygon: (p, q) of every unit that can move, then
/// (v, t), where t is the length of a ray, then the epigraph variables of units with piecewise-linear costs. They are
/// scaled so that the feeder's whole range is about 1.
/// </summary>
internal sealed class ControlSpace
{
    /// <summary>The change of voltage, per unit, that counts as 1.</summary>
    public const double VoltageScale = 0.1;

    /// <summary>A capability narrower than this has no width.</summary>
    private const double NegligibleMva = 1e-9;

    private readonly List<Edge> edges = [];
    private readonly List<int> start = [0];
    private readonly List<bool> pinned = [];
    private readonly List<double> radius = [];

    /// <param name="units">The units that can move.</param>
    /// <param name="pcc">The bus that bounds v.</param>
    /// <param name="scaleMva">The power that counts as 1.</param>
    public ControlSpace(IReadOnlyList<Unit> units, Bus pcc, double scaleMva)
    {
        foreach (var unit in units)
        {
            AddUnit(unit.Capability, scaleMva);
        }

        double low = pcc.MinVoltagePu / VoltageScale, high = pcc.MaxVoltagePu / VoltageScale;
        AddPair(high > low ? [new(1, 0, high), new(-1, 0, -low)] : [new(1, 0, high)], isPinned: !(high > low));
        Epigraphs =
            [.. units.Index().Where(u => u.Item.ActiveCost.Lines.Count + u.Item.ReactiveCost.Lines.Count > 0)
                .Select(u => u.Index)];
        foreach (var _ in Epigraphs)
        {
            AddPair([], isPinned: false);
        }

        Anchors = [.. units.Select(unit => Idle(unit.Capability)).Select(idle => (idle.PMw / scaleMva, idle.QMvar / scaleMva))];
        (Units, Edges, Start, Pinned, Radius) = (units.Count, [.. edges], [.. start], [.. pinned], [.. radius]);
    }

    public int Units { get; }

    public int Pairs => Pinned.Length;

    /// <summary>The length of a vector over u, padded.</summary>
    public int Width => Simd.Pad(2 * Pairs);

    /// <summary>The place of v in u.</summary>
    public int V => 2 * Units;

    /// <summary>The place of t in u.</summary>
    public int T => 2 * Units + 1;

    /// <summary>The unit that each pair after (v, t) belongs to.</summary>
    public int[] Epigraphs { get; }

    /// <summary>All pairs' edges. A pair inside a circle ends with a place for the circle's tangent.</summary>
    public Edge[] Edges { get; }

    /// <summary>Where each pair's edges begin.</summary>
    public int[] Start { get; }

    /// <summary>Whether a pair always lies on its first edge, because its polygon is a segment.</summary>
    public bool[] Pinned { get; }

    /// <summary>The radius of each pair's circle; infinite for none.</summary>
    public double[] Radius { get; }

    /// <summary>Each unit's idle output.</summary>
    public (double X, double Y)[] Anchors { get; }

    public static bool CanMove(Capability capability) =>
        Math.Max(capability.MaxPMw - capability.MinPMw, capability.MaxQMvar - capability.MinQMvar) > NegligibleMva;

    /// <summary>The output with the least active power, and then the least reactive power.</summary>
    public static Power Idle(Capability capability)
    {
        var p = Math.Clamp(0, capability.MinPMw, capability.MaxPMw);
        var (low, high) = capability.ReactiveRange(p);
        return new Power(p, Math.Clamp(0, low, high));
    }

    /// <summary>The output at a share of the active range and a share of the reactive range there.</summary>
    public static Power Within(Capability capability, double activeShare, double reactiveShare)
    {
        var p = double.Lerp(capability.MinPMw, capability.MaxPMw, activeShare);
        var (low, high) = capability.ReactiveRange(p);
        return new Power(p, double.Lerp(low, high, reactiveShare));
    }

    /// <summary>Far points of a capability: its corners, and both ends of the reactive range at an active power.</summary>
    public static IEnumerable<Power> Corners(Capability capability, double pMw)
    {
        var (low, high) = capability.ReactiveRange(pMw);
        return [new(pMw, low), new(pMw, high),
            .. capability.Vertices.Where(corner => double.Hypot(corner.PMw, corner.QMvar) <= capability.RadiusMva)];
    }

    private void AddUnit(Capability capability, double scaleMva)
    {
        Power first = Within(capability, 0, 0), last = Within(capability, 1, 1);
        var (low, high) = capability.ReactiveRange((capability.MinPMw + capability.MaxPMw) / 2);
        if (capability.MaxPMw - capability.MinPMw <= NegligibleMva || high - low <= NegligibleMva)
        {
            var side = Through(first, last, scaleMva);
            var along = new Edge(-side.Y, side.X, 0);
            AddPair([side, Facing(along.X, along.Y, last), Facing(-along.X, -along.Y, first)], isPinned: true);
            return;
        }

        var corners = capability.Vertices;
        var circle = capability.RadiusMva / scaleMva;

        // Sides that the circle makes needless still keep a step from flying off along a tangent, but must not touch it.
        var sides = corners.Select((corner, i) => Through(corner, corners[(i + 1) % corners.Count], scaleMva))
            .Select(side => side.Limit < circle * (1 - 1e-9) ? side : side with { Limit = 1.05 * circle });
        AddPair(double.IsFinite(circle) ? sides.Append(new Edge(1, 0, circle)) : sides, isPinned: false, circle);

        Edge Facing(double x, double y, Power point) => new(x, y, (x * point.PMw + y * point.QMvar) / scaleMva);
    }

    /// <summary>The edge that keeps what lies to the left of the way from one point to another.</summary>
    private static Edge Through(Power from, Power to, double scaleMva)
    {
        double dp = to.PMw - from.PMw, dq = to.QMvar - from.QMvar, length = double.Hypot(dp, dq);
        return new Edge(dq / length, -dp / length, (dq * from.PMw - dp * from.QMvar) / length / scaleMva);
    }

    private void AddPair(IEnumerable<Edge> sides, bool isPinned, double circle = double.PositiveInfinity)
    {
        edges.AddRange(sides);
        start.Add(edges.Count);
        pinned.Add(isPinned);
        radius.Add(circle);
    }
}
