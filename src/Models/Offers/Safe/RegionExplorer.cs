using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Safe;

/// <summary>
/// Asks a feeder about its region in the coordinates y of a frame, and keeps the boundary points that it learns.
/// </summary>
internal sealed class RegionExplorer
{
    /// <summary>A target that a projection comes this near to, in z, is feasible.</summary>
    private const double Inside = 3e-6;

    /// <summary>A boundary point this deep in the hull, in y, is sought again. Less spends OPFs on true dents.</summary>
    private const double Suspicious = 0.04;

    private readonly Sampler sampler;
    private readonly Box box;

    /// <summary>The scale for distances in z; infinite on an axis that follows from the others.</summary>
    private readonly PccPoint metric;

    /// <param name="sampler">The feeder's OPFs.</param>
    /// <param name="box">The region's box.</param>
    /// <param name="axes">1 on each axis to explore, 0 on the others.</param>
    public RegionExplorer(Sampler sampler, Box box, PccPoint axes)
    {
        (this.sampler, this.box, metric) = (sampler, box, box.Scale / axes);
        sampler.Footholds = new Footholds(box.Scale, sampler.Feeder.Grid.Buses.Count);
        var corners = Corners(FrameOf(Corners(direction => direction)).Gather);
        Frame = FrameOf(corners);
        Learn(corners);

        RegionSample?[] Corners(Func<PccPoint, PccPoint> gradient) =>
            sampler.Solve(Designs.Directions(18, axes), d => d, (solver, d) => solver.Extreme(gradient(d) * axes / box.Scale));

        Frame FrameOf(RegionSample?[] samples) =>
            new([.. samples.Select(sample => sample is null ? default : box.ToZ(sample.Point))], axes);
    }

    public Frame Frame { get; }

    /// <summary>
    /// Whether lines can be followed. In a flat region they cannot: an axis that follows from the others is not free to hold.
    /// </summary>
    public bool HasRays => Enumerable.Range(0, 3).All(axis => Frame.Axes[axis] > 0 || !box.HasWidth(axis));

    /// <summary>
    /// The boundary points, but for those inside a face at a limit of the PCC's voltage, which the box states exactly.
    /// </summary>
    public BoundaryCloud Cloud { get; } = new();

    /// <summary>The hull of all feasible points met. It reaches across any axis that is not explored.</summary>
    public ConvexHull Hull { get; } = new();

    /// <summary>The boundary in some directions from the centre.</summary>
    public BoundaryPoint?[] Radiate(PccPoint[] directions) => HasRays
        ? Learn(sampler.Solve(directions, direction => direction, (solver, direction) => Ray(solver, default, direction)))
        : Project([.. directions.Select(direction => 2 * direction)]);

    /// <summary>
    /// The last feasible point along each line from + t·direction; null where none was found, which a projection must then
    /// settle. A t below the least expected gets a second opinion.
    /// </summary>
    public BoundaryPoint?[] Follow(IReadOnlyList<(PccPoint From, PccPoint Direction)> lines, double expected) =>
        Learn(sampler.Solve(lines, line => line.From, (solver, line) =>
        {
            if (solver is not FastRegionSolver fast)
            {
                return Ray(solver, line.From, line.Direction);
            }

            var found = fast.TryRay(ToX(line.From), Step(line.Direction));
            return found?.Value < expected ? fast.Reconsider(found) : found;
        }, line => ToX(line.From)));

    /// <summary>The boundary point nearest to each target; null for a target inside the region.</summary>
    public BoundaryPoint?[] Project(IReadOnlyList<PccPoint> targets)
    {
        var found = sampler.Solve(targets, y => y, Nearest, ToX);
        for (var k = 0; k < found.Length; k++)
        {
            // A boundary point deep among the feasible ones would spoil much of the offer, so it is sought again from the centre.
            if (found[k] is { } first && first.Value > Inside && Hull.Height(ToY(first.Point)) < -Suspicious
                && sampler.Solve(solver => FromCenter(solver, targets[k])) is { } second && second.Value < first.Value)
            {
                found[k] = second;
            }
        }

        return Learn(Array.ConvertAll(found, sample => sample?.Value <= Inside ? sample with { Gradient = default } : sample));

        RegionSample? Nearest(IRegionSolver solver, PccPoint y) => solver.Nearest(ToX(y), metric);

        RegionSample? FromCenter(IRegionSolver solver, PccPoint y) =>
            Enumerable.Range(0, 4).Select(step => Nearest(solver, step / 3.0 * y)).ToList()[^1];
    }

    public PccPoint ToX(PccPoint y) => box.ToX(Frame.ToZ(y));

    /// <summary>Whether a point lies at a limit of the PCC's voltage.</summary>
    public bool AtVoltageLimit(PccPoint y) => box.HasWidth(2) && ToX(y).V is var v
        && Math.Min(Math.Abs(v - sampler.Feeder.Pcc.MinVoltagePu), Math.Abs(v - sampler.Feeder.Pcc.MaxVoltagePu)) < 1e-7;

    /// <summary>Whether a sample lies at such a limit with a normal whose cosine to the v axis is within a slack of 1.</summary>
    public bool IsOnVoltageFace(BoundaryPoint sample, double slack = 1e-7) =>
        AtVoltageLimit(sample.Point) && Math.Abs(Frame.Gather(sample.Normal).Unit().V) > 1 - slack;

    private PccPoint ToY(PccPoint x) => Frame.ToY(box.ToZ(x) * Frame.Axes);

    private RegionSample? Ray(IRegionSolver solver, PccPoint from, PccPoint direction) => solver.Ray(ToX(from), Step(direction));

    private PccPoint Step(PccPoint direction) => 0.5 * box.Width * Frame.Spread(direction);

    private BoundaryPoint?[] Learn(RegionSample?[] samples) => Array.ConvertAll(samples, sample =>
    {
        if (sample is null)
        {
            return null;
        }

        PccPoint y = ToY(sample.Point), across = new PccPoint(1, 1, 1) - Frame.Axes;
        Cloud.Admit(y);
        Hull.Add(y + across);
        if (across != default)
        {
            Hull.Add(y - across);
        }

        var normal = Frame.Spread(sample.Gradient * box.Scale * Frame.Axes);
        if (!double.IsNormal(normal.Length))
        {
            return null;
        }

        var point = new BoundaryPoint(y, normal.Unit());
        if (!IsOnVoltageFace(point, slack: 0.05))
        {
            Cloud.Add(point);
        }

        return (BoundaryPoint?)point;
    });
}
