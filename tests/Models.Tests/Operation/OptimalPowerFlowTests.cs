using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;

namespace FlexSim.Models.Tests.Operation;

public class OptimalPowerFlowTests
{
    [Fact]
    public void Without_losses_the_cheap_generator_serves_all_and_sets_both_prices()
    {
        var dispatch = OptimalPowerFlow.Solve(TwoBuses.Grid(), default).Dispatch!;

        Assert.Equal(100 * 20, dispatch.CostPerHour, 1e-3);
        Assert.All(dispatch.Prices, price => Assert.Equal(20, price.PerMwh, 1e-4));
    }

    [Fact]
    public void An_angle_limit_splits_the_prices()
    {
        var dispatch =
            OptimalPowerFlow.Solve(TwoBuses.Grid(line => line with { MaxAngleDeg = 2, RatingMva = 500 }), default).Dispatch!;

        Assert.Equal(100 * 1.1 * 1.1 * Math.Sin(double.DegreesToRadians(2)) / 0.1, dispatch.Outputs[0].PMw, 1e-4);
        Assert.Equal([20, 50], dispatch.Prices.Select(price => Math.Round(price.PerMwh, 4)));
    }

    [Fact]
    public void A_rating_holds_at_both_ends()
    {
        var dispatch = OptimalPowerFlow.Solve(TwoBuses.Grid(line => line with { RatingMva = 60 }), default).Dispatch!;

        // Each end supplies half of the line's reactive loss x·S²/v².
        Assert.Equal(100 * Math.Sqrt(0.36 - Math.Pow(0.1 * 0.36 / 1.21 / 2, 2)), dispatch.Outputs[0].PMw, 1e-4);
    }

    [Theory, InlineData(1e-5), InlineData(1e-8), InlineData(1e-12)]
    public void A_rated_switch_carries_its_rating(double impedancePu)
    {
        var grid = TwoBuses.Grid(line => line with { ReactancePu = impedancePu, RatingMva = 60 });

        var dispatch = OptimalPowerFlow.Solve(grid, default).Dispatch!;

        Assert.Equal(60 * 20 + 40 * 50, dispatch.CostPerHour, 1e-3);
        Assert.Equal(60, dispatch.State.FromFlows[0].PMw, 1e-4);
    }

    [Fact]
    public void A_short_branchs_flows_are_those_that_its_admittance_gives()
    {
        var grid = TwoBuses.Grid(line => line with
        {
            ResistancePu = 1e-4,
            ReactancePu = 2e-4,
            ChargingPu = 0.1,
            ConductancePu = 0.01,
            TapRatio = 1.03,
            ShiftDeg = 5,
        });

        var state = OptimalPowerFlow.Solve(grid, default).Dispatch!.State;

        var expected = GridState.Of(grid, state.VoltagePu, state.AngleDeg);
        Assert.All(expected.FromFlows.Concat(expected.ToFlows).Zip(state.FromFlows.Concat(state.ToFlows)), flows =>
            Assert.Equal(0, double.Hypot(flows.First.PMw - flows.Second.PMw, flows.First.QMvar - flows.Second.QMvar), 2e-3));
    }

    [Theory, InlineData(150), InlineData(-30)]
    public void A_vector_groups_shift_changes_no_cost(double shiftDeg) =>
        Assert.Equal(2000, OptimalPowerFlow.Solve(TwoBuses.Grid(line => line with { ShiftDeg = shiftDeg }), default)
            .Dispatch!.CostPerHour, 1e-3);

    [Fact]
    public void An_island_that_an_outage_leaves_serves_itself() =>
        Assert.Equal(5000, OptimalPowerFlow.Solve(TwoBuses.Grid(line => line with { InService = false }), default)
            .Dispatch!.CostPerHour, 1e-3);

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void A_nodal_price_is_the_cost_of_more_load(int seed)
    {
        var grid = RandomGrids.Transmission(seed, 12);
        var price = OptimalPowerFlow.Solve(grid, default).Dispatch!.Prices[5];

        Assert.Equal((Cost(0.01, 0) - Cost(-0.01, 0)) / 0.02, price.PerMwh, 2e-3);
        Assert.Equal((Cost(0, 0.01) - Cost(0, -0.01)) / 0.02, price.PerMvarh, 2e-3);

        double Cost(double mw, double mvar) => OptimalPowerFlow.Solve(
            grid with
            {
                Buses = [.. grid.Buses.Select((bus, k) =>
                k != 5 ? bus : bus with { LoadMw = bus.LoadMw + mw, LoadMvar = bus.LoadMvar + mvar })]
            },
            default).Dispatch!.CostPerHour;
    }

    [Fact]
    public void Too_little_generation_names_the_generator_and_the_shortage()
    {
        var result = OptimalPowerFlow.Solve(TwoBuses.Grid(line => line with { RatingMva = 500 }, loadMw: 430), default);

        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.All(result.Failure!.Violations, violation => Assert.Equal("upper active power limit", violation.Limit));
        Assert.Equal(0.3, result.Failure.Violations.Sum(violation => violation.ExcessPu), 1e-5);
        Assert.Contains("generator near (bus 1)", result.Failure.Detail);
    }

    [Fact]
    public void A_voltage_that_cannot_be_held_is_named_with_its_bus()
    {
        var grid = TwoBuses.Grid(line => line with { TapRatio = 1.3 }, loadMw: 1);

        var failure = OptimalPowerFlow.Solve(grid with { Generators = [grid.Generators[0]] }, default).Failure!;

        Assert.Equal(("lower voltage limit", "bus 2"), (failure.Violations[0].Limit, failure.Violations[0].Element));
        Assert.Equal(0.9 - 1.1 / 1.3, failure.Violations[0].ExcessPu, 1e-4);
        Assert.DoesNotContain("bus", failure.Cause);
    }
}
