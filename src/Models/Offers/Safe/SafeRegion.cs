using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Safe;

/// <summary>
/// The self-checking method: sample a little, fit from one side, test the offered surface's worst points by OPF, and fit
/// the failures too, until a search finds none.
/// <para>
/// A <i>leak</i> is an offered point that the feeder cannot reach with room to spare, and an <i>island</i> a whole offered part
/// outside the region. A <i>hollow</i> is the opposite: a pocket deep inside that the offer leaves out. A point's <i>witness</i>
/// is the known boundary point whose tangent plane says most about it.
/// </para>
/// </summary>
internal static class SafeRegion
{
    /// <summary>
    /// How far inside the boundary the fit stays, as a share of the half-width. More costs recall, and less rounds.
    /// </summary>
    public const double Margin = 5e-4;

    /// <summary>The share of the margin that a tested point must keep.</summary>
    private const double Clearance = 0.4;

    /// <summary>
    /// The box keeps this share of its half-width off the least p and q. Those come from the largest losses, which have many
    /// local optima, and another solver may not find the same one.
    /// </summary>
    private const double ImportMargin = 2e-3;

    /// <summary>The first samples. With fewer, the search has to find more of the boundary, which is dearer.</summary>
    private const int Rays = 700, Projections = 200;

    /// <summary>A fit that leaves out more than this share of the volume gets a higher degree.</summary>
    private const double TolerableLoss = 0.008;

    /// <summary>
    /// A refit keeps volume but can open new leaks. After the first number of them, leaks are closed by taking points away unless
    /// that loses too much; after the second, whatever it loses.
    /// </summary>
    private const int Refits = 2, MostRefits = 4;

    /// <summary>The share of the volume that closing leaks may lose before a refit is worth its time.</summary>
    private const double TolerableRaise = 0.001;

    private const int MostRounds = 16;

    /// <summary>After a step that only takes points away, the search need only look this far around the leaks.</summary>
    private const double Vicinity = 0.15;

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
        var targets = Designs.Faces(settings.Bbps ?? Projections / share, random).Select(z => explorer.Frame.ToY(z * axes));
        BoundaryPoint[] rays =
            [.. explorer.Radiate(Designs.Directions(settings.Fds ?? Rays / share, axes)).OfType<BoundaryPoint>()];
        BoundaryPoint[] projections = [.. explorer.Project([.. targets]).OfType<BoundaryPoint>()];
        BoundaryPoint[] surface = [.. rays.Where(ray => !explorer.IsOnVoltageFace(ray))];

        var shape = new RegionShape(explorer, settings.FirstDegree, CutChooser.Choose(surface, explorer, margin), margin);
        var search = new LeakSearch(explorer, Clearance * margin);
        shape.Expect(search.Candidates);
        search.Run(thorough: false, final: false);
        shape.Fit(rays, projections, random);
        if (settings.Degree == 0 && shape.Loss(rays) > TolerableLoss)
        {
            shape.RaiseDegree(OfferSettings.MaxDegree);
        }

        Func<PccPoint, bool> wanted = _ => true;
        for (var round = 0; round < MostRounds; round++)
        {
            shape.Cover(search.Candidates, wanted);
            var leaks = search.Run(thorough: round >= Refits - 1, final: round >= Refits);
            if (leaks.Count == 0)
            {
                return new FittedRegion(
                    shape.ToOffer(box) with { Min = box.Min + ImportMargin * box.Scale * axes with { V = 0 } }, InX(projections),
                        InX(rays));
            }

            if (round >= Refits)
            {
                var before = shape.Loss(rays);
                var raised = shape.Tighten(leaks, surface, caution: Math.Pow(1.5, Math.Max(0, round - MostRefits)));
                wanted = Around(leaks);
                if (!raised || round >= MostRefits || shape.Loss(rays) - before < TolerableRaise)
                {
                    continue;
                }
            }

            shape.Refit(leaks, search.Hollows);
            wanted = _ => true;
        }

        return null;

        PccPoint[] InX(BoundaryPoint[] samples) => [.. samples.Select(sample => explorer.ToX(sample.Point))];
    }

    /// <summary>The cells of a coarse grid that the leaks are in or next to.</summary>
    private static Func<PccPoint, bool> Around(List<Leak> leaks)
    {
        var size = Vicinity + leaks.Max(leak => leak.Height);
        HashSet<(int, int, int)> cells = [.. from leak in leaks
                                             from k in Enumerable.Range(0, 27)
                                             select (leak.Point + size * new PccPoint(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1))
                                                 .Cell(size)];
        return y => cells.Contains(y.Cell(size));
    }
}
