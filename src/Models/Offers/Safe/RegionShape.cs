using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Safe;

/// <summary>An offered set in the making: cuts, and a one-sided polynomial. Lengths are in the frame's y.</summary>
internal sealed class RegionShape
{
    /// <summary>What fits 4 kB beside the polynomials. Past it, leaks are closed by raising the polynomial.</summary>
    private const int MostCuts = 56;

    /// <summary>The distance between candidates on a face. Closer takes longer, and further can miss a bulge.</summary>
    private const double Spacing = 0.08;

    private readonly RegionExplorer explorer;
    private readonly Frame frame;
    private readonly List<Plane> cuts;
    private readonly Skeleton skeleton;
    private readonly double margin;
    private Polytope polytope;

    /// <summary>What is tested must be what is sent, so these are the fit's coefficients after rounding.</summary>
    private double[] coefficients = [];

    /// <param name="explorer">The boundary found so far, and later.</param>
    /// <param name="degree">The polynomial's degree.</param>
    /// <param name="cuts">The first cuts, over y.</param>
    /// <param name="margin">How far inside the boundary to stay.</param>
    public RegionShape(RegionExplorer explorer, int degree, List<Plane> cuts, double margin)
    {
        (this.explorer, frame, this.cuts, this.margin) = (explorer, explorer.Frame, cuts, margin);
        skeleton = new Skeleton(frame, frame.Axes == Monomials.AllAxes
            ? explorer.Hull.Cover(Spacing)
            : Designs.Directions(400, frame.Axes));
        skeleton.Span(polytope = new Polytope([.. frame.BoxFaces, .. cuts]));
        Polynomial = new OneSidedFit(explorer, polytope, degree, margin);
    }

    private OneSidedFit Polynomial { get; }

    /// <summary>Before the first fit: adds points all over the surface that the boundary found so far suggests.</summary>
    public void Expect(List<Candidate> candidates)
    {
        skeleton.Guess(explorer.Cloud, margin, everyNthRay: 3, (candidate, height) =>
        {
            if (height == 0)
            {
                candidates.Add(candidate);
            }
        });
        candidates.AddRange(polytope.Corners(frame.Axes).Where(y => explorer.Cloud.Witness(y).Height(y) < -margin)
            .Select(y => new Candidate(y, Feature.Corner)));
    }

    /// <summary>Adds points all over the offered surface, as far as they are wanted.</summary>
    public void Cover(List<Candidate> candidates, Func<PccPoint, bool> wanted) =>
        new SurfaceScan(frame, polytope, explorer.Cloud, Polynomial.Basis, coefficients)
            .Collect(skeleton.Segments, wanted, candidates);

    /// <inheritdoc cref="OneSidedFit.Fit"/>
    public void Fit(IReadOnlyList<BoundaryPoint> rays, IReadOnlyList<BoundaryPoint> edges, Random random) =>
        Keep(Polynomial.Fit(rays, edges, skeleton, random));

    /// <inheritdoc cref="OneSidedFit.Refit"/>
    public void Refit(List<Leak> leaks, List<PccPoint> hollows) => Keep(Polynomial.Refit(leaks, hollows));

    public void RaiseDegree(int degree) => Keep(Polynomial.RaiseDegree(degree));

    /// <summary>
    /// The share of the region's volume that the offer leaves out, judged along the rays to some boundary points.
    /// </summary>
    public double Loss(IReadOnlyList<BoundaryPoint> rays)
    {
        double[] kept = [.. rays.Select(_ => 7 / 8.0)], volumes = [.. rays.Select(ray => Math.Pow(ray.Point.Length, 3))];
        var points = new PointColumns([.. rays.Select(ray => ray.Point)]);
        var values = new double[points.Padded];
        for (var stride = 1 / 16.0; stride > 1e-4; stride /= 2)
        {
            for (var k = 0; k < kept.Length; k++)
            {
                points[k] = frame.ToZ((kept[k] + stride) * rays[k].Point);
            }

            Polynomial.Basis.Evaluate(coefficients, points, values);
            for (var k = 0; k < kept.Length; k++)
            {
                kept[k] += values[k] <= 0 ? stride : 0;
            }
        }

        return 1 - rays.Select((ray, k) => volumes[k] * Math.Pow(Math.Min(kept[k], polytope.Span(ray.Point).To), 3))
            .Sum() / volumes.Sum();
    }

    /// <summary>
    /// Closes leaks by steps that only take points away, and so open no new ones: each by a cut along its tangent plane or by
    /// raising f, whichever loses less.
    /// </summary>
    /// <param name="leaks">The leaks.</param>
    /// <param name="surface">Boundary points spread evenly over the surface, to weigh the losses by.</param>
    /// <param name="caution">By how many margins to stay inside each leak's boundary point.</param>
    /// <returns>Whether f was raised.</returns>
    public bool Tighten(List<Leak> leaks, IReadOnlyList<BoundaryPoint> surface, double caution)
    {
        double[] cutOff = [.. surface.Select(sample => Math.Max(margin, polytope.Excess(sample.Point)))];
        var constant = coefficients[0];
        var curved = cutOff.Count(depth => depth == margin);
        foreach (var leak in leaks.OrderByDescending(leak => leak.Height))
        {
            var (y, normal, depth) = (leak.Point, leak.Boundary.Normal, leak.Height + caution * margin);
            var raise = Math.Max(-At(y - depth * normal), OneSidedFit.Slope * depth - At(y));
            if (raise <= 0 || cuts.Exists(cut => cut.At(y) > depth / 2))
            {
                continue;
            }

            var cut = new Plane(depth - normal.Dot(y), normal);
            var lostByCut = surface.Select((sample, k) => Math.Max(0, cut.At(sample.Point) - cutOff[k])).Sum();
            if (cuts.FindIndex(other => other.Gradient.Dot(normal) > 0.9999 && other.At(y) > -margin) is >= 0 and var twin)
            {
                cuts[twin] = cuts[twin] with { Constant = cuts[twin].Constant + depth };
            }
            else if (cuts.Count < MostCuts && lostByCut < raise * curved)
            {
                cuts.Add(cut);
            }
            else
            {
                coefficients[0] = Rounding.RoundUp(coefficients[0] + raise);
            }
        }

        skeleton.Span(polytope = new Polytope([.. frame.BoxFaces, .. cuts]));
        return coefficients[0] > constant;
    }

    public Offer ToOffer(Box box) => box.ToOffer() with
    {
        Region = Polynomial.Basis.ToPolynomial(coefficients),
        Cuts = [.. cuts.Where(cut => polytope.Faces.Any(face => face.Normal == cut.Gradient)).Select(frame.ToZ)
            .Select(Rounding.Round)],
    };

    private double At(PccPoint y) => Polynomial.Basis.At(coefficients, PointLanes.All(frame.ToZ(y)))[0];

    private void Keep(double[] fitted) => coefficients = Array.ConvertAll(fitted, Rounding.Round);
}
