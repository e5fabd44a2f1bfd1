using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Pieces;

/// <summary>
/// Demands, with their monomials and bounds in columns, so that a piece is judged at all in a few microseconds.
/// </summary>
internal sealed class DemandList
{
    private const int Block = Quartic.Count * Simd.Lanes;

    private readonly List<Demand> demands = [];

    /// <summary>For each vector of demands, its monomials one after the other.</summary>
    private double[] blocks = new double[32 * Block];

    private double[] tops = [], depths = [], steepnesses = [], bottoms = [];

    public int Count => demands.Count;

    public IReadOnlyList<Demand> All => demands;

    /// <summary>Each demand's floor, or −∞ if it has none, as of <see cref="Refresh"/>.</summary>
    public double[] Floors { get; private set; } = [];

    public Demand this[int index] => demands[index];

    public void Add(Demand demand)
    {
        if (blocks.Length <= Count / Simd.Lanes * Block)
        {
            Array.Resize(ref blocks, 2 * blocks.Length);
        }

        Span<double> row = stackalloc double[Quartic.Count];
        Quartic.At(demand.At, row);
        for (var n = 0; n < row.Length; n++)
        {
            blocks[Count / Simd.Lanes * Block + n * Simd.Lanes + Count % Simd.Lanes] = row[n];
        }

        demands.Add(demand);
    }

    /// <summary>Reads the demands' bounds again, after they or their number changed.</summary>
    public void Refresh()
    {
        var length = Simd.Pad(Count);
        (tops, depths, steepnesses, bottoms, Floors) =
            (new double[length], new double[length], new double[length], new double[length], new double[length]);
        Array.Fill(tops, double.MaxValue);
        Array.Fill(Floors, double.NegativeInfinity);
        for (var k = 0; k < Count; k++)
        {
            var demand = demands[k];
            tops[k] = demand.Kind == DemandKind.AtLeast ? double.MaxValue : demand.Value + demand.Tolerance;
            (depths[k], steepnesses[k], bottoms[k]) = (demand.Depth, demand.Steepness, demand.Floor);
            Floors[k] = demand.Kind == DemandKind.AtMost ? double.NegativeInfinity : demand.Floor;
        }
    }

    /// <summary>Writes a polynomial's value at each demand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double[] coefficients, double[] values)
    {
        Span<int> used = stackalloc int[Quartic.Count];
        var terms = 0;
        for (var n = 0; n < Quartic.Count; n++)
        {
            used[terms] = n;
            terms += coefficients[n] != 0 ? 1 : 0;
        }

        Span<Vector512<double>> monomials = Simd.Vectors(blocks), results = Simd.Vectors(values);
        for (var b = 0; b < results.Length; b++)
        {
            Vector512<double> sum = default;
            foreach (var n in used[..terms])
            {
                sum = Simd.Fma(coefficients[n], monomials[b * Quartic.Count + n], sum);
            }

            results[b] = sum;
        }
    }

    /// <summary>
    /// By how many bands a piece passes its worst ceiling; 0 if it passes none. The demands are taken in eight interleaved
    /// groups, and <paramref name="worst"/> takes the worst of each, or −1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Overshoot(double[] values, double steepness, out Vector512<double> worst)
    {
        Span<Vector512<double>> value = Simd.Vectors(values), top = Simd.Vectors(tops), depth = Simd.Vectors(depths),
            own = Simd.Vectors(steepnesses), bottom = Simd.Vectors(bottoms);
        Vector512<double> most = default, index = Vector512<double>.Indices, steep = Vector512.Create(steepness);
        worst = Vector512.Create(-1.0);
        for (var b = 0; b < value.Length; b++, index += Vector512.Create((double)Simd.Lanes))
        {
            var ceiling = Simd.Fma(depth[b], Vector512.MaxNative(own[b], steep), top[b]);
            if (Vector512.GreaterThanAny(value[b], ceiling))
            {
                var excess = (value[b] - ceiling) / (ceiling - bottom[b]);
                worst = Vector512.ConditionalSelect(Vector512.GreaterThan(excess, most), index, worst);
                most = Vector512.MaxNative(excess, most);
            }
        }

        return Simd.Max(most);
    }
}
