using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// Asks the feeder what points cost. Next to a cheap dispatch the cost can rise without bound, or jump where that dispatch ends
/// and a dear one goes on. No polynomial follows such a <i>cliff</i>, and none has to: a slope above any price keeps the TSO off
/// it.
/// </summary>
/// <param name="sampler">The feeder's OPFs.</param>
/// <param name="frame">The coordinates.</param>
/// <param name="markets">The markets so far, and later.</param>
/// <param name="dearestPerMwh">The highest price to expect.</param>
internal sealed class CostProbe(Sampler sampler, OfferFrame frame, List<Market> markets, double dearestPerMwh)
{
    /// <summary>A sample is compared with the best points of the markets within this distance in y.</summary>
    private const double Vicinity = 0.3;

    /// <summary>The slope in y that stands in for a cliff.</summary>
    private readonly double steepest = 2 * dearestPerMwh * Math.Max(frame.Scale.P, frame.Scale.Q);

    /// <summary>Whether every dispatch costs the same, as with solar alone.</summary>
    public bool IsConstant { get; } = sampler.Model.Units.All(unit => IsFree(unit.ActiveCost) && IsFree(unit.ReactiveCost));

    /// <summary>What a dispatch would find at each of some points; null where the solver finds none at once.</summary>
    public RegionSample?[] Find(List<PccPoint> points)
    {
        var constant = sampler.Feeder.CostPerHour([.. sampler.Feeder.Units.Select(unit => ControlSpace.Idle(unit.Capability))]);
        return IsConstant
            ? [.. points.Select(y => new RegionSample(frame.ToX(y), constant, default, []))]
            : sampler.With(restarts: 0, fallsBack: false)
                .Solve(points, y => y, (solver, y) => Cheapest(solver, frame.ToX(y)), frame.ToX);
    }

    /// <summary>
    /// Replaces each sample on a cliff by the least cost + steepest × distance over the points around it. Where no dispatch was
    /// found, a dear one may well exist, so that counts as a cliff too.
    /// </summary>
    public RegionSample?[] Soften(List<PccPoint> points, RegionSample?[] samples)
    {
        List<(int Index, PccPoint At, RegionSample Foot)> cliffs = [];
        for (var k = 0; k < samples.Length && frame.Free is { P: > 0, Q: > 0 } && !IsConstant; k++)
        {
            var foot = samples[k] is { } sample
                ? Foot(sample) ?? (IsSteep(sample) ? sample : null)
                : markets.MinBy(market => (market.At - points[k]).Length)?.Best;
            if (foot is not null)
            {
                cliffs.Add((k, Delivery.OffVoltageLimit(sampler.Feeder.Pcc, frame.ToX(points[k])), foot));
            }
        }

        RegionSample?[] softened = [.. samples];
        foreach (var (cliff, slope) in cliffs.Zip(sampler.With(restarts: 0, fallsBack: false).Solve(
            cliffs, cliff => points[cliff.Index], (solver, cliff) => Slope(solver, cliff.At, cliff.Foot))))
        {
            var found = samples[cliff.Index];
            softened[cliff.Index] = slope?.Value < (found?.Value ?? double.PositiveInfinity)
                ? slope
                : found ?? Cone(cliff.At, cliff.Foot);
        }

        return softened;
    }

    private static bool IsFree(CostCurve cost) =>
        cost.Coefficients.Skip(1).All(c => c == 0) && cost.Lines.All(line => line.Slope == 0);

    private bool IsSteep(RegionSample sample) => (sample.Gradient * frame.Scale with { V = 0 }).Length > 1.5 * steepest;

    /// <summary>The best point of a market that lies far under a sample's tangent plane, which no convex cost allows.</summary>
    private RegionSample? Foot(RegionSample sample)
    {
        var y = frame.ToY(sample.Point);
        var slope = frame.SlopeInY(y, sample.Gradient);
        var (foot, deepest) = (default(RegionSample), 0.0);
        foreach (var market in markets)
        {
            var step = market.At - y;
            var depth = sample.Value + slope.Dot(step) - market.Best.Value - 10 * market.Allowed
                - step.Length / 10 * (slope.Length + market.Stake);
            (foot, deepest) = step.Length < Vicinity && depth / (step.Length + 0.01) > deepest
                ? (market.Best, depth / (step.Length + 0.01))
                : (foot, deepest);
        }

        return foot;
    }

    /// <summary>A penalty on the squared distance has the slope asked for once it is divided by the distance found.</summary>
    private RegionSample? Slope(IRegionSolver solver, PccPoint x, RegionSample from)
    {
        (solver as FastRegionSolver)?.StartAt(from);
        var (distance, scale) = (1e-3, frame.Scale with { V = 1 });
        for (var round = 0; round < 4; round++)
        {
            var penalty = new PccPoint(steepest / distance, steepest / distance, double.PositiveInfinity) / scale / scale;
            if (solver.Priced(default, x, penalty) is not { } near)
            {
                return null;
            }

            var share = ((near.Point - x) / scale).Length / distance;
            if (Math.Abs(share - 1) < 0.02 || (round == 3 && share > 0.5) || share * distance < 1e-6)
            {
                return near with { Point = x, Value = near.Value + near.Gradient.Dot(x - near.Point) };
            }

            distance *= Math.Max(share, 0.01);
        }

        return null;
    }

    /// <summary>
    /// Where no solve succeeds, the straight slope from a foot at the same voltage stands in. It is never too low.
    /// </summary>
    private RegionSample? Cone(PccPoint x, RegionSample foot)
    {
        var y = frame.ToY(x);
        var away = y - frame.ToY(foot.Point);
        return Math.Abs(away.V) < 1e-5 && (away with { V = 0 }).Length is > 1e-5 and < Vicinity and var distance
            ? foot with
            {
                Point = x,
                Value = foot.Value + steepest * distance,
                Gradient = frame.SlopeInX(y, steepest / distance * away with { V = 0 }),
            }
            : null;
    }

    private RegionSample? Cheapest(IRegionSolver solver, PccPoint x)
    {
        x = Delivery.OffVoltageLimit(sampler.Feeder.Pcc, x);
        if (frame.Free is not { P: > 0, Q: > 0 })
        {
            return solver.Priced(default, x, new PccPoint(Penalty(0), Penalty(1), double.PositiveInfinity));
        }

        if (frame.IsBent && Delivery.CheapestInPlay(solver, x) is { } loose)
        {
            return loose with { Point = x };
        }

        // Just outside a sliver, a dispatch goes to its surface. The slope of the cost is only defined a little further in.
        return solver.Cheapest(x) ?? (frame.IsBent && Delivery.Nearest(solver, x) is { } near && Delivery.Meets(near.Point, x)
            ? solver.Cheapest(near.Point + 0.02 * (near.Point - x))
            : null);

        double Penalty(int axis) => frame.Free[axis] > 0 ? double.PositiveInfinity : 0;
    }
}
