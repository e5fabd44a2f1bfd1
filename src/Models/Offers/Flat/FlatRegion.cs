using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers.Safe;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Flat;

/// <summary>
/// Offers a region without volume: a set over its free axes, and for each dependent axis a polynomial of those. With several
/// units the losses leave a dependent axis a little play, and the polynomial has to stay within it.
/// </summary>
internal sealed class FlatRegion
{
    private const string Surface =
        "Its region is a sliver, and it offers a surface in its place, which can force units off merit order. ";

    /// <summary>The play closes towards the rim, so a flat region stays further from its boundary than a solid one.</summary>
    private const double Margin = 3e-3;

    /// <summary>What a tested point may miss, leaving the rest of the tolerance to the points between.</summary>
    private const double CheckMva = 0.3 * Delivery.ToleranceMva;

    private const int Refits = 6;

    /// <summary>Inside the play the losses must rise, which a solver that starts at their minimum cannot see how to do.</summary>
    private const int Restarts = 10;

    private static readonly double[] Shrinking = [0.98, 0.98, 0.95, 0.95, 0.9, 0.8, 0.7, 0.5, 0.5, 0.3, 0.1];

    private readonly Sampler sampler;
    private readonly Flatness flatness;
    private readonly Monomials basis;
    private readonly Random random;
    private readonly int batch;
    private readonly List<(PccPoint Low, PccPoint High)> fibres = [];

    private FlatRegion(Sampler sampler, Flatness flatness, int degree, Random random) =>
        (this.sampler, this.flatness, basis, this.random, batch) = (sampler, flatness, new Monomials(degree, flatness.Free),
            random, flatness.Dimensions == 2 ? 200 : 40);

    /// <summary>The region; null when no part of it passes the check.</summary>
    public static FittedRegion? Fit(Sampler sampler, Flatness flatness, OfferSettings settings, Random random)
    {
        var shadow = flatness.Dimensions == 2
            ? SafeRegion.Fit(sampler, flatness.Box, flatness.Free, settings, Margin, random)
            : new FittedRegion(Interval(flatness, sampler), [], []);
        sampler.Restarts = Restarts;
        var flat = new FlatRegion(sampler, flatness, settings.FirstDegree, random);
        return shadow is not null && flat.Lift(shadow.Offer) is { } offer
            ? new FittedRegion(offer, [], [.. flat.fibres.Select(fibre => fibre.High)])
            : null;
    }

    /// <summary>The box, drawn in at each end of a free axis that is not a limit of the PCC's voltage.</summary>
    private static Offer Interval(Flatness flatness, Sampler sampler)
    {
        var (box, pcc) = (flatness.Box, sampler.Feeder.Pcc);
        var inset = Margin * box.Scale * flatness.Free;
        return box.ToOffer() with
        {
            Min = box.Min + (box.Min.V == pcc.MinVoltagePu ? inset with { V = 0 } : inset),
            Max = box.Max - (box.Max.V == pcc.MaxVoltagePu ? inset with { V = 0 } : inset),
        };
    }

    private Offer? Lift(Offer shadow)
    {
        var offer = shadow with { Equalities = [.. flatness.Dependent.Select(axis => Equality(axis, new double[basis.Count]))] };
        Measure(Draw(offer));
        for (var round = 0; fibres.Count > 0 && round <= Refits + Shrinking.Length; round++)
        {
            offer = Refit(offer);
            var points = Draw(offer, batches: 5);
            var reached = sampler.Solve(points, offer.Normalize, Delivery.Nearest);
            PccPoint[] missed = [.. points.Where((x, k) => !Delivery.Meets(reached[k]?.Point, x, CheckMva))];
            if (missed.Length == 0)
            {
                return points.Length == 0 ? null : Enclose(offer, points) with { Note = Note(isShrunken: round > Refits) };
            }

            Measure(missed);
            offer = round >= Refits && round - Refits < Shrinking.Length
                ? Shrink(offer, points, Shrinking[round - Refits])
                : offer;
        }

        return null;
    }

    private string? Note(bool isShrunken)
    {
        var isSliver = flatness.Dependent is [var axis]
            && fibres.Exists(fibre => fibre.High[axis] - fibre.Low[axis] > 2 * Delivery.ToleranceMva);
        var note = (isSliver ? Surface : "")
            + (isShrunken ? "Its surface could not be met everywhere, so it offers a shrunken box." : "");
        return note == "" ? null : note.TrimEnd();
    }

    private PccPoint[] Draw(Offer offer, int batches = 1)
    {
        var points = new OfferedPoints(offer);
        if (flatness.Dimensions == 2)
        {
            return points.Draw(batches * batch, random);
        }

        // On an interval, Chebyshev nodes with both ends.
        PccPoint low = offer.Normalize(offer.Min), high = offer.Normalize(offer.Max);
        return [.. Enumerable.Range(0, batches * batch)
            .Select(k => points.Lift(low + (1 - Math.Cos(Math.PI * k / (batches * batch - 1))) / 2 * (high - low)))];
    }

    /// <summary>Finds the play of the dependent axes at the free coordinates of some points.</summary>
    private void Measure(PccPoint[] points)
    {
        var scale = flatness.Box.Scale;
        if (flatness.Dependent is [var axis] && sampler.Model.Units.Length > 0)
        {
            var lows = sampler.Solve(points, x => x / scale, (solver, x) => solver.Ray(x, PccPoint.Axis(axis, -1)));
            var highs = sampler.Solve(points, x => x / scale, (solver, x) => solver.Ray(x, PccPoint.Axis(axis, 1)));
            fibres.AddRange(lows.Zip(highs).Where(ends => ends is (not null, not null))
                .Select(ends => (ends.First!.Point, ends.Second!.Point)));
        }
        else
        {
            var unpriced = new PccPoint(double.PositiveInfinity, double.PositiveInfinity, 0);
            var states = sampler.Solve(points, x => x / scale, (solver, x) => solver.Nearest(x, unpriced));
            fibres.AddRange(states.OfType<RegionSample>().Select(state => (state.Point, state.Point)));
        }
    }

    /// <summary>Heavy rows keep each polynomial within the play. Light ones draw it to the side of the least losses.</summary>
    private Offer Refit(Offer offer) => offer with
    {
        Equalities = [.. flatness.Dependent.Select(axis =>
        {
            var fit = new HingeFit(basis, ridge: 1e-11, capacity: 4 * fibres.Count);
            foreach (var fibre in fibres)
            {
                PccPoint low = offer.Normalize(fibre.Low), high = offer.Normalize(fibre.High);
                var play = Math.Max(0, high[axis] - low[axis]);
                var firmness = Within(offer, fibre.High) ? 1 : 0.001;
                var pull = firmness / (1 + play * offer.Scale[axis] / CheckMva);
                fit.AtLeast(low, low[axis] + 0.15 * play, 100 * firmness);
                fit.AtMost(high, high[axis] - 0.15 * play, 100 * firmness);
                fit.AtLeast(high, high[axis] - 0.3 * play, pull);
                fit.AtMost(high, high[axis] - 0.3 * play, pull);
            }

            fit.Solve(1e-4, 40);
            return Equality(axis, fit.Coefficients);
        })],
    };

    private bool Within(Offer offer, PccPoint x) => Enumerable.Range(0, 3).All(axis =>
        flatness.Free[axis] == 0
            || Math.Abs(2 * x[axis] - offer.Min[axis] - offer.Max[axis]) <= 1.01 * (offer.Max[axis] - offer.Min[axis]));

    private Polynomial Equality(int axis, double[] coefficients) =>
        new([new Term(1 - axis, axis, 0, 1), .. basis.ToPolynomial([.. coefficients.Select(c => -c)]).Terms]);

    /// <summary>
    /// Draws the box in about the points' mean: along the free power axis, and along v when it is drastic or all there is.
    /// </summary>
    private Offer Shrink(Offer offer, PccPoint[] points, double share)
    {
        var mean = 1.0 / points.Length * points.Aggregate((a, b) => a + b);
        var cut = (1 - share) * (flatness.Dimensions == 2 && share > 0.75 ? flatness.Free with { V = 0 } : flatness.Free);
        return offer with { Min = offer.Min + cut * (mean - offer.Min), Max = offer.Max + cut * (mean - offer.Max) };
    }

    /// <summary>Widens the box along the dependent axes, so that it does not fight with the equalities.</summary>
    private Offer Enclose(Offer offer, PccPoint[] points)
    {
        var box = Box.Around([.. points, offer.Min, offer.Max]);
        var room = flatness.Dependent.Aggregate(default(PccPoint), (sum, axis) => sum + PccPoint.Axis(axis, CheckMva));
        return offer with
        {
            Min = flatness.Dependent.Aggregate(offer.Min, (min, axis) => min.With(axis, box.Min[axis])) - room,
            Max = flatness.Dependent.Aggregate(offer.Max, (max, axis) => max.With(axis, box.Max[axis])) + room,
        };
    }
}
