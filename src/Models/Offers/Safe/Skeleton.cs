using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Offers.Safe;

/// <summary>Where on an offered surface a point lies. The sharper the place, the further it may stick out unseen.</summary>
internal enum Feature
{
    Face,
    Edge,
    Corner,
}

/// <summary>A point of an offered surface, in y.</summary>
internal readonly record struct Candidate(PccPoint Point, Feature Feature)
{
    /// <summary>What <see cref="BoundaryCloud.Strongest"/> gives for it, if that is known for the cloud as it is now.</summary>
    public int? Witness { get; init; }

    /// <summary>Whether the polynomial ends the offer here, and not a cut or the box.</summary>
    public bool IsRoot { get; init; }
}

/// <summary>
/// A stretch in y that finds a feature where it meets an offered surface. Wall is the normal of a face that it lies in.
/// </summary>
internal readonly record struct Segment(PccPoint From, PccPoint To, Feature Feature, PccPoint Wall = default);

/// <summary>
/// Segments that meet every part of the surface of a set within a polytope: rays from the centre find its faces, fans across
/// the polytope's faces find its edges, and the polytope's edges find its corners.
/// </summary>
internal sealed class Skeleton(Frame frame, PccPoint[] directions)
{
    /// <summary>The distance between segments along an edge, in y. Closer takes longer, and further can miss a bulge.</summary>
    private const double FanSpacing = 0.06;

    /// <summary>Any direction that no edge is likely to be at right angles to.</summary>
    private static readonly PccPoint Askew = new(1, Math.E, Math.PI);

    private readonly List<Segment> segments = new(2 * directions.Length);

    public ReadOnlySpan<Segment> Segments => CollectionsMarshal.AsSpan(segments);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Span(Polytope polytope)
    {
        segments.Clear();
        foreach (var direction in directions)
        {
            if (polytope.Span(direction) is var (from, to) && from < to)
            {
                segments.Add(new Segment(from * direction, to * direction, Feature.Face));
            }
        }

        foreach (var (normal, corners) in polytope.Faces)
        {
            var middle = 1.0 / corners.Length * corners.Aggregate((a, b) => a + b) * frame.Axes;
            foreach (var (from, to) in Sides(corners))
            {
                var pieces = Pieces(from, to, FanSpacing);
                for (var piece = 0; piece < pieces; piece++)
                {
                    segments.Add(new Segment(middle, from + (piece + 0.5) / pieces * (to - from), Feature.Edge, normal));
                }
            }
        }

        // The two faces at an edge run along it in opposite directions, and only one need follow it.
        foreach (var (from, to) in polytope.Faces.SelectMany(face => Sides(face.Corners))
            .Where(side => (side.To - side.From).Dot(Askew) > 0))
        {
            var pieces = Pieces(from, to, FanSpacing);
            for (var piece = 0; piece < pieces; piece++)
            {
                segments.Add(
                    new Segment(from + (double)piece / pieces * (to - from), from + (piece + 1.0) / pieces * (to - from),
                        Feature.Corner));
            }
        }
    }

    /// <summary>
    /// Where the segments meet the surface that a cloud's tangent planes, moved in by a margin, suggest. Such a point has
    /// height 0; the others are points of the polytope's surface that lie beyond it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Guess(BoundaryCloud cloud, double margin, int everyNthRay, Action<Candidate, double> found)
    {
        var (last, before) = (new PccPoint(double.NaN, 0, 0), default(BoundaryPoint));
        for (var k = 0; k < segments.Count; k++)
        {
            var (from, to, feature, _) = segments[k];
            if (feature == Feature.Face && k % everyNthRay != 0)
            {
                continue;
            }

            (last, before) = (from, from == last ? before : cloud.Witness(from));
            var after = cloud.Witness(to);
            bool wasOut = before.Height(from) > -margin, isOut = after.Height(to) > -margin;
            if (isOut && (feature == Feature.Corner || (feature == Feature.Face && k % (3 * everyNthRay) == 0)))
            {
                found(new Candidate(to, feature), after.Height(to) + margin);
            }

            if (wasOut != isOut)
            {
                var entry = isOut ? cloud.Entry(to, after, from, margin) : cloud.Entry(from, before, to, margin);
                found(new Candidate(entry, feature), 0);
            }

            (last, before) = feature == Feature.Corner ? (to, after) : (last, before);
        }
    }

    private static int Pieces(PccPoint from, PccPoint to, double length) =>
        Math.Clamp((int)Math.Ceiling((to - from).Length / length), 1, 100);

    private IEnumerable<(PccPoint From, PccPoint To)> Sides(PccPoint[] corners) =>
        corners.Select((corner, i) => (corner * frame.Axes, corners[(i + 1) % corners.Length] * frame.Axes));
}
