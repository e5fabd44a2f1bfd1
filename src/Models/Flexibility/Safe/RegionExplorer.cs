using FlexSim.Models.Flexibility.Sampling;

namespace FlexSim.Models.Flexibility.Safe;

/// <summary>Asks a feeder about its region in the coordinates y of a frame, and keeps the boundary points that it learns.</summary>
internal sealed class RegionExplorer
{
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
        var corners = Corners(direction => direction);
        var rough = new Frame(corners, axes);
        Frame = new Frame(Corners(rough.Gather), axes);

        PccPoint[] Corners(Func<PccPoint, PccPoint> gradient) =>
        [
            .. sampler.Solve(Designs.Directions(24, axes), d => d, (solver, d) => solver.Extreme(gradient(d) * axes / box.Scale))
                .Select(sample => sample is null ? default : box.ToZ(sample.Point)),
        ];
    }

    public Frame Frame { get; }

    /// <summary>Whether lines can be followed. In a flat region they cannot: an axis that follows from the others is not free to hold.</summary>
    public bool HasRays => Enumerable.Range(0, 3).All(axis => Frame.Axes[axis] > 0 || !box.HasWidth(axis));

    /// <summary>The boundary points, but for those inside a face at a limit of the PCC's voltage, which the box states exactly.</summary>
    public BoundaryCloud Cloud { get; } = new();

    /// <summary>The last point along each line from + t·direction that the feeder can reach.</summary>
    public BoundaryPoint?[] Follow(IReadOnlyList<(PccPoint From, PccPoint Direction)> lines) => Learn(sampler.Solve(
        lines, line => line.From + line.Direction, (solver, line) => solver.Ray(ToX(line.From), 0.5 * box.Width * Frame.Spread(line.Direction))));

    /// <summary>The boundary point nearest to each target; null for a target inside the region.</summary>
    public BoundaryPoint?[] Project(IReadOnlyList<PccPoint> targets) => Learn(
        sampler.Solve(targets, y => y, (solver, y) => solver.Nearest(ToX(y), metric) is { Value: > 3e-6 } outside ? outside : null));

    public PccPoint ToX(PccPoint y) => box.ToX(Frame.ToZ(y));

    /// <summary>Whether a point lies at a limit of the PCC's voltage.</summary>
    public bool AtVoltageLimit(PccPoint y) => box.HasWidth(2) && ToX(y).V is var v
        && Math.Min(Math.Abs(v - sampler.Feeder.Pcc.MinVoltagePu), Math.Abs(v - sampler.Feeder.Pcc.MaxVoltagePu)) < 1e-7;

    public bool IsOnVoltageFace(BoundaryPoint sample) => AtVoltageLimit(sample.Point) && Math.Abs(Frame.Gather(sample.Normal).Unit().V) > 1 - 1e-7;

    private BoundaryPoint?[] Learn(RegionSample?[] samples) => Array.ConvertAll(samples, sample =>
    {
        var normal = sample is null ? default : Frame.Spread(sample.Gradient * box.Scale * Frame.Axes);
        if (sample is null || !double.IsNormal(normal.Length))
        {
            return null;
        }

        var point = new BoundaryPoint(Frame.ToY(box.ToZ(sample.Point) * Frame.Axes), normal.Unit());
        if (!IsOnVoltageFace(point))
        {
            Cloud.Add(point);
        }

        return (BoundaryPoint?)point;
    });
}
