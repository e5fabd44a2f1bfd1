using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Sampling;

/// <summary>Earlier solutions, so that a solve can start from the nearest one.</summary>
/// <param name="scale">The size of the region along each axis.</param>
/// <param name="buses">The size of the feeder.</param>
internal sealed class Footholds(PccPoint scale, int buses)
{
    /// <summary>The most bus voltages to keep, at 8 bytes each.</summary>
    private const int MostVoltages = 4_000_000;

    private readonly List<Foothold> kept = [];
    private readonly PointColumns places = new(2000);

    public int Room => Math.Min(4000, MostVoltages / buses) - kept.Count;

    public void Add(Foothold foothold)
    {
        kept.Add(foothold);
        places.Add(foothold.Point / scale);
    }

    /// <summary>The foothold nearest to a target; null when none is worth leaving the present point for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Foothold? Nearer(PccPoint target, PccPoint present)
    {
        var from = PointLanes.All(target / scale);
        var least = Vector512.Create(Math.Pow(((target - present) / scale).Length, 2));
        Vector512<double> where = Vector512.Create(-1.0), index = Vector512<double>.Indices;
        Span<Vector512<double>> p = Simd.Vectors(places.P), q = Simd.Vectors(places.Q), v = Simd.Vectors(places.V);
        for (var b = 0; b < kept.Count / Simd.Lanes; b++, index += Vector512.Create((double)Simd.Lanes))
        {
            var away = new PointLanes(p[b], q[b], v[b]) - from;
            var square = away.Dot(away);
            where = Vector512.ConditionalSelect(Vector512.LessThan(square, least), index, where);
            least = Vector512.MinNative(least, square);
        }

        var nearest = (int)where[Math.Max(0, Vector512.IndexOf(least, -Simd.Max(-least)))];
        return nearest < 0 ? null : kept[nearest];
    }
}
