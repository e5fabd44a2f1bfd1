namespace FlexSim.Simulation.Tests.Hosting;

public sealed class FailedPeriodTests : RunTest
{
    [Theory]
    [InlineData("load: 1", "load: [1, 100, 1]", "no_region", "north")]
    [InlineData("load: 1", "silent: [1]", "silent", "north")]
    [InlineData("load: [1, 100, 1]", "load: 1", "clearing_failed", "TSO")]
    public async Task A_failed_period_names_its_cause_and_leaves_the_next_one_sound(
        string tso, string north, string status, string culprit)
    {
        var (summary, periods) = await RunAsync(Write(3, tso, Town("north", 2, $"{north}, {Engine}"), Town("south", 3, Engine)));

        Assert.Equal(["ok", status, "ok"], periods.Select(period => period.Status));
        Assert.Contains(culprit, periods[1].Cause, StringComparison.OrdinalIgnoreCase);
        Assert.Equal((null, null, null), (periods[1].CoordinatedCost, periods[1].Dsos[0].Setpoint, periods[1].Dsos[0].Delivered));
        Assert.Equal(status != "clearing_failed", periods[1].Dsos[1].Delivered is not null);
        Assert.Equal(
            periods[0].CentralizedCost!.Value, periods[2].CentralizedCost!.Value, 1e-6 * periods[0].CentralizedCost!.Value);
        Assert.Equal(periods[0].CoordinatedCost + periods[2].CoordinatedCost, summary.CoordinatedCost);
        Assert.False(summary.AllSolved);
    }

    [Fact]
    public async Task Flat_regions_take_part_and_share_a_bus()
    {
        const string Full = "{name: battery, bus: 10, polygon: [[-1, 0], [0, 0], [0, 0.001], [-1, 0.001]], " +
            "storage: {capacity_mwh: 2, initial_mwh: 2}}";
        var (summary, periods) = await RunAsync(Write(
            2,
            "load: 0.5",
            Town("passive", 2, "load: [0.5, 0.6]"),
            Town("night", 2, "load: 0.5, units: [{name: roofs, bus: 13, shape: inverter, rating_mw: 3, availability: 0}]"),
            Town("full", 3, $"load: 0.5, units: [{Full}]"),
            Town("fixed", 5, $"load: 0.5, pcc_voltage: [1.01, 1.01], {Engine}")));

        Assert.Equal(["ok", "ok"], periods.Select(period => period.Cause ?? period.Status));
        Assert.InRange(summary.GapPercent!.Value, -1e-3, 0.05);
        Assert.Equal(periods[0].Dsos[0].Setpoint!.Value.V, periods[0].Dsos[1].Setpoint!.Value.V, 1e-9);
        Assert.Equal(1.01, periods[0].Dsos[3].Setpoint!.Value.V, 1e-6);
    }

    [Fact]
    public async Task A_unit_that_is_out_of_service_gives_nothing_and_comes_back()
    {
        var (_, periods) = await RunAsync(Write(
            3,
            "load: 1",
            Town("north", 2, $"{Engine.Replace("38", "1", StringComparison.Ordinal)}, outages: [{{unit: engine, periods: 1}}]")));

        Assert.Equal(["ok", "ok", "ok"], periods.Select(period => period.Cause ?? period.Status));
        Assert.Equal(
            [true, false, true], periods.Select(period => period.Dispatch.Single(unit => unit.Unit == "engine").PMw > 1e-6));
    }
}
