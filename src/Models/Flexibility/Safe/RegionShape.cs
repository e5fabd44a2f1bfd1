using FlexSim.Models.Flexibility.Fitting;
using FlexSim.Models.Flexibility.Sampling;

namespace FlexSim.Models.Flexibility.Safe;

/// <summary>
/// An offered set in the making: cuts, and a polynomial f fitted from one side. Heavy rows ask for f ≥ 0 at the boundary and
/// beyond, wherever the cuts do not already answer for it; light rows ask for f &lt; 0 inside. Lengths are in the frame's y,
/// and f is about the distance from the boundary.
/// </summary>
internal sealed class RegionShape
{
    private const int MostCuts = 48;

    /// <summary>The light rows lie this far inside the boundary.</summary>
    private const double Depth = 0.004;

    private const double Heavy = 100;
    private const double FirstWeight = 3;

    /// <summary>Away from the boundary, f is asked for this share of the distance: enough to leave no island or hollow.</summary>
    private const double Slope = 0.1;

    /// <summary>Keeps the coefficients small, which the TSO's solver needs.</summary>
    private const double Ridge = 1e-6;

    private const double Tolerance = 0.003;

    private readonly BoundaryCloud cloud;
    private readonly Frame frame;
    private readonly Monomials basis;
    private readonly HingeFit fit;
    private readonly List<Plane> cuts;
    private readonly List<int> heavyRows = [];
    private readonly double margin;
    private double[] coefficients = [];
    private Polytope polytope;
    private SurfaceProbe probe;
    private int excluded;

    /// <param name="explorer">The boundary found so far, and later.</param>
    /// <param name="degree">The polynomial's degree.</param>
    /// <param name="cuts">The first cuts, over y.</param>
    /// <param name="margin">How far inside the boundary to stay.</param>
    public RegionShape(RegionExplorer explorer, int degree, List<Plane> cuts, double margin)
    {
        (cloud, frame, basis, this.cuts, this.margin) = (explorer.Cloud, explorer.Frame, new Monomials(degree, explorer.Frame.Axes), cuts, margin);
        fit = new HingeFit(basis, _ => Ridge);
        (polytope, probe) = Enclose();
    }

    /// <summary>Points all over the offered surface.</summary>
    public List<Probe> Probes() => probe.Of(basis, coefficients);

    /// <summary>Before the first fit: points all over the surface that the boundary found so far suggests.</summary>
    public List<Probe> ExpectedProbes() =>
    [
        .. probe.Guess(cloud, margin).Where(guess => guess.Height == 0).Select(guess => guess.Probe),
        .. polytope.Faces.SelectMany(corners => corners).Select(y => y * frame.Axes)
            .Where(y => cloud.Witness(y).Height(y) < -margin).Select(y => new Probe(y, Feature.Corner)),
    ];

    /// <param name="surface">Boundary points spread evenly over the surface.</param>
    /// <param name="edges">Boundary points that crowd on edges.</param>
    /// <param name="random">Places the rows in the box's empty corners.</param>
    public void Fit(IReadOnlyList<BoundaryPoint> surface, IReadOnlyList<BoundaryPoint> edges, Random random)
    {
        AskInside(surface, 1);
        AskInside(edges, 0.3);
        AskOutside(random);
        ExcludeNewPoints(FirstWeight);

        // Heavy rows from the start would enter one Newton step at a time.
        fit.Solve(0.02, 8);
        heavyRows.ForEach(row => fit.Reweight(row, Heavy / FirstWeight));
        for (var round = 0; round < 2; round++)
        {
            fit.Solve(0.02, 8);
            heavyRows.ForEach(fit.Insist);
        }

        Solve();
    }

    /// <summary>Fits again, with the leaks and all boundary points found since the last fit.</summary>
    public void Refit(List<Leak> leaks)
    {
        heavyRows.ForEach(fit.Insist);
        ExcludeNewPoints(Heavy);
        foreach (var leak in leaks)
        {
            fit.AtLeast(frame.ToZ(leak.Point), 3 * Slope * (leak.Height + margin), 3 * Heavy);
        }

        Solve();
    }

    /// <summary>
    /// Closes leaks by steps that only take points away, and so open no new ones: each by a cut along its tangent plane or by
    /// raising f, whichever loses less.
    /// </summary>
    /// <param name="leaks">The leaks.</param>
    /// <param name="surface">Boundary points spread evenly over the surface, to weigh the losses by.</param>
    /// <param name="caution">By how many margins to stay inside each leak's boundary point.</param>
    public void Tighten(List<Leak> leaks, IReadOnlyList<BoundaryPoint> surface, double caution)
    {
        var curved = surface.Count(sample => polytope.Excess(sample.Point) < margin);
        foreach (var leak in leaks.OrderByDescending(leak => leak.Height))
        {
            var (normal, depth) = (leak.Boundary.Normal, leak.Height + caution * margin);
            if (At(leak.Point) > Slope * depth || cuts.Any(cut => cut.At(leak.Point) > depth / 2))
            {
                continue;
            }

            var cut = new Plane(depth - normal.Dot(leak.Point), normal);
            var raise = Math.Max(-At(leak.Point - depth * normal), Slope * depth - At(leak.Point));
            var lostByCut = surface.Sum(sample => Math.Max(0, cut.At(sample.Point) - Math.Max(margin, polytope.Excess(sample.Point))));
            var twin = cuts.FindIndex(other => other.Gradient.Dot(normal) > 0.9999 && other.At(leak.Point) > -margin);
            if (twin >= 0)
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

        (polytope, probe) = Enclose();
    }

    public Offer ToOffer(Box box) => box.ToOffer() with
    {
        Region = basis.ToPolynomial(coefficients),
        Cuts = [.. cuts.Select(frame.ToZ).Select(Rounding.Round)],
    };

    private double At(PccPoint y) => basis.ToPolynomial(coefficients).At(frame.ToZ(y));

    private (Polytope, SurfaceProbe) Enclose()
    {
        var enclosure = new Polytope(
            [.. Enumerable.Range(0, 6).Select(face => frame.ToY(new Plane(-1, PccPoint.Axis(face / 2, face % 2 * 2 - 1)))), .. cuts]);
        return (enclosure, new SurfaceProbe(enclosure, frame));
    }

    /// <summary>What is tested is what is sent, so the coefficients are rounded here.</summary>
    private void Solve()
    {
        fit.Solve(Tolerance, 15);
        coefficients = Array.ConvertAll(fit.Coefficients, Rounding.Round);
    }

    private void AskInside(IReadOnlyList<BoundaryPoint> samples, double weight)
    {
        for (var k = 0; k < samples.Count; k++)
        {
            var (y, normal) = samples[k];
            fit.AtMost(frame.ToZ(y - Depth * normal), -Depth, weight);
            var deep = (1 - Math.Pow(2, -1 - k % 4) * (1 + k % 7 / 7.0)) * y;
            if (k % 3 == 0 && cloud.Witness(deep).Height(deep) is < 0 and var height)
            {
                fit.AtMost(frame.ToZ(deep), Slope * Math.Max(height, -0.3), 0.1);
            }
        }
    }

    /// <summary>Between the samples, the tangent planes stand in for the boundary, above all where it meets a cut.</summary>
    private void AskOutside(Random random)
    {
        var around = Designs.LatinHypercube(400, random).Select(z => frame.ToY(z * frame.Axes))
            .Concat(cloud.Points.Select((sample, k) => sample.Point + (k % 2 == 0 ? 0.02 : 0.08) * sample.Normal));
        foreach (var y in around.Where(y => polytope.Excess(y) < 0))
        {
            if (cloud.Witness(y).Height(y) is > 0.01 and var height)
            {
                fit.AtLeast(frame.ToZ(y), Slope * Math.Min(height, 0.3), 1);
            }
        }

        foreach (var (guess, height) in probe.Guess(cloud, margin))
        {
            if (height == 0)
            {
                heavyRows.Add(fit.AtLeast(frame.ToZ(guess.Point), 0, FirstWeight));
            }
            else
            {
                fit.AtLeast(frame.ToZ(guess.Point), Slope * Math.Min(height, 0.1), 10);
            }
        }
    }

    private void ExcludeNewPoints(double weight)
    {
        for (; excluded < cloud.Points.Count; excluded++)
        {
            var inner = cloud.Points[excluded].Point - margin * cloud.Points[excluded].Normal;
            if (polytope.Excess(inner) < margin / 4)
            {
                heavyRows.Add(fit.AtLeast(frame.ToZ(inner), 0, weight));
            }
        }
    }
}
