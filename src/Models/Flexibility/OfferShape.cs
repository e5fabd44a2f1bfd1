namespace FlexSim.Models.Flexibility;

/// <summary>A region and its cost, each as the largest of a few low-degree polynomials of a frame's y.</summary>
/// <param name="Frame">The coordinates. Every offered y lies in the cube from −1 to 1.</param>
/// <param name="Limits">Polynomials that are all at most 0 on the offered set.</param>
/// <param name="BaseCost">The cost per hour that the largest of <paramref name="Costs"/> adds to.</param>
/// <param name="Costs">The pieces of the cost per hour.</param>
/// <param name="Inside">An offered y with room around it.</param>
internal sealed record OfferShape(
    OfferFrame Frame, IReadOnlyList<Polynomial> Limits, double BaseCost, IReadOnlyList<Polynomial> Costs, PccPoint Inside)
{
    /// <summary>By how much a y misses the cube or the worst limit; negative inside.</summary>
    public double Excess(PccPoint y)
    {
        var excess = Math.Max(Math.Abs(y.P), Math.Max(Math.Abs(y.Q), Math.Abs(y.V))) - 1;
        foreach (var limit in Limits)
        {
            excess = Math.Max(excess, limit.At(y));
        }

        return excess;
    }

    public double CostPerHour(PccPoint y) => BaseCost + (Costs.Count == 0 ? 0 : Costs.Max(piece => piece.At(y)));
}
