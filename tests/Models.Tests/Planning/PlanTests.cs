using CsCheck;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;

namespace FlexSim.Models.Tests.Planning;

public class PlanTests
{
    /// <summary>1 – 2 – 3 – 4, with a load of 1 MW at each bus.</summary>
    private static readonly Grid Chain = new(
        10,
        [.. Enumerable.Range(1, 4)
            .Select(bus => new Bus(bus, bus == 1 ? BusType.Reference : BusType.Load) { LoadMw = 1, LoadMvar = 0.5 })],
        [.. Enumerable.Range(1, 3).Select(bus => new Branch(bus, bus + 1) { ReactancePu = 0.01 })],
        []);

    private static readonly UnitPlan Battery = Plan(Shape.FourQuadrant) with { Storage = new Storage(2, 1, 0.8) };

    [Theory]
    [InlineData(1, -1, 0.8)]
    [InlineData(0, -1, 0)]
    [InlineData(1.8, -0.25, 1)]
    [InlineData(2, 0, 1)]
    public void Stored_energy_limits_an_hour_of_output(double storedMwh, double minMw, double maxMw)
    {
        var capability = Battery.At(0, storedMwh, null, 1).Capability;

        Assert.Equal(minMw, capability.MinPMw, 1e-12);
        Assert.Equal(maxMw, capability.MaxPMw, 1e-12);
    }

    [Fact]
    public void Energy_balances_whatever_a_battery_is_asked_to_do() =>
        Gen.Double[0, 1].Array[50].Sample(
            shares =>
            {
                var plan = Dso(Battery with { RampMwPerHour = 1.5 });
                var (states, expectedMwh) = (plan.InitialStates, 1.0);
                foreach (var share in shares)
                {
                    var capability = plan.FeederAt(0, states, 0.5).Units[0].Capability;
                    var p = capability.MinPMw + Math.Round(2 * share) / 2 * (capability.MaxPMw - capability.MinPMw);
                    states = plan.Advance(0, states, [new Power(p, 0)], 0.5);
                    expectedMwh += 0.5 * (p < 0 ? -p * 0.8 : -p / 0.8);
                    Assert.Equal(expectedMwh, states.StoredMwh[0], 1e-12);
                }
            },
            seed: "0N0XIzNsQ0O2",
            iter: 50);

    [Theory]
    [InlineData(1, null, 0.2, 1)]
    [InlineData(1, 0.5, 0.4, 0.6)]
    [InlineData(0.55, 0.5, 0.4, 0.55)]
    [InlineData(0.3, 0.9, 0.3, 0.3)] // The weather does not wait for the ramp.
    [InlineData(1, 0.0, 0.2, 0.2)] // After an outage it starts at its least output.
    [InlineData(0.1, 0.5, 0, 0)] // Below its least output it is off.
    public void Availability_comes_before_the_ramp(double availability, double? lastMw, double minMw, double maxMw)
    {
        var machine = Plan(Shape.Machine) with { Availability = Series.Constant(availability), RampMwPerHour = 0.4 };

        var capability = machine.At(0, 0, lastMw, 0.25).Capability;

        Assert.Equal(minMw, capability.MinPMw, 1e-12);
        Assert.Equal(maxMw, capability.MaxPMw, 1e-12);
    }

    [Fact]
    public void A_failed_period_keeps_the_energy_and_frees_the_ramp()
    {
        var plan = Dso(Battery with { RampMwPerHour = 0.1 });
        var first = plan.Advance(0, plan.InitialStates, [new Power(0.4, 0)], 1);

        var second = plan.Advance(1, first, null, 1);

        Assert.Equal((0.5, 0.4), (first.StoredMwh[0], first.LastPMw[0]));
        Assert.Equal((0.5, null), (second.StoredMwh[0], second.LastPMw[0]));
    }

    [Fact]
    public void A_bus_factor_replaces_the_common_one()
    {
        var network = new GridPlan(Chain)
        {
            Load = new Series([1, 3]),
            BusLoads = new Dictionary<int, Series> { [2] = Series.Constant(0.5) }
        };

        Assert.Equal([(3, 1.5), (0.5, 0.25), (3, 1.5), (3, 1.5)], network.At(1).Buses.Select(bus => (bus.LoadMw, bus.LoadMvar)));
    }

    [Fact]
    public void An_outage_darkens_what_it_cuts_off_for_just_its_periods()
    {
        var engine = Plan(Shape.Machine) with { Cost = new CostPlan(Series.One, Series.One, Series.Constant(7)) };
        var plan = Dso(engine) with { Network = new GridPlan(Chain) { Outages = [new BranchOutage(1, new PeriodRange(1, 2))] } };

        var feeders = Enumerable.Range(0, 4).Select(period => plan.FeederAt(period, plan.InitialStates, 1)).ToList();

        Assert.Equal([4, 2, 2, 4], feeders.Select(feeder => feeder.Grid.Buses.Count(bus => bus.InService)));
        Assert.Equal([1, 0, 0, 1], feeders.Select(feeder => feeder.Units[0].Capability.MaxPMw));
        Assert.Equal([7, 0, 0, 7], feeders.Select(feeder => feeder.Units[0].CostPerHour(default)));
    }

    [Fact]
    public void Each_transmission_island_gets_a_reference_or_goes_dark()
    {
        var grid =
            Chain with { Generators = [new("a", 1) { MaxPMw = 9 }, new("b", 2) { MaxPMw = 2 }, new("c", 3) { MaxPMw = 5 }] };
        var plan = new TsoPlan(
            new GridPlan(grid) { Outages = [new(0, new PeriodRange(2, 2)), new(2, new PeriodRange(2, 2))] },
            [new GeneratorPlan(0) { Outages = [new PeriodRange(1, 1)] }]);

        Assert.Equal([3, 1, 1, 1], Types(0));
        Assert.Equal([1, 1, 3, 1], Types(1));
        Assert.Equal([3, 1, 3, 4], Types(2));

        IEnumerable<int> Types(int period) => plan.GridAt(period).Buses.Select(bus => (int)bus.Type);
    }

    [Fact]
    public void A_generator_follows_its_availability_and_cost()
    {
        var plan = new TsoPlan(
            new GridPlan(Chain with { Generators = [new("a", 1) { MinPMw = 3, MaxPMw = 10 }] }),
            [new GeneratorPlan(0) { Availability = new Series([0.5, 0.1]),
                Cost = new(Series.One, new Series([20, 30]), Series.One) }]);

        Generator first = plan.GridAt(0).Generators[0], second = plan.GridAt(1).Generators[0];

        Assert.Equal((3, 5, 45), (first.MinPMw, first.MaxPMw, first.ActiveCost.At(2)));
        Assert.Equal((1, 1, 65), (second.MinPMw, second.MaxPMw, second.ActiveCost.At(2)));
    }

    [Fact]
    public void Uncoordinated_units_follow_the_weather_or_idle()
    {
        var lagging = new UnitPlan(new Unit("lagging", 2, new Capability([new(1, 0.3), new(2, 0.6), new(1, 0.9)])));
        var plan = Dso(Plan(Shape.Pv) with { Availability = Series.Constant(0.6) }, Plan(Shape.Machine), Battery, lagging);

        var outputs = plan.UncoordinatedOutputs(plan.FeederAt(0, plan.InitialStates, 1));

        Assert.Equal(
            [(0.6, 0), (0.2, 0), (0, 0), (1, 0.3)],
            outputs.Select(output => (Math.Round(output.PMw, 9), Math.Round(output.QMvar, 9))));
    }

    [Theory]
    [InlineData(3, new double[] { 0, 0, 1, -1, 1, 1 })]
    [InlineData(3, new double[] { 1, 1, 1, -1, 0, 0 })]
    [InlineData(3, new double[] { 0, 0, 1, -1, 1, 0, 1, 1, 0, 0 })] // A point along an edge, and the first corner again.
    [InlineData(2, new double[] { 0, -1, 0, 0.5, 0, 1 })]
    [InlineData(1, new double[] { 1, 1, 1, 1 })]
    [InlineData(0, new double[] { 0, 0, 2, -1, 1, 0, 2, 1 })] // A notch.
    [InlineData(0, new double[] { 0, 0, 1, 1, 1, 0, 0, 1 })] // A bow tie.
    [InlineData(0, new double[] { 0, 10, 6, -8, -9, 3, 9, 3, -6, -8 })] // A star, which turns one way but twice around.
    public void Only_convex_outlines_pass(int corners, double[] coordinates) =>
        Assert.Equal(
            corners, Outline.Simplify([.. coordinates.Chunk(2).Select(pq => new Power(pq[0], pq[1]))], out _)?.Count ?? 0);

    private static UnitPlan Plan(Shape shape) => new(new Unit(shape.ToString(), 4, Shapes.Of(shape, 1, hasStorage: false)));

    private static DsoPlan Dso(params UnitPlan[] units) => new(new GridPlan(Chain), units, new OfferSettings());
}
