using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Flexibility;

public class DispatchTests
{
    private static readonly Feeder Feeder = RandomGrids.Feeder(4, 20, 4);

    [Fact]
    public void A_reachable_setpoint_is_met_at_least_cost()
    {
        var setpoint = new PccPoint(-2, -1.5, 1);
        var result = Dispatch.Solve(Feeder, setpoint, default);

        Assert.Equal((DispatchStatus.Delivered, null), (result.Status, result.Cause));
        Assert.Equal(0, (Feeder.Flow(result.Outputs, 1).Point - setpoint).Length, 1e-5);
        Assert.Equal(new IpoptRegionSolver(Feeder, default).Cheapest(setpoint)!.Value, result.CostPerHour, 1e-3);
    }

    [Theory, InlineData(5, 0), InlineData(-2, 6), InlineData(3, -8)]
    public void A_setpoint_out_of_reach_is_a_shortfall_at_the_nearest_point(double p, double q)
    {
        var setpoint = new PccPoint(p, q, 1.01);
        var result = Dispatch.Solve(Feeder, setpoint, default);

        Assert.Equal(DispatchStatus.Shortfall, result.Status);
        Assert.Contains("out of reach", result.Cause);
        Assert.Equal(0, (Feeder.Flow(result.Outputs, 1.01).Point - result.Delivered).Length, 1e-6);
        Assert.Equal(Delivery.Nearest(new IpoptRegionSolver(Feeder, default), setpoint)!.Value,
            (result.Delivered - setpoint).Length, 1e-3);
    }

    [Theory, InlineData(5e-5, true), InlineData(3e-4, false)]
    public void A_miss_counts_from_the_delivery_tolerance(double missMw, bool delivered)
    {
        var passive = Feeder with { Units = [] };
        var setpoint = passive.Flow([], 1.02).Point + new PccPoint(missMw, 0, 0);

        Assert.Equal(delivered
            ? DispatchStatus.Delivered
            : DispatchStatus.Shortfall, Dispatch.Solve(passive, setpoint, default).Status);
    }

    [Theory, InlineData(0.8, 0.7), InlineData(0.94, 0.95), InlineData(1.06, 0.95)]
    public void An_impossible_voltage_fails(double voltagePu, double minPccPu)
    {
        var result = Dispatch.Solve(Feeder.WithPccVoltage(minPccPu, 1.05), new PccPoint(-2, -1.5, voltagePu), default);

        Assert.Equal(DispatchStatus.Failed, result.Status);
        Assert.Empty(result.Outputs);
        Assert.Contains("PCC voltage", result.Cause);
    }
}
