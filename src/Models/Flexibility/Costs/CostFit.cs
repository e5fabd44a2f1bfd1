using FlexSim.Models.Flexibility.Fitting;

namespace FlexSim.Models.Flexibility.Costs;

/// <summary>A cost model over z: a polynomial plus the largest of some planes.</summary>
internal sealed record CostModel(Polynomial Terms, IReadOnlyList<Plane> Planes)
{
    public Offer Price(Offer offer) => offer with { CostTerms = Terms, CostPlanes = Planes };
}

/// <summary>Fits an offer's cost model to least costs at known points.</summary>
internal static class CostFit
{
    /// <summary>Every this-many-th sample is held out while the form is chosen.</summary>
    private const int HoldOut = 5;

    /// <summary>A form with more numbers must bring the held-out error below this share.</summary>
    private const double WorthIt = 0.85;

    private const double Ridge = 1e-9;

    /// <param name="offer">The region.</param>
    /// <param name="axes">1 on each axis that the cost may depend on.</param>
    /// <param name="samples">At least one sample.</param>
    /// <param name="kind">The form, or <see cref="CostModelKind.Auto"/> for the one with the least held-out error.</param>
    public static Offer Fit(Offer offer, PccPoint axes, IReadOnlyList<CostSample> samples, CostModelKind kind)
    {
        CostSample[] all = [.. samples.Select(s => new CostSample(offer.Normalize(s.Point) * axes, s.CostPerHour, s.Gradient * offer.Scale * axes))];
        if (kind is CostModelKind.Quadratic or CostModelKind.Quartic || all.Length < 4 * HoldOut)
        {
            return Polynomial(all, kind == CostModelKind.Quartic ? 4 : 2, axes, ridge: 0).Price(offer);
        }

        // On a flat region the multipliers are not unique, so a smooth fit's slopes stand in for them.
        if (offer.Equalities.Count > 0)
        {
            var smooth = Polynomial(all, 4, axes, Ridge).Terms;
            all = [.. all.Select(s => s with { Gradient = MeritOrderFit.Slope(smooth, s.Point) })];
        }

        CostSample[] training = [.. all.Where((_, k) => k % HoldOut != 0)];
        var merit = MeritOrderFit.Grow(training, axes);
        Func<CostSample[], CostModel>[] forms =
        [
            some => Polynomial(some, 2, axes, Ridge),
            some => Polynomial(some, 4, axes, Ridge),
            some => MeritOrderFit.Polish(merit, some, 2, axes),
            some => MeritOrderFit.Polish(merit, some, 4, axes),
        ];
        var (best, least) = (0, double.PositiveInfinity);
        var floor = 1e-7 * all.Max(sample => Math.Abs(sample.CostPerHour));
        for (var form = kind == CostModelKind.Planes ? 2 : 0; form < forms.Length; form++)
        {
            var model = forms[form](training).Price(new Offer(default, default, default, Monomials.AllAxes));
            var error = Math.Sqrt(all.Where((_, k) => k % HoldOut == 0).Average(s => Math.Pow(model.CostPerHour(s.Point) - s.CostPerHour, 2)));
            (best, least) = error + floor < WorthIt * least ? (form, error) : (best, least);
        }

        var (terms, planes) = forms[best](all);
        return new CostModel(new([.. terms.Terms.Select(t => t with { Coefficient = Rounding.Round(t.Coefficient) })]), [.. planes.Select(Rounding.Round)]).Price(offer);
    }

    private static CostModel Polynomial(CostSample[] samples, int degree, PccPoint axes, double ridge)
    {
        var basis = new Monomials(degree, axes);
        var fit = new LeastSquares(basis, [.. samples.Select(sample => sample.Point)], ridge);
        return new CostModel(basis.ToPolynomial(fit.Fit([.. samples.Select(sample => sample.CostPerHour)])), []);
    }
}
