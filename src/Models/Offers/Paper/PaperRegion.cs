using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Paper;

/// <summary>
/// The region of Dindar, Saner, Çakmak and Hagenmeyer: a least-squares polynomial through scaled copies of the boundary.
/// </summary>
internal static class PaperRegion
{
    public const int CostSamples = 1000;

    private const int Projections = 1000;
    private const int Rays = 10_000;

    /// <param name="sampler">The feeder's OPFs.</param>
    /// <param name="extremes">The points that span the box.</param>
    /// <param name="box">The box.</param>
    /// <param name="axes">1 on each axis that has a width.</param>
    /// <param name="settings">The counts, the degree and the constants.</param>
    /// <param name="random">The source of all draws.</param>
    public static FittedRegion Fit(
        Sampler sampler, PccPoint[] extremes, Box box, PccPoint axes, OfferSettings settings, Random random)
    {
        var faces = Designs.Faces(settings.Bbps ?? Projections, random);
        var bbps = Points(sampler.Solve(faces, z => z, (solver, z) => solver.Nearest(box.ToX(z), box.Scale)));
        var directions = Designs.Directions(settings.Fds ?? Rays, axes);
        var fds = Points(sampler.Solve(directions, d => d, (solver, d) => solver.Ray(box.Center, d * box.Scale)));

        PccPoint[] boundary = bbps.Length + fds.Length > 0 ? [.. bbps, .. fds] : extremes;
        var mean = 1.0 / boundary.Length * boundary.Aggregate((a, b) => a + b);
        var offer = new Offer(box.Min, box.Max, mean * axes + box.Center - box.Center * axes,
            new PccPoint(Deviation(0), Deviation(1), Deviation(2)));
        double[] gammas = [settings.Gammas[0], 1, settings.Gammas[1], settings.Gammas[2]];
        var basis = new Monomials(settings.FirstDegree, axes);
        var fit = new LeastSquares(basis, [.. gammas.SelectMany(gamma => boundary.Select(x => gamma * offer.Normalize(x)))]);
        var coefficients = fit.Fit([.. settings.Targets.SelectMany(target => Enumerable.Repeat(target, boundary.Length))]);
        return new FittedRegion(offer with { Region = basis.ToPolynomial(coefficients) }, bbps, fds);

        double Deviation(int axis) =>
            Math.Sqrt(boundary.Average(x => Math.Pow(x[axis] - mean[axis], 2))) is var spread && spread > 1e-6 * box.Scale[axis]
                ? spread
                : box.Scale[axis];
    }

    private static PccPoint[] Points(RegionSample?[] samples) =>
        [.. samples.OfType<RegionSample>().Select(sample => sample.Point)];
}
