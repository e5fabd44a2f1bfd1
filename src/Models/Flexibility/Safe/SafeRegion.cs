using FlexSim.Models.Flexibility.Sampling;

namespace FlexSim.Models.Flexibility.Safe;

/// <summary>A fitted region, without a cost model yet, and the boundary points behind it.</summary>
internal sealed record FittedRegion(Offer Offer, IReadOnlyList<PccPoint> Bbps, IReadOnlyList<PccPoint> Fds);

/// <summary>
/// The self-checking method: sample a little, fit from one side, test the offered surface's worst points by OPF, and fit
/// the failures too, until a search finds none.
/// </summary>
internal static class SafeRegion
{
    /// <summary>How far inside the boundary the fit stays, as a share of the region's half-width.</summary>
    public const double Margin = 5e-4;

    /// <summary>The share of the margin that a tested point must keep.</summary>
    private const double Clearance = 0.4;

    private const int Rays = 700;
    private const int Projections = 200;
    private const int FirstCuts = 24;
    private const int Batch = 250;
    private const int FirstBatches = 1;
    private const int Refits = 2;
    private const int MostRounds = 14;

    /// <summary>The region; null when the search still finds leaks after the last round.</summary>
    /// <param name="sampler">The feeder's OPFs.</param>
    /// <param name="box">The region's box.</param>
    /// <param name="axes">1 on each axis that the region extends in freely; at least two are.</param>
    /// <param name="settings">The counts and the degree.</param>
    /// <param name="margin">How far inside the boundary to stay.</param>
    /// <param name="random">The source of all draws.</param>
    public static FittedRegion? Fit(Sampler sampler, Box box, PccPoint axes, OfferSettings settings, double margin, Random random)
    {
        var explorer = new RegionExplorer(sampler, box, axes);
        var share = axes.Dot(axes) == 3 ? 1 : 4;
        var directions = Designs.Directions(settings.Fds ?? Rays / share, axes);
        var ends = explorer.HasRays ? explorer.Follow([.. directions.Select(d => (default(PccPoint), d))]) : explorer.Project([.. directions.Select(d => 2 * d)]);
        var targets = Designs.Faces(settings.Bbps ?? Projections / share, random).Select(z => explorer.Frame.ToY(z * axes));
        BoundaryPoint[] rays = [.. ends.OfType<BoundaryPoint>()], projections = [.. explorer.Project([.. targets]).OfType<BoundaryPoint>()];
        BoundaryPoint[] surface = [.. rays.Where(ray => !explorer.IsOnVoltageFace(ray))];

        var shape = new RegionShape(explorer, settings.Degree, CutChooser.Choose(surface, margin, FirstCuts), margin);
        var search = new LeakSearch(explorer, Clearance * margin);
        var expected = shape.ExpectedProbes();
        for (var batch = 0; batch < FirstBatches; batch++)
        {
            search.TestNext(expected, Batch);
        }

        shape.Fit(rays, projections, random);
        for (var round = 0; round < MostRounds; round++)
        {
            // Leaks call for a change anyway; only a clean search has to go on until no probe is in doubt.
            var probes = shape.Probes();
            var leaks = search.TestNext(probes, Batch);
            while (probes.Count > 0 && (leaks.Count == 0 || round >= Refits - 1))
            {
                leaks.AddRange(search.TestNext(probes, Batch));
            }

            if (leaks.Count == 0)
            {
                return new FittedRegion(shape.ToOffer(box), InX(projections), InX(rays));
            }

            if (round < Refits)
            {
                shape.Refit(leaks);
            }
            else
            {
                shape.Tighten(leaks, surface, caution: Math.Pow(1.5, round - Refits));
            }
        }

        return null;

        PccPoint[] InX(BoundaryPoint[] samples) => [.. samples.Select(sample => explorer.ToX(sample.Point))];
    }
}
