using System.Runtime.CompilerServices;

namespace FlexSim.Models.Flexibility;

/// <summary>
/// All that a DSO tells the TSO: the states of the PCC that it can deliver, and what they cost. Polynomials and planes are
/// functions of z = (x − Center) / Scale. An <c>economic</c> offer is made of curved pieces, which <see cref="Contains"/> and
/// <see cref="CostPerHour"/> follow; its polynomials and planes then describe a convex part of it. With a tap changer, the
/// two methods follow all its positions, and the properties describe one.
/// </summary>
/// <param name="Min">The lower corner of the box. An axis may have no width.</param>
/// <param name="Max">The upper corner of the box.</param>
/// <param name="Center">The origin of z.</param>
/// <param name="Scale">The unit of z; 1 on an axis of no width.</param>
public sealed record Offer(PccPoint Min, PccPoint Max, PccPoint Center, PccPoint Scale)
{
    private static readonly ConditionalWeakTable<OfferShape, InnerOffer> InnerOffers = [];

    /// <summary>At most 0 on the offered set. It has no terms where the box and the cuts say everything.</summary>
    public Polynomial Region { get; init; } = Polynomial.Empty;

    /// <summary>Planes that are at most 0 on the offered set.</summary>
    public IReadOnlyList<Plane> Cuts { get => field ?? Inner?.Cuts ?? []; init; }

    /// <summary>
    /// Polynomials that are 0 on the offered set; a flat region has one for each dependent axis that has a width.
    /// </summary>
    public IReadOnlyList<Polynomial> Equalities { get => field ?? Inner?.Equalities ?? []; init; }

    /// <summary>The smooth part of the cost per hour.</summary>
    public Polynomial CostTerms { get; init; } = Polynomial.Empty;

    /// <summary>Planes whose largest value adds to the cost per hour.</summary>
    public IReadOnlyList<Plane> CostPlanes { get => field ?? Inner?.CostPlanes ?? []; init; }

    /// <summary>The region and the cost of an offer made of pieces; null for any other.</summary>
    internal OfferShape? Shape { get; init; }

    /// <summary>How the offer is poorer than it should be; null if it is not. It names nothing inside the feeder.</summary>
    internal string? Note { get; init; }

    /// <summary>The other tap positions that it stands for; null without any.</summary>
    internal OfferLadder? Ladder { get; init; }

    private InnerOffer? Inner => Shape is null ? null : InnerOffers.GetValue(Shape, shape => InnerOffer.Of(this, shape));

    /// <summary>The coordinates z of a point.</summary>
    public PccPoint Normalize(PccPoint x) => (x - Center) / Scale;

    /// <summary>Whether a point is offered.</summary>
    /// <param name="x">The point.</param>
    /// <param name="tolerance">By how much each condition may be missed, in the units of z.</param>
    public bool Contains(PccPoint x, double tolerance = 0)
    {
        if (Ladder is { } ladder)
        {
            return ladder.Rungs.Any(rung => ladder.Rung(this, rung).Contains(x, tolerance));
        }

        PccPoint z = Normalize(x), below = (Min - x) / Scale, above = (x - Max) / Scale;
        if (!Enumerable.Range(0, 3)
            .All(axis => (below[axis] <= tolerance && above[axis] <= tolerance) || (axis < 2 && Shape is not null)))
        {
            return false;
        }

        if (Shape is { Frame: var frame })
        {
            var y = frame.ToY(x);
            var astray = (frame.ToX(y) - x) / Scale * (new PccPoint(1, 1, 1) - frame.Free);
            return Math.Max(Shape.Excess(y), Math.Max(Math.Abs(astray.P), Math.Abs(astray.Q))) <= tolerance;
        }

        return Cuts.All(cut => cut.At(z) <= tolerance)
            && Equalities.All(equality => Math.Abs(equality.At(z)) <= tolerance)
            && Region.At(z) <= tolerance;
    }

    /// <summary>The cost model's estimate at a point.</summary>
    public double CostPerHour(PccPoint x)
    {
        if (Ladder is { } ladder)
        {
            return ladder.RungAt(this, x).CostPerHour(x);
        }

        var z = Normalize(x);
        return Shape?.CostPerHour(Shape.Frame.ToY(x))
            ?? CostTerms.At(z) + (CostPlanes.Count == 0 ? 0 : CostPlanes.Max(plane => plane.At(z)));
    }
}
