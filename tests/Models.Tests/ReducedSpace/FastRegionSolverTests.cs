using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;
using FlexSim.Models.Tests.Flexibility;

namespace FlexSim.Models.Tests.ReducedSpace;

/// <summary>The reduced-space solver against IPOPT, whose model shares no code with it.</summary>
public class FastRegionSolverTests
{
    public static TheoryData<string> Kinds =>
    [
        "rich", "piecewise costs", "reactive costs", "circles", "segments", "angle limits", "ratings", "currents",
        "voltage-dependent loads",
    ];

    [Theory, MemberData(nameof(Kinds))]
    public void Rays_and_least_costs_agree_with_IPOPT(string kind)
    {
        var feeder = Of(kind);
        var ipopt = new IpoptRegionSolver(feeder, default);
        var fast = new FastRegionSolver(new ReducedModel(feeder), ipopt);
        var box = Box.Around(new Sampler(feeder, SolverKind.Ipopt, 1, default).Extremes()!.Select(sample => sample.Point));
        var origin = box.Center;
        HashSet<string> binding = [];
        List<double> errors = [];

        foreach (var step in Designs.Fibonacci(14).Select(direction => direction * box.Scale))
        {
            var (expected, ray) = (ipopt.Ray(origin, step)!, fast.Reconsider(fast.Ray(origin, step)!));
            var (state, point) = feeder.Flow(ray.Outputs, ray.Point.V);
            errors.Add(Math.Abs(ray.Value / expected.Value - 1));
            Assert.Equal(0, (point - (origin + ray.Value * step)).Length, 1e-3);
            Assert.Empty(LimitCheck.Feeder(new PlacedFeeder("", 0, feeder), ray.Outputs, state, Delivery.LimitTolerancePu));
            binding.UnionWith(LimitCheck.Network(feeder.Grid, state, null, -1e-5).Select(violation => violation.Limit));

            var inside = origin + 0.8 * expected.Value * step;
            Assert.Equal(ipopt.Cheapest(inside)!.Value, fast.Cheapest(inside)!.Value, 0.01);
            Assert.Null(fast.Cheapest(origin + 1.1 * expected.Value * step));
        }

        // Both solvers find local optima, so a rare ray may end at another one.
        Assert.InRange(errors.Count(error => error > 0.003), 0, 1);
        Assert.InRange(errors.Max(), 0, 0.01);
        Assert.Equal(0, fast.Fallbacks);
        Assert.True(kind != "angle limits" || binding.IsSupersetOf(["upper angle limit", "lower angle limit"]));
        Assert.True(kind is not ("ratings" or "currents") || binding.Contains("branch rating"));
    }

    [Theory, MemberData(nameof(Kinds))]
    public void Projections_agree_with_IPOPT(string kind)
    {
        var feeder = Of(kind);
        var ipopt = new IpoptRegionSolver(feeder, default);
        var fast = new FastRegionSolver(new ReducedModel(feeder), ipopt) { Restarts = Delivery.Restarts };
        var box = Box.Around(new Sampler(feeder, SolverKind.Fast, 1, default).Extremes()!.Select(sample => sample.Point));

        Assert.All(Designs.Fibonacci(8).Select(direction => box.ToX(1.8 * direction)), target =>
            Assert.Equal(ipopt.Nearest(target, box.Scale)!.Value, fast.Nearest(target, box.Scale)!.Value, 0.003));
        Assert.Equal(0, fast.Fallbacks);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void A_restored_solver_goes_on_like_the_one_that_saved(string kind)
    {
        var feeder = Of(kind);
        var (model, ipopt) = (new ReducedModel(feeder), new IpoptRegionSolver(feeder, default));
        var box = Box.Around(new Sampler(feeder, SolverKind.Fast, 1, default).Extremes()!.Select(sample => sample.Point));
        FastRegionSolver saving = new(model, ipopt), restoring = new(model, ipopt);

        foreach (var step in Designs.Fibonacci(14).Select(direction => direction * box.Scale))
        {
            var saved = saving.Ray(box.Center, step)!;
            restoring.Solver.Restore(saving.Solver.Save()!);
            Assert.Equal(saved.Outputs, restoring.Solver.Outputs());

            var next = step + 0.1 * box.Scale;
            Assert.Equal(saving.Ray(box.Center, next)!.Value, restoring.Ray(box.Center, next)!.Value, 1e-4);
        }
    }

    private static Feeder Of(string kind)
    {
        var plain = RandomGrids.Feeder(3, 16, 4);
        return kind switch
        {
            "rich" => Feeders.Rich(2),
            "piecewise costs" =>
                Change((unit, k) =>
                    unit with { ActiveCost = new CostCurve([], [(0, 20 + 3 * k), (-10, 40 + 3 * k), (-40, 75 + k)]) }),
            "reactive costs" => Change((unit, k) => unit with
            {
                ReactiveCost = k % 2 == 0 ? CostCurve.Quadratic(3, 1, 0) : new CostCurve([], [(0, -2), (0, 4)]),
            }),
            "circles" => plain.WithCapability(Capability.Box(0, 1.2, -1.2, 1.2, 1.2)),
            "segments" => Change((unit, k) => unit with { Capability = new([new(0, 0), new(k == 0 ? 0 : 1, 0.8 - 0.4 * k)]) }),
            "angle limits" => plain.WithBranches(branch => branch with { MinAngleDeg = -0.25, MaxAngleDeg = 0.45 }),
            "currents" => plain.WithBranches(branch => branch with { RatingMva = 3, LimitsCurrent = true }),
            "voltage-dependent loads" => plain with { Grid = plain.Grid.WithVoltageDependentLoads() },
            _ => plain.WithBranches(branch => branch with { RatingMva = 3 }),
        };

        Feeder Change(Func<Unit, int, Unit> change) => plain with { Units = [.. plain.Units.Select(change)] };
    }
}
