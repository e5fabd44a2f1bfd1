using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// Finds the frame of a region. Its <i>spine</i> is the surface that the PCC follows at any voltage while all units go together
/// from one end of the region to the other. A sliver or a flat region is measured from the spine, any other from a plane.
/// </summary>
internal sealed class FrameFit
{
    /// <summary>An axis that the units move by less than this either way is not free. Delivery tolerates the rest.</summary>
    private const double NoPlayMva = Delivery.ToleranceMva / 5;

    /// <summary>The cube is this much wider than the samples, so that it cuts nothing off between them.</summary>
    private const double Room = 1.15;

    /// <summary>The frame follows the spine if the spine leaves a plane by more than this share of the half-thickness.</summary>
    private const double Bent = 0.3;

    /// <summary>
    /// The spine is not followed where it breaks a limit by more than this, since it may be near collapse there.
    /// </summary>
    private const double FarOutside = 0.3;

    private const int Nodes = 13;

    private readonly Sampler sampler;
    private readonly ReducedSolver flow;
    private readonly List<PccPoint> known;
    private readonly IReadOnlyList<Power> first, last;
    private readonly int lead, trail;
    private readonly double minPu, maxPu;

    private FrameFit(Sampler sampler, List<RegionSample> samples, double minPu, double maxPu)
    {
        (this.sampler, this.minPu, this.maxPu) = (sampler.With(restarts: 0, fallsBack: false), minPu, maxPu);
        (flow, known) = (new ReducedSolver(sampler.Model), [.. samples.Select(sample => sample.Point)]);
        var sets = sampler.Model.Units.Select(unit => unit.Capability).ToList();
        lead = sets.Sum(set => set.MaxPMw - set.MinPMw) >= sets.Sum(set => set.MaxQMvar - set.MinQMvar) ? 0 : 1;
        trail = 1 - lead;
        (first, last) = (samples.MinBy(Total)!.Outputs, samples.MaxBy(Total)!.Outputs);

        double Total(RegionSample sample) => sample.Outputs.Sum(output => lead == 0 ? output.PMw : output.QMvar);
    }

    /// <param name="sampler">The feeder's OPFs.</param>
    /// <param name="samples">Feasible points that the frame must hold, the region's extremes among them.</param>
    /// <param name="minPu">The region's least voltage.</param>
    /// <param name="maxPu">Its largest.</param>
    public static OfferFrame Of(Sampler sampler, List<RegionSample> samples, double minPu, double maxPu) =>
        new FrameFit(sampler, samples, minPu, maxPu).Fit();

    private OfferFrame Fit()
    {
        var frame = new OfferFrame(Polynomial.Empty, Polynomial.Empty, minPu, maxPu);
        var middle = Spine(1, Nodes);
        FindCorners(Span(Regress(Follow(frame, lead, middle, thicknessShare: 0.02), trail, known, 1), trail));
        frame = Follow(frame, lead, middle, thicknessShare: 0.02);
        var flat = Span(Regress(frame, trail, known, 1), trail);
        var spine = Spine(3, 3);
        if (flat.Scale[trail] > frame.Scale[lead] / 20
            && HalfRange(Regress(frame, trail, spine, 1), trail, spine) < Bent * flat.Scale[trail])
        {
            return flat;
        }

        FindThickness();
        var bent = Follow(frame, trail, Spine(frame.Scale[lead] > 0 ? Nodes : 1, Nodes), thicknessShare: 1e-4);
        return bent.Scale[trail] < flat.Scale[trail] || flat.Scale[trail] == 0 ? bent : flat;
    }

    /// <summary>Points of the spine at Chebyshev nodes along it and along the voltage.</summary>
    private List<PccPoint> Spine(int along, int levels)
    {
        List<PccPoint> points = [];
        levels = maxPu > minPu ? levels : 1;
        along = along == Nodes && levels == 1 ? 2 * Nodes : along;
        for (var n = 0; n < along * levels; n++)
        {
            var share = Node(n / levels, along);
            Power[] outputs = [.. first.Zip(last, (a, b) =>
                new Power(double.Lerp(a.PMw, b.PMw, share), double.Lerp(a.QMvar, b.QMvar, share)))];
            if (flow.Start(outputs, double.Lerp(minPu, maxPu, Node(n % levels, levels))) && flow.Violation < FarOutside)
            {
                points.Add(flow.Point);
            }
        }

        return points.Count > 0 ? points : known;

        static double Node(int k, int count) => count == 1 ? 0.5 : (1 - Math.Cos(Math.PI * k / (count - 1))) / 2;
    }

    /// <summary>Adds the region's furthest points in directions that are spread evenly in a first frame.</summary>
    private void FindCorners(OfferFrame frame)
    {
        if (frame.Free is { P: > 0, Q: > 0 })
        {
            var weights = Designs.Directions(24, frame.Free).Select(d => Enumerable.Range(0, 3).Aggregate(
                default(PccPoint),
                (sum, axis) => sum.With(axis, d.Dot(frame.ToY(frame.ToX(default) + PccPoint.Axis(axis, 1e-3))))));
            Learn(sampler.Solve([.. weights], w => w.Unit(), (solver, w) => solver.Extreme(w)));
        }
    }

    /// <summary>Adds the boundary on both sides of the spine. The hollow side of a sliver has no furthest points.</summary>
    private void FindThickness()
    {
        if (sampler.Model.Units.Length > 0)
        {
            var rays = Spine(7, 2).SelectMany(x => new[] { (From: x, Sign: -1), (From: x, Sign: 1) }).ToList();
            Learn(sampler.Solve(rays, _ => default, (solver, ray) => solver is FastRegionSolver fast
                ? fast.TryRay(ray.From, PccPoint.Axis(trail, ray.Sign)) is { } end ? fast.Reconsider(end) : null
                : solver.Ray(ray.From, PccPoint.Axis(trail, ray.Sign))));
        }
    }

    private void Learn(RegionSample?[] samples) => known.AddRange(samples.OfType<RegionSample>().Select(sample => sample.Point));

    /// <summary>Lets an axis follow some points, by the lowest degree whose error is lost in the region's thickness.</summary>
    private OfferFrame Follow(OfferFrame frame, int axis, List<PccPoint> points, double thicknessShare)
    {
        OfferFrame? best = null;
        foreach (var degree in (int[])[axis == lead ? 1 : 2, 4, 6, 8, 10])
        {
            var fitted = Regress(frame, axis, points, degree);
            var spanned = Span(fitted, axis);
            best = best is null || spanned.Scale[axis] <= 1.1 * best.Scale[axis] ? spanned : best;
            if (HalfRange(fitted, axis, points) <= Math.Max(NoPlayMva / 10, thicknessShare * spanned.Scale[axis]))
            {
                break;
            }
        }

        return best!;
    }

    /// <summary>The frame in which an axis is a least-squares polynomial of those before it, and not free.</summary>
    private OfferFrame Regress(OfferFrame frame, int axis, List<PccPoint> points, int degree)
    {
        frame = With(frame, axis, Polynomial.Empty);
        var basis = new Monomials(degree, axis == lead ? PccPoint.Axis(2, frame.Free.V) : frame.Free);
        var coefficients =
            new LeastSquares(basis, [.. points.Select(frame.ToY)], ridge: 1e-14).Fit([.. points.Select(x => x[axis])]);
        return With(frame, axis, basis.ToPolynomial(Array.ConvertAll(coefficients, Rounding.Round)));
    }

    /// <summary>Makes an axis free over the range that the known points leave it, if they leave it any.</summary>
    private OfferFrame Span(OfferFrame frame, int axis)
    {
        var (low, high) = Range(frame, axis, known);
        if (Math.Max(high, -low) <= NoPlayMva)
        {
            return frame;
        }

        Term middle = new(0, 0, 0, (low + high) / 2), span = new(1 - axis, axis, 0, Room * (high - low) / 2 + NoPlayMva);
        var rounded = Polynomial.Sum([.. frame[axis].Terms, middle, span]).Terms
            .Select(term => term with { Coefficient = Rounding.Round(term.Coefficient) });
        return With(frame, axis, new Polynomial([.. rounded]));
    }

    private static double HalfRange(OfferFrame frame, int axis, List<PccPoint> points) =>
        Range(frame, axis, points) is var (low, high) ? (high - low) / 2 : 0;

    private static (double Low, double High) Range(OfferFrame frame, int axis, List<PccPoint> points)
    {
        double[] residuals = [.. points.Select(x => x[axis] - frame[axis].At(frame.ToY(x)))];
        return (residuals.Min(), residuals.Max());
    }

    private static OfferFrame With(OfferFrame frame, int axis, Polynomial polynomial) =>
        new(axis == 0 ? polynomial : frame.P, axis == 1 ? polynomial : frame.Q, frame.MinPu, frame.MaxPu);
}
