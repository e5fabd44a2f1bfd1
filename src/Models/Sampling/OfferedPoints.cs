using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Sampling;

/// <summary>Draws states of the PCC from an offer, using nothing but the offer.</summary>
internal sealed class OfferedPoints
{
    private const int MostDraws = 200_000;

    private readonly Offer offer;
    private readonly Monomials basis;
    private readonly double[] coefficients;
    private readonly PccPoint low, high;

    /// <summary>The cuts and the box's faces.</summary>
    private readonly Plane[] walls;

    public OfferedPoints(Offer offer)
    {
        this.offer = offer;
        basis = new Monomials(
            offer.Region.Terms.Select(term => term.I + term.J + term.K).DefaultIfEmpty().Max(), Monomials.AllAxes);
        coefficients = new double[basis.Count];
        foreach (var term in offer.Region.Terms)
        {
            coefficients[basis.IndexOf((term.I, term.J, term.K))] += term.Coefficient;
        }

        var width = offer.Max - offer.Min;
        FreeAxes = offer.Equalities.Aggregate(
            new PccPoint(Math.Sign(width.P), Math.Sign(width.Q), Math.Sign(width.V)), (axes, equality) =>
                axes.With(DependentAxis(equality), 0));
        (low, high) = (offer.Normalize(offer.Min) * FreeAxes, offer.Normalize(offer.Max) * FreeAxes);
        walls = [.. offer.Cuts, .. Enumerable.Range(0, 3)
            .SelectMany(axis => new Plane[] { new(low[axis], PccPoint.Axis(axis, -1)), new(-high[axis], PccPoint.Axis(axis)) })];
    }

    /// <summary>1 on each axis that has a width and does not follow from the others.</summary>
    public PccPoint FreeAxes { get; }

    /// <summary>Whether p or q is not free, so that a point can be met only within the tolerance of a delivery.</summary>
    public bool IsFlat => FreeAxes is not { P: 1, Q: 1 };

    /// <summary>Points that an offer of either form holds. Fewer when it is all but empty.</summary>
    public static PccPoint[] Inside(Offer offer, int count, Random random)
    {
        if (offer.Shape is not { Frame: var frame } shape)
        {
            var points = new OfferedPoints(offer);
            return [.. points.Inside(count, random).Take(count).Select(points.Lift)];
        }

        return [.. Designs.Uniform(10 * count, random).Select(y => y * frame.Free).Prepend(shape.Inside)
            .Where(y => shape.Excess(y) <= 0).Take(count).Select(frame.ToX)];
    }

    /// <summary>Points spread over the offered set, by turns on its surface and inside. Fewer when it is all but empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PccPoint[] Draw(int count, Random random)
    {
        var inside = Inside(Math.Min(count / 2, 4000) + 2, random);
        if (inside.Count < 2 || FreeAxes == default)
        {
            return [.. inside.Take(Math.Min(count, 1)).Select(Lift)];
        }

        var points = new PccPoint[count];
        for (var first = 0; first < count; first += 2 * Simd.Lanes)
        {
            // The difference of two points inside gives directions that suit even a thin wedge.
            PointLanes from = default, away = default;
            for (var lane = 0; lane < Simd.Lanes; lane++)
            {
                var k = first / 2 + lane;
                (from[lane], away[lane]) = (inside[k % inside.Count],
                    inside[(k + 1 + random.Next(inside.Count - 1)) % inside.Count]);
            }

            var rim = Leave(from, from - away);
            for (var k = first; k < Math.Min(count, first + 2 * Simd.Lanes); k++)
            {
                points[k] = Lift((k % 2 == 0 ? rim : from)[(k - first) / 2]);
            }
        }

        return points;
    }

    /// <summary>The state whose free axes are at z.</summary>
    public PccPoint Lift(PccPoint z)
    {
        // A rung that is cut to a single voltage need not have that in its middle.
        z = z * FreeAxes + PccPoint.Axis(2, (1 - FreeAxes.V) * offer.Normalize(offer.Min).V);
        var lifted = z;
        for (var k = 0; k < offer.Equalities.Count; k++)
        {
            lifted = lifted.With(DependentAxis(offer.Equalities[k]), -offer.Equalities[k].At(z));
        }

        return offer.Center + offer.Scale * lifted;
    }

    /// <summary>An equality of ours reads z_axis − h(free axes), and that first term names the axis.</summary>
    private static int DependentAxis(Polynomial equality) => equality.Terms[0].I == 1 ? 0 : 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<PccPoint> Inside(int count, Random random)
    {
        List<PccPoint> inside = new(count + Simd.Lanes);
        for (var drawn = 0; inside.Count < count && drawn < MostDraws; drawn += Simd.Lanes)
        {
            PointLanes z = default;
            for (var lane = 0; lane < Simd.Lanes; lane++)
            {
                z[lane] = low + (high - low) * new PccPoint(random.NextDouble(), random.NextDouble(), random.NextDouble());
            }

            var offered = Vector512.LessThanOrEqual(basis.At(coefficients, z), default);
            foreach (var wall in walls)
            {
                offered &= Vector512.LessThanOrEqual(z.Dot(wall.Gradient), Vector512.Create(-wall.Constant));
            }

            for (var lanes = offered.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                inside.Add(z[System.Numerics.BitOperations.TrailingZeroCount(lanes)]);
            }
        }

        return inside;
    }

    /// <summary>Points of the surface, just inside it, along some directions from offered points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PointLanes Leave(in PointLanes from, in PointLanes direction)
    {
        Vector512<double> reached = default, missed = Vector512.Create(1e12);
        foreach (var wall in walls)
        {
            var rate = direction.Dot(wall.Gradient);
            var room = (Vector512.Create(-1e-12 - wall.Constant) - from.Dot(wall.Gradient)) / rate;
            missed = Vector512.ConditionalSelect(Vector512.GreaterThan(rate, default), Vector512.Min(missed, room), missed);
        }

        for (var halving = 0; halving < 16; halving++)
        {
            var middle = halving == 0 ? missed : 0.5 * (reached + missed);
            var offered = Vector512.LessThanOrEqual(basis.At(coefficients, from + middle * direction), default);
            (reached, missed) = (Vector512.ConditionalSelect(offered, middle, reached),
                Vector512.ConditionalSelect(offered, missed, middle));
        }

        return from + reached * direction;
    }
}
