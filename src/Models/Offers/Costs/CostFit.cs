using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Costs;

/// <summary>Fits an offer's cost model to least costs at known points.</summary>
internal static class CostFit
{
    /// <summary>Every this-many-th sample is held out until the form is chosen.</summary>
    private const int HoldOut = 5;

    private const int MostPlanes = 48;
    private const int SamplesPerPlane = 7;
    private const int Rounds = 3;

    /// <summary>
    /// A polynomial alone errs most where few samples show it, so it must beat the forms with planes by this factor.
    /// </summary>
    private const double WorthIt = 1.2;

    /// <summary>A Mvar is seldom worth more to the TSO than this share of the price of a MW.</summary>
    private const double UsualReactivePrice = 0.3;

    /// <param name="offer">The region.</param>
    /// <param name="axes">1 on each axis that the cost may depend on.</param>
    /// <param name="samples">At least one sample.</param>
    /// <param name="kind">The form, or <see cref="CostModelKind.Auto"/> for the one with the least held-out error.</param>
    public static Offer Fit(Offer offer, PccPoint axes, IReadOnlyList<CostSample> samples, CostModelKind kind)
    {
        CostSample[] all =
            [.. samples.Select(
                s => new CostSample(offer.Normalize(s.Point) * axes, s.CostPerHour, s.Gradient * offer.Scale * axes))];
        if (kind is CostModelKind.Quadratic or CostModelKind.Quartic || all.Length < 4 * HoldOut)
        {
            var basis = new Monomials(kind == CostModelKind.Quartic ? 4 : 2, axes);
            return new CostModel(basis.ToPolynomial(Regression(basis, all, ridge: 0).Coefficients), []).Price(offer);
        }

        var price = samples.Select(sample => Math.Abs(sample.Gradient.P)).Order().ElementAt(samples.Count * 3 / 4);
        var model = offer.Equalities.Count > 0
            ? Choose(WithSmoothSlopes(all, axes), axes, kind, double.PositiveInfinity)
            : Choose(all, axes, kind, UsualReactivePrice * price * offer.Scale.Q + 1e-9);
        return model.Rounded().Price(offer);
    }

    private static CostModel Choose(CostSample[] all, PccPoint axes, CostModelKind kind, double usualSlope)
    {
        CostSample[] training = [.. all.Where((_, k) => k % HoldOut != 0)], heldOut = [.. all.Where((_, k) => k % HoldOut == 0)];
        CostErrors quadratic = new(training, new Monomials(2, axes), usualSlope),
            quartic = new(training, new Monomials(4, axes), usualSlope);
        CostModel smooth = new MeritOrderFit(quadratic, CostModel.Zero).Improve(2).Model, merit = Grow(quadratic, training);
        (Monomials Basis, CostModel Model)[] forms =
        [
            (quadratic.Basis, smooth),
            (quartic.Basis, new MeritOrderFit(quartic, smooth).Improve(2).Model),
            (quadratic.Basis, merit),
            (quartic.Basis, new MeritOrderFit(quartic, merit).Improve(2).Model),
        ];
        var judge = new CostErrors(heldOut, quartic.Basis, usualSlope);
        var floor = 1e-6 * all.Max(sample => Math.Abs(sample.CostPerHour));
        var best = forms.Skip(kind == CostModelKind.Planes ? 2 : 0)
            .MinBy(form => Math.Max(floor, judge.Of(form.Model) * (form.Model.Planes.Length == 0 ? WorthIt : 1)));
        return new MeritOrderFit(new CostErrors(all, best.Basis, usualSlope), best.Model).Improve(3).Model;
    }

    /// <summary>
    /// Starts from tangent planes alone, which underrate a convex cost everywhere; then the quadratic joins in.
    /// </summary>
    private static CostModel Grow(CostErrors errors, CostSample[] samples)
    {
        var (middle, most) =
            (samples.MinBy(sample => sample.Point.Length), Math.Min(MostPlanes, 1 + samples.Length / SamplesPerPlane));
        var tangent = new Plane(middle.CostPerHour - middle.Gradient.Dot(middle.Point), middle.Gradient);
        var fit = new MeritOrderFit(errors, new CostModel(Polynomial.Empty, [tangent]), most);
        for (var round = 0; round < Rounds; round++)
        {
            for (var adding = true; adding && fit.Planes < (round == 0 ? most / 2 : most);)
            {
                adding = fit.AddPlane();
            }

            fit.Improve(3);
        }

        return fit.Model;
    }

    /// <summary>On a flat region the multipliers are not unique, so the slopes of a smooth fit stand in for them.</summary>
    private static CostSample[] WithSmoothSlopes(CostSample[] samples, PccPoint axes)
    {
        var basis = new Monomials(6, axes);
        var (fit, coefficients) = Regression(basis, samples, ridge: 1e-9);
        var slopes = Enumerable.Range(0, 3).Select(axis => fit.Evaluate(basis.Derivative(coefficients, axis))).ToArray();
        return [.. samples.Select(
            (sample, k) => sample with { Gradient = new PccPoint(slopes[0][k], slopes[1][k], slopes[2][k]) })];
    }

    private static (LeastSquares Fit, double[] Coefficients) Regression(Monomials basis, CostSample[] samples, double ridge)
    {
        var fit = new LeastSquares(basis, [.. samples.Select(sample => sample.Point)], ridge);
        return (fit, fit.Fit([.. samples.Select(sample => sample.CostPerHour)]));
    }
}
