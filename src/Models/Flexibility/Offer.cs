namespace FlexSim.Models.Flexibility;

/// <summary>
/// All that a DSO tells the TSO: the states of the PCC that it can deliver, and what they cost. Polynomials and planes are
/// functions of z = (x − Center) / Scale.
/// </summary>
/// <param name="Min">The lower corner of the box. An axis may have no width.</param>
/// <param name="Max">The upper corner of the box.</param>
/// <param name="Center">The origin of z.</param>
/// <param name="Scale">The unit of z; 1 on an axis of no width.</param>
public sealed record Offer(PccPoint Min, PccPoint Max, PccPoint Center, PccPoint Scale)
{
    /// <summary>At most 0 on the offered set. It has no terms where the box and the cuts say everything.</summary>
    public Polynomial Region { get; init; } = Polynomial.Empty;

    /// <summary>Planes that are at most 0 on the offered set.</summary>
    public IReadOnlyList<Plane> Cuts { get; init; } = [];

    /// <summary>
    /// Polynomials that are 0 on the offered set; a flat region has one for each dependent axis that has a width.
    /// </summary>
    public IReadOnlyList<Polynomial> Equalities { get; init; } = [];

    /// <summary>The smooth part of the cost per hour.</summary>
    public Polynomial CostTerms { get; init; } = Polynomial.Empty;

    /// <summary>Planes whose largest value adds to the cost per hour.</summary>
    public IReadOnlyList<Plane> CostPlanes { get; init; } = [];

    /// <summary>The coordinates z of a point.</summary>
    public PccPoint Normalize(PccPoint x) => (x - Center) / Scale;

    /// <summary>Whether a point is offered.</summary>
    /// <param name="x">The point.</param>
    /// <param name="tolerance">By how much each condition may be missed, in the units of z.</param>
    public bool Contains(PccPoint x, double tolerance = 0)
    {
        PccPoint z = Normalize(x), below = (Min - x) / Scale, above = (x - Max) / Scale;
        return Enumerable.Range(0, 3).All(axis => below[axis] <= tolerance && above[axis] <= tolerance)
            && Cuts.All(cut => cut.At(z) <= tolerance)
            && Equalities.All(equality => Math.Abs(equality.At(z)) <= tolerance)
            && Region.At(z) <= tolerance;
    }

    /// <summary>The cost model's estimate at a point.</summary>
    public double CostPerHour(PccPoint x)
    {
        var z = Normalize(x);
        return CostTerms.At(z) + (CostPlanes.Count == 0 ? 0 : CostPlanes.Max(plane => plane.At(z)));
    }
}
