using FlexSim.Models.Flexibility.Fitting;

namespace FlexSim.Models.Flexibility.Costs;

/// <summary>A cost model over z: a polynomial plus the largest of some planes.</summary>
internal sealed record CostModel(Polynomial Terms, IReadOnlyList<Plane> Planes)
{
    public static CostModel Zero { get; } = new(Polynomial.Empty, []);

    public Offer Price(Offer offer) => offer with { CostTerms = Terms, CostPlanes = Planes };
}

/// <summary>Fits an offer's cost model to least costs at known points.</summary>
internal static class CostFit
{
    /// <summary>Every this-many-th sample is held out while the form is chosen.</summary>
    private const int HoldOut = 5;

    private const int MostPlanes = 32;

    /// <summary>A form with more numbers must bring the held-out error below this share.</summary>
    private const double WorthIt = 0.95;

    /// <summary>
    /// A setpoint lands where a Mvar costs the DSO what it is worth to the TSO, which is seldom more than this share of the
    /// price of a MW. Errors count less where it costs more.
    /// </summary>
    private const double UsualReactivePrice = 0.1;

    private const double LeastWeight = 0.03;

    /// <param name="offer">The region.</param>
    /// <param name="axes">1 on each axis that the cost may depend on.</param>
    /// <param name="samples">At least one sample.</param>
    /// <param name="kind">The form, or <see cref="CostModelKind.Auto"/> for the one with the least held-out error.</param>
    public static Offer Fit(Offer offer, PccPoint axes, IReadOnlyList<CostSample> samples, CostModelKind kind)
    {
        var price = samples.Select(sample => Math.Abs(sample.Gradient.P)).Order().ElementAt(samples.Count * 3 / 4) + 1e-9;
        WeightedCost[] all = [.. samples.Select(s => new WeightedCost(
            offer.Normalize(s.Point) * axes, s.CostPerHour, s.Gradient * offer.Scale * axes,
            LeastWeight + 1 / (1 + Math.Pow(s.Gradient.Q / (UsualReactivePrice * price), 2))))];
        if (kind is CostModelKind.Quadratic or CostModelKind.Quartic || all.Length < 4 * HoldOut)
        {
            var basis = new Monomials(kind == CostModelKind.Quartic ? 4 : 2, axes);
            return offer with { CostTerms = basis.ToPolynomial(Regression(basis, all, ridge: 0).Coefficients), CostPlanes = [] };
        }

        var (terms, planes) = Choose(offer.Equalities.Count > 0 ? WithSmoothSlopes(all, axes) : all, axes, kind);
        var rounded = terms.Terms.Select(term => term with { Coefficient = Rounding.Round(term.Coefficient) });
        return new CostModel(new Polynomial([.. rounded]), [.. planes.Select(Rounding.Round)]).Price(offer);
    }

    private static CostModel Choose(WeightedCost[] all, PccPoint axes, CostModelKind kind)
    {
        WeightedCost[] training = [.. all.Where((_, k) => k % HoldOut != 0)], heldOut = [.. all.Where((_, k) => k % HoldOut == 0)];
        Monomials quadratic = new(2, axes), quartic = new(4, axes);
        var smooth = new MeritOrderFit(training, quadratic, CostModel.Zero).Improve(3).Model;
        var merit = new MeritOrderFit(training, quadratic, CostModel.Zero, MostPlanes);
        var most = Math.Min(MostPlanes, 1 + training.Length / 8);
        for (var attempt = 1; attempt <= 3 * most / 2 && merit.Planes < most; attempt++)
        {
            merit.AddPlane();
            merit.Improve(attempt > 4 && attempt % 2 == 0 ? 1 : 0);
        }

        (Monomials Basis, CostModel Model)[] forms =
        [
            (quadratic, smooth),
            (quartic, new MeritOrderFit(training, quartic, smooth).Improve(2).Model),
            (quadratic, merit.Improve(2).Model),
            (quartic, new MeritOrderFit(training, quartic, merit.Model).Improve(2).Model),
        ];
        var floor = 1e-6 * all.Max(sample => Math.Abs(sample.Cost));
        var (best, least) = (forms[^1], double.PositiveInfinity);
        foreach (var form in forms.Skip(kind == CostModelKind.Planes ? 2 : 0))
        {
            var model = form.Model.Price(new Offer(default, default, default, Monomials.AllAxes));
            var error = heldOut.Average(s => s.Weight * Math.Abs(model.CostPerHour(s.Z) - s.Cost));
            (best, least) = error + floor < WorthIt * least ? (form, error) : (best, least);
        }

        return new MeritOrderFit(all, best.Basis, best.Model).Improve(3).Model;
    }

    /// <summary>On a flat region the multipliers are not unique, so the slopes of a smooth fit stand in for them.</summary>
    private static WeightedCost[] WithSmoothSlopes(WeightedCost[] samples, PccPoint axes)
    {
        var basis = new Monomials(6, axes);
        var (fit, coefficients) = Regression(basis, samples, ridge: 1e-9);
        var slopes = Enumerable.Range(0, 3).Select(axis => fit.Evaluate(basis.Derivative(coefficients, axis))).ToArray();
        return [.. samples.Select((s, k) => s with { Slope = new PccPoint(slopes[0][k], slopes[1][k], slopes[2][k]), Weight = 1 })];
    }

    private static (LeastSquares Fit, double[] Coefficients) Regression(Monomials basis, WeightedCost[] samples, double ridge)
    {
        var fit = new LeastSquares(basis, [.. samples.Select(sample => sample.Z)], ridge);
        return (fit, fit.Fit([.. samples.Select(sample => sample.Cost)]));
    }
}
