using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Offers.Costs;

/// <summary>A cost model over z: a polynomial plus the largest of some planes.</summary>
internal sealed record CostModel(Polynomial Terms, Plane[] Planes)
{
    public static CostModel Zero { get; } = new(Polynomial.Empty, []);

    public CostModel Rounded() => new(
        new Polynomial([.. Terms.Terms.Select(term => term with { Coefficient = Rounding.Round(term.Coefficient) })]),
            [.. Planes.Select(Rounding.Round)]);

    public Offer Price(Offer offer) => offer with { CostTerms = Terms, CostPlanes = Planes };
}
