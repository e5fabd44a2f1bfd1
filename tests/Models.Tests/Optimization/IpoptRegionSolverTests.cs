using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Optimization;

public class IpoptRegionSolverTests
{
    private const double Resistance = 0.1, LoadMw = 2;

    [Theory, InlineData(0.95), InlineData(1.0), InlineData(1.05)]
    public void Without_units_only_the_closed_form_import_is_feasible(double v)
    {
        var solver = new IpoptRegionSolver(Resistor(), default);

        Assert.Equal(0, solver.Cheapest(new(-Import(LoadMw, v), 0, v))!.Value);
        Assert.Null(solver.Cheapest(new(-Import(LoadMw, v) + 1e-4, 0, v)));
        Assert.Equal(-Import(LoadMw, v), solver.Nearest(new(0, 0, v), new(1, 1, 0))!.Point.P, 1e-6);
        Assert.Equal(Import(LoadMw, v) / 2, solver.Ray(new(0, 0, v), new(-2, 0, 0))!.Value, 1e-6);
        Assert.Null(solver.Ray(new(0, 1, v), new(-2, 0, 0)));
    }

    [Fact]
    public void A_fixed_voltage_and_no_units_leave_one_point()
    {
        var solver = new IpoptRegionSolver(Resistor(minPu: 1.02, maxPu: 1.02), default);
        var only = new PccPoint(-Import(LoadMw, 1.02), 0, 1.02);

        Assert.Equal(0, (solver.Extreme(new(1, 0, 0))!.Point - only).Length, 1e-6);
        Assert.Equal(0, (solver.Extreme(new(0, 0, -1))!.Point - only).Length, 1e-6);
        Assert.Equal(0, (solver.Nearest(new(5, 5, 1), new(1, 1, 0.1))!.Point - only).Length, 1e-6);
        Assert.Equal(-only.P, solver.Ray(new(0, 0, 1.02), new(-1, 0, 0))!.Value, 1e-6);
        Assert.NotNull(solver.Cheapest(only));
        Assert.Null(solver.Cheapest(only with { V = 1 }));
    }

    [Fact]
    public void A_point_capability_is_a_smaller_load()
    {
        var solver = new IpoptRegionSolver(Resistor(new Capability([new(0.5, 0)])), default);

        Assert.Equal(-Import(1.5, 1.05), solver.Extreme(new(1, 0, 0))!.Value, 1e-6);
        Assert.Equal(15, solver.Cheapest(new(-Import(1.5, 1), 0, 1))!.Value, 1e-9);
    }

    [Theory, InlineData(0.0), InlineData(0.5), InlineData(-2.0)]
    public void A_segment_capability_is_followed(double mvarPerMw)
    {
        var solver = new IpoptRegionSolver(Resistor(new Capability([new(0, 0), new(1, mvarPerMw)])), default);

        var inner = solver.Nearest(new(-1.6, 0.4 * mvarPerMw, 1), new(1, 1, 0))!;
        var cheapest = solver.Cheapest(inner.Point)!;

        Assert.Equal(mvarPerMw * inner.Outputs[0].PMw, inner.Outputs[0].QMvar, 1e-7);
        Assert.InRange(inner.Outputs[0].PMw, 0.35, 0.5);
        Assert.Equal(30 * inner.Outputs[0].PMw, cheapest.Value, 1e-4);
        Assert.Equal(1, solver.Extreme(new(1, 0, 0))!.Outputs[0].PMw, 1e-6);
    }

    [Fact]
    public void An_empty_region_gives_nothing()
    {
        var solver = new IpoptRegionSolver(Resistor(minPu: 0.9, maxPu: 0.91), default);

        Assert.Null(solver.Extreme(new(1, 0, 0)));
        Assert.Null(solver.Nearest(new(0, 0, 0.9), new(1, 1, 1)));
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void Gradients_are_the_slopes_of_the_optimal_values(int seed)
    {
        var solver = new IpoptRegionSolver(RandomGrids.Feeder(seed, 20, 4), default);
        PccPoint origin = new(-2, -1.5, 1), step = new(2, 1.5, 0.01), scale = new(3, 3, 0.05), target = new(4, 3, 1.02);

        for (var axis = 0; axis < 3; axis++)
        {
            var h = PccPoint.Axis(axis, 1e-4);
            AssertSlope(solver.Cheapest(origin)!.Gradient[axis], x => solver.Cheapest(origin + x)!.Value);
            AssertSlope(-solver.Ray(origin, step)!.Gradient[axis], x => solver.Ray(origin + x, step)!.Value);
            AssertSlope(
                solver.Nearest(target, scale)!.Gradient[axis], x => Math.Pow(solver.Nearest(target + x, scale)!.Value, 2) / 2);

            void AssertSlope(double slope, Func<PccPoint, double> value) =>
                Assert.Equal((value(h) - value(-1 * h)) / 2e-4, slope, 2e-3 * (1 + Math.Abs(slope)));
        }
    }

    [Fact]
    public void A_result_does_not_depend_on_earlier_calls()
    {
        var feeder = RandomGrids.Feeder(4, 20, 4);
        var used = new IpoptRegionSolver(feeder, default);
        used.Nearest(new(3, 3, 0.96), new(1, 1, 0));

        Assert.Equal(new IpoptRegionSolver(feeder, default).Extreme(new(1, 1, 0))!.Point, used.Extreme(new(1, 1, 0))!.Point);
    }

    /// <summary>A load P behind a resistance r draws the current i with P = v·i − r·i², and the PCC gives v·i.</summary>
    private static double Import(double loadMw, double v) =>
        10 * v * (v - Math.Sqrt(v * v - 4 * Resistance * loadMw / 10)) / (2 * Resistance);

    private static Feeder Resistor(Capability? capability = null, double minPu = 0.95, double maxPu = 1.05) => new(
        new Grid(
            10,
            [new Bus(1, BusType.Reference) { MinVoltagePu = minPu, MaxVoltagePu = maxPu },
                new Bus(2, BusType.Load) { LoadMw = LoadMw }],
            [new Branch(1, 2) { ResistancePu = Resistance }],
            []),
        capability is null ? [] : [new Unit("unit", 2, capability) { ActiveCost = CostCurve.Quadratic(0, 30, 0) }]);
}
