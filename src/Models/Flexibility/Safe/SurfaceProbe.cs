using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility.Fitting;
using FlexSim.Models.Flexibility.Sampling;

namespace FlexSim.Models.Flexibility.Safe;

/// <summary>Where on an offered surface a point lies. The sharper the place, the further it may stick out unseen.</summary>
internal enum Feature
{
    Face,
    Edge,
    Corner,
}

internal readonly record struct Probe(PccPoint Point, Feature Feature);

/// <summary>
/// Covers the surface of {f ≤ 0} ∩ polytope with points, islands and hollows included, by following f along segments: rays
/// from the centre find its faces, fans across the polytope's faces its edges, and the polytope's edges its corners.
/// </summary>
internal sealed class SurfaceProbe
{
    private const double Spacing = 0.06;
    private const int Steps = 7;

    private static readonly PccPoint[] Solid = Designs.Fibonacci(3000);

    private readonly Frame frame;
    private readonly List<Segment> segments = [];
    private readonly PointColumns stations;
    private readonly double[] values;

    public SurfaceProbe(Polytope polytope, Frame frame)
    {
        this.frame = frame;
        foreach (var direction in frame.Axes == Monomials.AllAxes ? Solid : Designs.Directions(400, frame.Axes))
        {
            if (polytope.Span(direction) is var (from, to) && from < to)
            {
                Add(from * direction, to * direction, Steps, Feature.Face);
            }
        }

        foreach (var corners in polytope.Faces)
        {
            AddFace(corners);
        }

        stations = new PointColumns(segments.Count == 0 ? 0 : segments[^1].First + segments[^1].Steps + 1);
        foreach (var segment in segments)
        {
            PccPoint start = frame.ToZ(segment.From), step = 1.0 / segment.Steps * frame.Spread(segment.To - segment.From);
            for (var k = 0; k <= segment.Steps; k++)
            {
                stations.Add(start + k * step);
            }
        }

        values = new double[stations.Padded];
    }

    /// <summary>The points, in y, for a polynomial over z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Probe> Of(Monomials basis, double[] coefficients)
    {
        basis.Evaluate(coefficients, stations, values);
        List<Probe> probes = new(segments.Count);
        List<(int Station, Feature Feature)> crossings = [];
        foreach (var (from, to, first, steps, feature) in segments)
        {
            for (var station = first; station < first + steps; station++)
            {
                if (values[station] <= 0 != values[station + 1] <= 0)
                {
                    crossings.Add((station, feature));
                }
            }

            if (values[first + steps] <= 0)
            {
                probes.Add(new Probe(to, feature));
            }

            if (values[first] <= 0 && from != default && feature != Feature.Edge)
            {
                probes.Add(new Probe(from, feature));
            }
        }

        var roots = Roots(basis, coefficients, [.. crossings.Select(crossing => crossing.Station)]);
        for (var k = 0; k < crossings.Count; k++)
        {
            probes.Add(new Probe(frame.ToY(roots[k]), crossings[k].Feature));
        }

        return probes;
    }

    /// <summary>
    /// The same cover for what a cloud's tangent planes, moved in by a margin, leave of the polytope. A point of that surface
    /// has height 0; the others are points of the polytope's surface that lie beyond it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<(Probe Probe, double Height)> Guess(BoundaryCloud cloud, double margin)
    {
        List<(Probe, double)> guesses = [];
        var (last, before) = (new PccPoint(double.NaN, 0, 0), default(BoundaryPoint));
        for (var k = 0; k < segments.Count; k++)
        {
            var (start, end, _, steps, feature) = segments[k];
            (last, before) = (start, start == last ? before : cloud.Witness(start));
            var (from, witness, pieces) = (start, before, feature == Feature.Corner ? steps : 1);
            for (var piece = 1; piece <= pieces; piece++)
            {
                var to = start + (double)piece / pieces * (end - start);
                var after = cloud.Witness(to);
                bool wasOut = witness.Height(from) > -margin, isOut = after.Height(to) > -margin;
                if (isOut && (feature == Feature.Corner || (feature == Feature.Face && k % 3 == 0)))
                {
                    guesses.Add((new Probe(to, feature), after.Height(to) + margin));
                }

                if (wasOut != isOut)
                {
                    guesses.Add((new Probe(isOut ? cloud.Entry(to, from, margin) : cloud.Entry(from, to, margin), feature), 0));
                }

                (from, witness) = (to, after);
            }
        }

        return guesses;
    }

    /// <summary>Bisects between each station and the next, then interpolates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PointColumns Roots(Monomials basis, double[] coefficients, int[] starts)
    {
        var brackets = Array.ConvertAll(starts, s => (Low: 0.0, High: 1.0, AtLow: values[s], AtHigh: values[s + 1]));
        var points = new PointColumns(Array.ConvertAll(starts, start => At(start, 0.5)));
        var found = new double[points.Padded];
        for (var left = 6; left >= 0; left--)
        {
            basis.Evaluate(coefficients, points, found);
            for (var k = 0; k < starts.Length; k++)
            {
                ref var b = ref brackets[k];
                var middle = (b.Low + b.High) / 2;
                b = found[k] <= 0 == b.AtLow <= 0 ? (middle, b.High, found[k], b.AtHigh) : (b.Low, middle, b.AtLow, found[k]);
                points[k] = At(starts[k], double.Lerp(b.Low, b.High, left > 0 ? 0.5 : b.AtLow / (b.AtLow - b.AtHigh)));
            }
        }

        return points;

        PccPoint At(int station, double share) => stations[station] + share * (stations[station + 1] - stations[station]);
    }

    private void AddFace(PccPoint[] corners)
    {
        var middle = 1.0 / corners.Length * corners.Aggregate((a, b) => a + b);
        for (var i = 0; i < corners.Length; i++)
        {
            PccPoint from = corners[i] * frame.Axes, to = corners[(i + 1) % corners.Length] * frame.Axes;
            var pieces = Math.Clamp((int)Math.Ceiling((to - from).Length / Spacing), 1, 100);
            for (var piece = 0; piece < pieces; piece++)
            {
                var end = from + (piece + 0.5) / pieces * (to - from);
                Add(middle * frame.Axes, end, Math.Clamp((int)((end - middle).Length / (2 * Spacing)), 2, Steps), Feature.Edge);
            }

            // The two faces at an edge run along it in opposite directions, and only one need follow it.
            if ((to - from).Dot(new PccPoint(1, Math.E, Math.PI)) > 0)
            {
                Add(from, to, 2 * pieces, Feature.Corner);
            }
        }
    }

    private void Add(PccPoint from, PccPoint to, int steps, Feature feature) =>
        segments.Add(new Segment(from, to, segments.Count == 0 ? 0 : segments[^1].First + segments[^1].Steps + 1, steps, feature));

    /// <summary>A stretch in y whose stations begin at First. Where it meets the offered surface, it finds this feature.</summary>
    private readonly record struct Segment(PccPoint From, PccPoint To, int First, int Steps, Feature Feature);
}
