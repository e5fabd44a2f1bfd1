using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>A limit that the quadratic program sees.</summary>
internal struct WatchedLimit(int limit)
{
    public readonly int Limit = limit;

    public double Value;

    public double Multiplier;

    /// <summary>The steps since it last bound.</summary>
    public int Idle;
}

/// <summary>
/// Checks all of a feeder's limits and keeps the few that matter: those that bound lately, and those that are nearly or
/// fully reached and worse than their neighbours. Along a lateral, holding the worst holds the rest.
/// </summary>
internal sealed class LimitWatch
{
    private const double NearVoltagePu = 0.003;
    private const double NearLoading = 0.93;
    private const int Patience = 12;

    private readonly GridLimits limits;
    private readonly SweepFlow flow;
    private readonly double[] nearLow, nearHigh, values, worstAtNode;
    private readonly int[] near;
    private readonly bool[] watched;
    private readonly (int From, int To, double Square)[] harmlessDrops;
    private int nearCount;

    public LimitWatch(ReducedModel model, SweepFlow flow)
    {
        (limits, this.flow) = (model.Limits, flow);
        (nearLow, nearHigh) = (model.Network.NewArray(), model.Network.NewArray());
        Array.Fill(nearHigh, double.PositiveInfinity);
        for (var node = 0; node < limits.Nodes; node++)
        {
            nearLow[node] = Math.Pow(Math.Max(0, limits.MinVoltage[node] + NearVoltagePu), 2);
            nearHigh[node] = Math.Pow(limits.MaxVoltage[node] - NearVoltagePu, 2);
        }

        (values, worstAtNode) = (new double[limits.Count], new double[limits.Nodes + 1]);
        Array.Fill(values, double.NegativeInfinity);
        Array.Fill(worstAtNode, double.NegativeInfinity);
        (near, watched) = (new int[limits.Count], new bool[limits.Count]);
        harmlessDrops = [.. limits.Branches[..limits.ThermalCount].Chunk(2)
            .Select(ends => (ends[0].Near, ends[0].Far, ends.Min(HarmlessDrop)))];
        Items = new WatchedLimit[Math.Min(limits.Count, 4 * model.Space.Pairs + 48)];
    }

    public WatchedLimit[] Items { get; }

    public int Count { get; private set; }

    public void Clear()
    {
        Array.Clear(watched);
        Count = 0;
    }

    public WatchedLimit[] Save() => Items[..Count];

    public void Restore(WatchedLimit[] saved)
    {
        Clear();
        foreach (var item in saved)
        {
            (Items[Count++], watched[item.Limit]) = (item, true);
        }
    }

    /// <summary>Evaluates the limits at the flow's present point, and returns the largest violation.</summary>
    public double Check()
    {
        for (var i = 0; i < nearCount; i++)
        {
            values[near[i]] = double.NegativeInfinity;
        }

        nearCount = 0;
        FindNearVoltages();
        FindNearBranches();
        var worst = 0.0;
        for (var i = 0; i < nearCount; i++)
        {
            var value = values[near[i]] = limits.Value(near[i], flow);
            worst = value > worst ? value : worst;
        }

        for (var i = 0; i < Count; i++)
        {
            Items[i].Value = limits.Value(Items[i].Limit, flow);
        }

        return worst;
    }

    /// <summary>Renews the watched limits from the last check.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Select()
    {
        var kept = 0;
        foreach (var item in Items.AsSpan(0, Count))
        {
            var patience = 2 * Count > Items.Length ? 1 : Patience;
            if (watched[item.Limit] = item.Idle == 0 || item.Value > 0
                || (item.Idle < patience && double.IsFinite(values[item.Limit])))
            {
                Items[kept++] = item;
            }
        }

        Count = kept;
        MarkBranches(clear: false);
        for (var violated = 1; violated >= 0; violated--)
        {
            for (var i = 0; i < nearCount && Count < Items.Length; i++)
            {
                var limit = near[i];
                if (values[limit] > 0 == (violated == 1) && !watched[limit] && IsWorstAround(limit))
                {
                    watched[limit] = true;
                    Items[Count++] = new WatchedLimit(limit) { Value = values[limit], Idle = Patience };
                }
            }
        }

        MarkBranches(clear: true);
    }

    /// <summary>
    /// The square of a voltage drop up to which a branch end is not near its rating, as long as its bus holds its voltage limit.
    /// It follows from I = (Own + Other)·V_near − Other·drop.
    /// </summary>
    private double HarmlessDrop(BranchLimit end)
    {
        var voltage = limits.MaxVoltage[end.Near];
        var current = NearLoading * end.RatingPu / (end.OnCurrent ? 1 : voltage);
        var drop = (current - (end.Own + end.Other).Magnitude * voltage) / end.Other.Magnitude;
        return drop > 0 ? drop * drop : 0;
    }

    private bool IsWorstAround(int limit)
    {
        if (limit >= 2 * limits.Nodes)
        {
            ref readonly var branch = ref limits.Branches[limit - 2 * limits.Nodes];
            return !branch.IsThermal || (values[limit] >= worstAtNode[branch.Near] && values[limit] >= worstAtNode[branch.Far]);
        }

        var offset = limit < limits.Nodes ? 0 : limits.Nodes;
        foreach (var neighbour in limits.Neighbours[limit - offset])
        {
            // Buses on a spur without load share one voltage; the one nearest to the rest stands for them.
            if (values[offset + neighbour] > values[limit] + (offset + neighbour > limit ? -1e-11 : 1e-11))
            {
                return false;
            }
        }

        return true;
    }

    private void MarkBranches(bool clear)
    {
        for (var i = nearCount - 1; i >= 0 && near[i] >= 2 * limits.Nodes; i--)
        {
            ref readonly var branch = ref limits.Branches[near[i] - 2 * limits.Nodes];
            if (branch.IsThermal)
            {
                worstAtNode[branch.Near] = clear ? double.NegativeInfinity : Math.Max(worstAtNode[branch.Near], values[near[i]]);
                worstAtNode[branch.Far] = clear ? double.NegativeInfinity : Math.Max(worstAtNode[branch.Far], values[near[i]]);
            }
        }

        worstAtNode[limits.Nodes] = double.NegativeInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindNearVoltages()
    {
        Span<Vector512<double>> re = Simd.Vectors(flow.Re), im = Simd.Vectors(flow.Im), low = Simd.Vectors(nearLow),
            high = Simd.Vectors(nearHigh);
        for (var i = 0; i < re.Length; i++)
        {
            var square = re[i] * re[i] + im[i] * im[i];
            AddNear(Vector512.GreaterThan(square, high[i]).ExtractMostSignificantBits(), i * Simd.Lanes);
            AddNear(Vector512.LessThan(square, low[i]).ExtractMostSignificantBits(), i * Simd.Lanes + limits.Nodes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddNear(ulong lanes, int firstLimit)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            near[nearCount++] = firstLimit + BitOperations.TrailingZeroCount(lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindNearBranches()
    {
        double[] re = flow.Re, im = flow.Im;
        var drops = harmlessDrops;
        for (var branch = 0; branch < drops.Length; branch++)
        {
            var (from, to, harmless) = drops[branch];
            double dropRe = re[from] - re[to], dropIm = im[from] - im[to];
            for (var k = 2 * branch; dropRe * dropRe + dropIm * dropIm >= harmless && k < 2 * branch + 2; k++)
            {
                ref readonly var end = ref limits.Branches[k];
                double a = re[end.Near], b = im[end.Near], c = re[end.Far], d = im[end.Far], rating = NearLoading * end.RatingPu;
                var x = end.Own.Real * a - end.Own.Imaginary * b + end.Other.Real * c - end.Other.Imaginary * d;
                var y = end.Own.Real * b + end.Own.Imaginary * a + end.Other.Real * d + end.Other.Imaginary * c;
                if ((x * x + y * y) * (end.OnCurrent ? 1 : a * a + b * b) > rating * rating)
                {
                    near[nearCount++] = 2 * limits.Nodes + k;
                }
            }
        }

        for (var limit = 2 * limits.Nodes + limits.ThermalCount; limit < limits.Count; limit++)
        {
            if (limits.Value(limit, flow) > -NearVoltagePu / ControlSpace.VoltageScale)
            {
                near[nearCount++] = limit;
            }
        }
    }
}
