using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;
using static System.Runtime.Intrinsics.Vector512;

namespace FlexSim.Models.Offers.Safe;

/// <summary>
/// Covers the surface of {f ≤ 0} ∩ polytope with points, islands and hollows included, by following f along a skeleton's
/// segments, eight at a time. From each point of {f = 0} it then climbs outward, as the TSO's optimum would, to find the
/// bulges between them.
/// </summary>
internal sealed class SurfaceScan(Frame frame, Polytope polytope, BoundaryCloud cloud, Monomials basis, double[] coefficients)
{
    /// <summary>A point deeper than this below its witness has no bulge next to it that could reach the boundary.</summary>
    private const double Near = 0.008;

    /// <summary>
    /// The strides of a climb, which together should span the gap between two segments. More take time, and gain little.
    /// </summary>
    private const int Climbs = 4;
    private const double FirstStride = 0.04;

    /// <summary>Where f is looked at along a segment; closer together towards the polytope's surface.</summary>
    private static readonly double[] Stations = [0, 0.3, 0.55, 0.72, 0.84, 0.92, 0.97, 1];

    private readonly Vector512<double>[] p = AtStations(), q = AtStations(), v = AtStations(), values = AtStations();
    private readonly Feature[] climbing = new Feature[Simd.Lanes];
    private PointLanes starts, walls, ups;
    private int climbers;

    /// <summary>Adds the points that are wanted to a list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Collect(ReadOnlySpan<Segment> segments, Func<PccPoint, bool> wanted, List<Candidate> candidates)
    {
        for (var first = 0; first < segments.Length; first += Simd.Lanes)
        {
            var some = segments.Slice(first, Math.Min(Simd.Lanes, segments.Length - first));
            PointLanes from = default, to = default;
            for (var lane = 0; lane < Simd.Lanes; lane++)
            {
                (from[lane], to[lane]) = (some[Math.Min(lane, some.Length - 1)].From, some[Math.Min(lane, some.Length - 1)].To);
            }

            PointLanes start = frame.ToZ(from), step = frame.Spread(to - from);
            for (var k = 0; k < Stations.Length; k++)
            {
                var z = start + Create(Stations[k]) * step;
                (p[k], q[k], v[k]) = (z.P, z.Q, z.V);
            }

            basis.Evaluate(coefficients, p, q, v, values);

            for (var lane = 0; lane < some.Length; lane++)
            {
                if (values[^1][lane] <= 0 && wanted(some[lane].To))
                {
                    candidates.Add(
                        new Candidate(some[lane].To, some[lane].Feature == Feature.Corner ? Feature.Edge : some[lane].Feature));
                }
            }

            for (var passed = Vector512<double>.Zero; NextRoots(start, step, ref passed, out var shares) is var lanes
                && lanes != 0;)
            {
                var roots = from + shares * (to - from);
                for (var lane = 0; lane < some.Length; lane++)
                {
                    if ((lanes >> lane & 1) != 0 && wanted(roots[lane]))
                    {
                        Found(roots[lane], some[lane], candidates);
                    }
                }
            }
        }

        Climb(candidates);
        var corners = polytope.Corners(frame.Axes).Where(wanted);
        candidates.AddRange(corners.Where(y => basis.At(coefficients, frame.ToZ(PointLanes.All(y)))[0] <= 0)
            .Select(y => new Candidate(y, Feature.Corner)));
    }

    private static Vector512<double>[] AtStations() => new Vector512<double>[Stations.Length];

    /// <summary>
    /// In each lane, the first root beyond the stations already passed. Returns a bit for each lane that has one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong NextRoots(in PointLanes start, in PointLanes step, ref Vector512<double> passed, out Vector512<double> shares)
    {
        Vector512<double> low = default, high = Create(2.0), atLow = Create(-1.0), atHigh = Create(1.0);
        for (var k = Stations.Length - 2; k >= 0; k--)
        {
            var crosses = (LessThanOrEqual(values[k], default) ^ LessThanOrEqual(values[k + 1], default)) & GreaterThanOrEqual(
                Create(Stations[k]), passed);
            (low, high) = (ConditionalSelect(crosses, Create(Stations[k]), low),
                ConditionalSelect(crosses, Create(Stations[k + 1]), high));
            (atLow, atHigh) = (ConditionalSelect(crosses, values[k], atLow), ConditionalSelect(crosses, values[k + 1], atHigh));
        }

        passed = high;
        var lanes = LessThan(high, Create(2.0)).ExtractMostSignificantBits();
        for (var count = 0; count < 7 && lanes != 0; count++)
        {
            // Halving first makes the bracket so short that f is nearly straight in it.
            var middle = count < 5 ? 0.5 * (low + high) : low + (high - low) * atLow / (atLow - atHigh);
            var value = basis.At(coefficients, start + middle * step);
            var beyond = LessThanOrEqual(value, default) ^ LessThanOrEqual(atLow, default);
            (low, atLow) = (ConditionalSelect(beyond, low, middle), ConditionalSelect(beyond, atLow, value));
            (high, atHigh) = (ConditionalSelect(beyond, middle, high), ConditionalSelect(beyond, value, atHigh));
        }

        shares = low + (high - low) * atLow / (atLow - atHigh);
        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Found(PccPoint root, in Segment segment, List<Candidate> candidates)
    {
        var strongest = cloud.Strongest(root);
        candidates.Add(new Candidate(root, segment.Feature) { Witness = strongest, IsRoot = true });
        if (segment.Feature != Feature.Corner && cloud[strongest] is var witness && witness.Height(root) > -Near)
        {
            (starts[climbers], walls[climbers], ups[climbers], climbing[climbers]) = (root, segment.Wall, witness.Normal,
                segment.Feature);
            if (++climbers == Simd.Lanes)
            {
                Climb(candidates);
            }
        }
    }

    /// <summary>
    /// Strides along {f = 0} towards the witness's normal, within the wall if there is one, and shorter after each overshoot.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Climb(List<Candidate> candidates)
    {
        PointLanes best = starts, heading = Uphill(NewtonStep(starts).Gradient);
        var stride = Create(FirstStride);
        for (var count = 0; count < Climbs && climbers > 0; count++)
        {
            var trial = best + stride * heading;
            trial -= NewtonStep(trial).Back;
            var (back, gradient) = NewtonStep(trial);
            trial -= back;
            var better =
                LessThan(back.Dot(back), Create(1e-6)) & GreaterThan(ups.Dot(trial - best), default) & polytope.Holds(trial);
            var uphill = Uphill(gradient);
            stride = ConditionalSelect(better & GreaterThan(uphill.Dot(heading), default), stride, 0.4 * stride);
            best = PointLanes.Select(better, trial, best);
            heading = PointLanes.Select(better, uphill, heading);
        }

        var gain = ups.Dot(best - starts);
        for (var lane = 0; lane < climbers; lane++)
        {
            if (gain[lane] > 2e-5)
            {
                candidates.Add(new Candidate(best[lane], climbing[lane]));
            }
        }

        climbers = 0;
    }

    /// <summary>The step that leads from {f = 0} to the points, and f's gradient, both within the walls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (PointLanes Back, PointLanes Gradient) NewtonStep(in PointLanes y)
    {
        var value = basis.At(coefficients, frame.ToZ(y), out var inZ);
        var gradient = frame.Spread(inZ);
        gradient -= gradient.Dot(walls) * walls;
        return (value / gradient.Dot(gradient) * gradient, gradient);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PointLanes Uphill(in PointLanes gradient)
    {
        var along = ups - ups.Dot(walls) * walls - ups.Dot(gradient) / gradient.Dot(gradient) * gradient;
        return Vector512<double>.One / Sqrt(along.Dot(along)) * along;
    }
}
