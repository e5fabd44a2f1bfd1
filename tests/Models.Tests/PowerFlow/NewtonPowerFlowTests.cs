using System.Numerics;
using FlexSim.Models.Grids;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.Tests.PowerFlow;

public class NewtonPowerFlowTests
{
    private static readonly Grid Pair = new(
        100,
        [new Bus(1, BusType.Reference), new Bus(2, BusType.Load) { LoadMw = 40, LoadMvar = 15 }],
        [new Branch(1, 2) { ResistancePu = 0.02, ReactancePu = 0.1 }],
        [new Generator("gen1", 1)]);

    [Fact]
    public void Every_bus_of_a_random_grid_balances_by_the_admittance_matrix() => Assert.All(Enumerable.Range(1, 25), seed =>
    {
        var grid = RandomGrids.Transmission(seed, 6 + 3 * seed);
        grid = grid with { Generators = [.. grid.Generators.Select(generator => generator with { PMw = 55 })] };

        var flow = NewtonPowerFlow.Solve(grid);

        Assert.True(flow.Converged);
        Assert.InRange(flow.Iterations, 1, 6);
        var voltage = grid.Buses.Index().ToDictionary(bus => bus.Item.Number, bus =>
            Complex.FromPolarCoordinates(
                flow.State.VoltagePu[bus.Index], double.DegreesToRadians(flow.State.AngleDeg[bus.Index])));
        Assert.All(grid.Buses, bus =>
        {
            var current = new Complex(bus.ShuntMw, bus.ShuntMvar) / grid.BaseMva * voltage[bus.Number];
            foreach (var (branch, y) in grid.Branches.Select(branch => (branch, branch.Admittance())))
            {
                current += branch.FromBus == bus.Number
                    ? y.FromFrom * voltage[branch.FromBus] + y.FromTo * voltage[branch.ToBus]
                    : 0;
                current += branch.ToBus == bus.Number ? y.ToFrom * voltage[branch.FromBus] + y.ToTo * voltage[branch.ToBus] : 0;
            }

            var fed = grid.Generators.Zip(flow.Outputs).Where(pair => pair.First.Bus == bus.Number)
                .Aggregate(-new Complex(bus.LoadMw, bus.LoadMvar),
                    (sum, pair) => sum + new Complex(pair.Second.PMw, pair.Second.QMvar));
            Assert.Equal(0, (voltage[bus.Number] * Complex.Conjugate(current) * grid.BaseMva - fed).Magnitude, 1e-9);
        });
    });

    [Fact]
    public void Tiny_impedances_make_and_lose_no_power()
    {
        const int Count = 20_000;
        var random = new Random(1);
        var grid = new Grid(
            100,
            [.. Enumerable.Range(0, Count)
                .Select(n => new Bus(n, n == 0 ? BusType.Reference : BusType.Load) { LoadMw = 0.005, LoadMvar = 0.001 })],
            [.. Enumerable.Range(1, Count - 1)
                .Select(n => new Branch(random.Next(n / 2, n), n) { ReactancePu = n % 3 == 0 ? 1e-8 : 1e-2 })],
            [new Generator("gen1", 0) { VoltagePu = 1.03 }]);

        var flow = NewtonPowerFlow.Solve(grid);

        Assert.True(flow.Converged);
        Assert.Equal(100, flow.Outputs[0].PMw, 1e-7);
    }

    [Fact]
    public void A_tree_is_factored_without_fill_in()
    {
        var random = new Random(2);
        Assert.Equal(
            999, new EliminationOrder(1000, [.. Enumerable.Range(1, 999).Select(n => (random.Next(n), n))]).Later.Length);
    }

    [Fact]
    public void A_vector_group_turns_the_angles_and_nothing_else()
    {
        var plain = NewtonPowerFlow.Solve(Pair).State;
        var shifted = NewtonPowerFlow.Solve(Pair with { Branches = [Pair.Branches[0] with { ShiftDeg = 150 }] }).State;

        Assert.Equal(plain.VoltagePu[1], shifted.VoltagePu[1], 1e-12);
        Assert.Equal(plain.AngleDeg[1] - 150, shifted.AngleDeg[1], 1e-9);
    }

    [Fact]
    public void A_series_capacitor_that_cancels_its_line_leaves_no_drop_across_both()
    {
        var flow = NewtonPowerFlow.Solve(Pair with
        {
            Buses = [Pair.Buses[0], new Bus(3, BusType.Load), new Bus(4, BusType.Load), Pair.Buses[1]],
            Branches = [new Branch(1, 3) { ReactancePu = 0.05 }, new Branch(3, 4) { ReactancePu = -0.05 },
                Pair.Branches[0] with { FromBus = 4 }],
        });

        Assert.True(flow.Converged);
        Assert.Equal(NewtonPowerFlow.Solve(Pair).State.VoltagePu[1], flow.State.VoltagePu[3], 1e-9);
    }

    [Fact]
    public void Generators_at_one_bus_stand_at_the_same_fraction_of_their_reactive_ranges()
    {
        var alone = NewtonPowerFlow.Solve(Pair).Outputs[0];
        var shared = NewtonPowerFlow.Solve(Pair with
        {
            Generators = [new Generator("a", 1) { MinQMvar = -30, MaxQMvar = 30 },
                new Generator("b", 1) { PMw = 10, MaxQMvar = 20 }],
        }).Outputs;

        Assert.Equal((alone.PMw - 10, 10), (shared[0].PMw, shared[1].PMw),
            (a, b) => Math.Abs(a.Item1 - b.Item1) + Math.Abs(a.Item2 - b.Item2) < 1e-9);
        Assert.Equal(alone.QMvar, shared[0].QMvar + shared[1].QMvar, 1e-9);
        Assert.Equal((shared[0].QMvar + 30) / 60, shared[1].QMvar / 20, 1e-12);
    }

    [Fact]
    public void A_voltage_holding_bus_takes_over_from_a_reference_without_a_generator()
    {
        var flow = NewtonPowerFlow.Solve(Pair with
        {
            Buses = [Pair.Buses[0], Pair.Buses[1] with { Type = BusType.Generator }],
            Generators = [new Generator("off", 1) { InService = false }, new Generator("on", 2) { VoltagePu = 1.04 }],
        });

        Assert.Equal(40, flow.Outputs[1].PMw, 1e-9);
        Assert.Equal(1.04, flow.State.VoltagePu[0], 1e-9);
    }

    [Fact]
    public void A_load_beyond_the_grid_gives_no_numbers_but_its_bus()
    {
        var grid = Pair with { Buses = [Pair.Buses[0], Pair.Buses[1] with { LoadMw = 4000 }] };
        var flow = new PowerFlowSummary(grid, NewtonPowerFlow.Solve(grid));

        Assert.Equal(("not_converged", double.NaN), (flow.Status, flow.LossesMw));
        Assert.Contains("at bus 2", flow.Cause);
    }
}
