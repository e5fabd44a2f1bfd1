using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Tests.Hosting;
using FlexSim.Simulation.Verification;

namespace FlexSim.Simulation.Tests.Offers;

/// <summary>What offers and clearings take from earlier periods, in whole runs.</summary>
public sealed class FocusRunTests : RunTest
{
    [Theory]
    [InlineData("[40, 41, 42, 43, 44, 45]", "[1, 0.9, 0.8, 0.7, 0.6, 0.5]", true, "--FFFF")]
    [InlineData("[40, 41, 42, 43, 44, 45]", "[1, 0.9, 0.8, 0.7, 0.6, 0.5]", false, "------")]
    [InlineData("[40, 41, 120, 43, 44, 45]", "[1, 0.9, 0.8, 0.7, 0.6, 0.5]", true, "--F---")]
    [InlineData("[40, 41, 42, 43, 44, 45]", "[1, 0.9, 0.8, 0.8, 0.8, 0.5]", true, "--F-RF")]
    public async Task An_offer_is_focused_while_its_terms_are_steady_and_its_feeder_moves(
        string prices, string loads, bool focus, string expected)
    {
        var (summary, periods) = await RunAsync(Priced(prices, 1, $"load: {loads}, offer: {{focus: {focus}}}, {Engine}"));

        Assert.Equal(expected, string.Concat(Prepared().Select(offer => offer.Focused ? 'F' : offer.Reused ? 'R' : '-')));
        Assert.Equal((6, 0), (summary.FeasiblePeriods, summary.DegradedOffers));

        // A thousandth of the highest price times half the engine.
        Assert.All(periods, period => Assert.InRange(period.CoordinatedCost!.Value - period.CentralizedCost!.Value, -1e-3, 0.24));
    }

    [Fact]
    public async Task A_change_of_costs_alone_takes_fewer_solves()
    {
        var units = Engine.Replace("38", "[38, 20, 60, 30, 35, 40]", StringComparison.Ordinal);

        var (summary, _) = await RunAsync(Priced("45", 1, $"offer: {{focus: false}}, {units}"));

        Assert.All(Prepared().Skip(1), offer => Assert.InRange(offer.Solves, 1, Prepared()[0].Solves / 2));
        Assert.InRange(summary.CoordinatedCost!.Value - summary.CentralizedCost!.Value, -1e-3, 0.3);
    }

    [Fact]
    public async Task Enough_DSOs_for_a_lazy_clearing_give_the_same_tables_in_a_branch_and_when_solved_again()
    {
        var scenario = Priced("[40, 41, 42, 43, 44, 45]", 8, $"load: [1, 0.9, 0.8, 0.7, 0.6, 0.5], {Engine}");
        await RunAsync(scenario, options: new RunOptions { Threads = 2 });

        await Simulator.BranchAsync(scenario, Temp["run"], 4, Temp["branch"], new RunOptions { Threads = 1 });

        Assert.Equal(
            File.ReadLines(Temp["run/setpoints.csv"]).TakeLast(16), File.ReadLines(Temp["branch/setpoints.csv"]).Skip(1));
        Assert.Empty(new Verifier(Temp["branch"]) { Recompute = true }.Run().Problems);
    }

    private Scenario Priced(string prices, int dsos, string keys) => Scenario.Load(
        Temp.Write("scenario.yaml", $$"""
            time: {step: 1h, periods: 6}
            tso: {price: {{prices}}, voltage_pu: 1.02}
            dsos: [{{string.Join(", ", Enumerable.Range(1, dsos).Select(k => $"{{name: d{k}, case: town.m, {keys}}}"))}}]
            """),
        [Repository.File("scenarios/demo")]);

    private List<OfferPrepared> Prepared()
    {
        using var log = EventLog.Open(Temp["run"]);
        return [.. log.ReadAll().Select(entry => entry.Fact.OfferPrepared).OfType<OfferPrepared>()];
    }
}
