using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Hosting;

public sealed class UpstreamPriceTests : RunTest
{
    [Theory, InlineData("single-round"), InlineData("admm")]
    public async Task A_unit_runs_where_its_marginal_cost_meets_the_price_and_the_rest_is_bought_or_sold(string scheme)
    {
        Temp.Write("line.m", """
            mpc.baseMVA = 10;
            mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 1 0 0 0 1 1 0 20 1 1.1 0.9];
            mpc.gen = [1 0 0 10 -10 1 10 1 10 -10];
            mpc.branch = [1 2 0.0001 0.001 0 0 0 0 0 0 1 -360 360];
            """);
        var scenario = Scenario.Load(Temp.Write("price.yaml", $$"""
            time: {periods: 2}
            scheme: {{scheme}}
            tso: {price: [50, -20], voltage_pu: 1.02}
            dsos: [{name: farm, case: line.m, units: [{name: engine, bus: 2, shape: box, rating_mw: 6, cost: [5, 20, 0]}]}]
            """));

        var (summary, periods) = await RunAsync(scenario);

        // At 50, 10 p + 20 = 50 gives 3 MW for 105, of which 2 are sold for 100. At −20, the load of 1 MW is paid 20.
        Assert.Equal(2, summary.FeasiblePeriods);
        Assert.Equal(5 - 20, summary.CentralizedCost!.Value, 0.02);
        Assert.Equal(5 - 20, summary.CoordinatedCost!.Value, 0.5);
        Assert.Equal(50 - 20, summary.BaselineCost!.Value, 0.02);
        Assert.Equal(-2, periods[0].Dispatch.Single(unit => unit.Unit == "upstream").PMw, 0.1);
        Assert.All(
            File.ReadLines(Temp["run/voltages.csv"]).Where(row => row.Contains(",tso,")), row => Assert.Contains(",1,1.02", row));
    }
}
