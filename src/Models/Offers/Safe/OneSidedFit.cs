using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Safe;

/// <summary>
/// The region's polynomial f, which is about the distance from the boundary in y. Heavy rows ask for f ≥ 0 at the boundary
/// and beyond, as far as the polytope does not already answer for it; light rows ask for f &lt; 0 inside.
/// </summary>
internal sealed class OneSidedFit(RegionExplorer explorer, Polytope polytope, int degree, double margin)
{
    /// <summary>Away from the boundary, f is asked for this share of the distance: enough to leave no island.</summary>
    public const double Slope = 0.1;

    /// <summary>The same inside, where it is to leave no hollow.</summary>
    private const double DeepSlope = 0.2;

    /// <summary>Rows spread through the inside. More leave fewer hollows, and slow every Newton step.</summary>
    private const int DeepRows = 1200;

    // Light rows lie at depths spread evenly in the logarithm. Asked for the root of the depth, each that is missed costs
    // about the volume that it stands for.
    private const double Shallowest = 0.002;
    private const double Deepest = 0.03;
    private const double Depth = 0.004;

    /// <summary>A heavy row's weight, where a light one has about 1. More leaks less and loses more volume.</summary>
    private const double Heavy = 100;

    /// <summary>Its weight in the first solve, which more would slow.</summary>
    private const double FirstWeight = 3;

    /// <summary>Light rows at edges stand for little volume, and those deep inside need only hold the sign.</summary>
    private const double EdgeWeight = 0.3, DeepWeight = 0.1;

    /// <summary>Keeps the coefficients small, which the TSO's solver needs.</summary>
    private const double Ridge = 1e-6;

    /// <summary>When Newton's method stops. The search mends what a rougher fit leaves, at the price of more OPFs.</summary>
    private const double Tolerance = 0.003;
    private const int MostSteps = 15;

    /// <summary>
    /// Between samples the boundary lies between their tangent planes and their hull; this share of the way is assumed.
    /// </summary>
    private const double TowardsHull = 0.8;

    /// <summary>The most that this may be, in y, since the hull says nothing where the region is not convex.</summary>
    private const double MostInset = 0.004;

    private readonly BoundaryCloud cloud = explorer.Cloud;
    private readonly Frame frame = explorer.Frame;
    private readonly List<int> heavyRows = [];
    private HingeFit fit = new(new Monomials(degree, explorer.Frame.Axes), Ridge, capacity: 8000);
    private int excluded;

    public Monomials Basis => fit.Basis;

    /// <summary>Fits for the first time.</summary>
    /// <param name="rays">Boundary points in evenly spread directions.</param>
    /// <param name="edges">Boundary points that crowd on edges.</param>
    /// <param name="skeleton">Where the tangent planes are to stand in for the boundary between the samples.</param>
    /// <param name="random">Places the rows in the box's empty corners.</param>
    public double[] Fit(IReadOnlyList<BoundaryPoint> rays, IReadOnlyList<BoundaryPoint> edges, Skeleton skeleton, Random random)
    {
        // A ray stands for more surface the longer and the more aslant it is.
        AskInside(rays, ray => Math.Min(4, Math.Pow(ray.Point.Length, 3) / Math.Max(0.2, ray.Normal.Dot(ray.Point)) / 1.5));
        AskInside(edges, _ => EdgeWeight);
        AskThroughout();
        AskOutside(skeleton, random);
        ExcludeNewPoints(FirstWeight);

        // Heavy rows from the start would enter one Newton step at a time.
        fit.Solve(0.02, 8);
        heavyRows.ForEach(row => fit.Reweight(row, Heavy / FirstWeight));
        for (var round = 0; round < 2; round++)
        {
            fit.Solve(0.02, 8);
            heavyRows.ForEach(fit.Insist);
        }

        return Solve();
    }

    /// <summary>Fits again, with the leaks, the hollows and all boundary points found since the last fit.</summary>
    public double[] Refit(List<Leak> leaks, List<PccPoint> hollows)
    {
        heavyRows.ForEach(fit.Insist);
        ExcludeNewPoints(Heavy);
        leaks.ForEach(leak => fit.AtLeast(frame.ToZ(leak.Point), 3 * Slope * (leak.Height + margin), 3 * Heavy));
        hollows.ForEach(y => AskDeep(y, 3 * DeepWeight));
        return Solve();
    }

    public double[] RaiseDegree(int higher)
    {
        fit = fit.Widen(new Monomials(higher, frame.Axes));
        return Solve();
    }

    private double[] Solve()
    {
        fit.Solve(Tolerance, MostSteps);
        return fit.Coefficients;
    }

    private void AskInside(IReadOnlyList<BoundaryPoint> samples, Func<BoundaryPoint, double> weight)
    {
        for (var k = 0; k < samples.Count; k++)
        {
            var (y, normal, _) = samples[k];
            var spread = k * 0.6180339887498949 % 1;
            for (var layer = 0; layer < 2; layer++)
            {
                var depth = Shallowest * Math.Pow(Deepest / Shallowest, (layer + spread) / 2);
                fit.AtMost(frame.ToZ(y - depth * normal), -Math.Sqrt(Depth * depth), weight(samples[k]) / 2);
            }

            AskDeep((1 - Math.Pow(2, -4 * spread)) * y, DeepWeight);
        }
    }

    /// <summary>Rays leave gaps inside, most of all at the least and largest v. So a third of these rows lie there.</summary>
    private void AskThroughout()
    {
        foreach (var z in Designs.Lattice(DeepRows))
        {
            var y = frame.ToY(z with { V = Math.Clamp(1.5 * z.V, -1, 1) } * frame.Axes);
            if (polytope.Excess(y) <= 1e-9 && cloud.Witness(y).Height(y) < -0.04)
            {
                AskDeep(y, DeepWeight);
            }
        }
    }

    private void AskDeep(PccPoint y, double weight)
    {
        if (cloud.Witness(y).Height(y) is < 0 and var height)
        {
            fit.AtMost(frame.ToZ(y), DeepSlope * Math.Max(height, -0.3), weight);
        }
    }

    private void AskOutside(Skeleton skeleton, Random random)
    {
        var around = Designs.LatinHypercube(400, random).Select(z => frame.ToY(z * frame.Axes))
            .Concat(cloud.Points.Select((sample, k) => sample.Point + (k % 2 == 0 ? 0.02 : 0.08) * sample.Normal));
        foreach (var y in around.Where(y => polytope.Excess(y) <= 0))
        {
            if (cloud.Witness(y).Height(y) is > 0.01 and var height)
            {
                fit.AtLeast(frame.ToZ(y), Slope * Math.Min(height, 0.3), 1);
            }
        }

        skeleton.Guess(cloud, margin, everyNthRay: 1, (guess, height) =>
        {
            if (height == 0)
            {
                var face = explorer.Hull.FaceTowards(guess.Point);
                var inset = TowardsHull * Math.Clamp(face.At(guess.Point), 0, MostInset);
                heavyRows.Add(fit.AtLeast(frame.ToZ(guess.Point - inset * face.Gradient), 0, FirstWeight));
            }
            else
            {
                fit.AtLeast(frame.ToZ(guess.Point), Slope * Math.Min(height, 0.1), 10);
            }
        });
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
