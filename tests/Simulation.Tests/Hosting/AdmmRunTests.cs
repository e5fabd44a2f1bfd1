using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Studies;

namespace FlexSim.Simulation.Tests.Hosting;

/// <summary><c>scheme: admm</c> in whole runs and studies of the demo.</summary>
public sealed class AdmmRunTests : RunTest
{
    [Fact]
    public async Task It_reaches_the_centralized_optimum_and_each_round_takes_the_links_there_and_back()
    {
        var (summary, periods) = await RunAsync(DemoWith("scheme: admm\nnetwork: {latency: 100ms}", periods: 3));

        Assert.Equal(("admm", 3, null), (summary.Scheme, summary.FeasiblePeriods, summary.EstimatedCost));
        Assert.All(periods, period =>
        {
            Assert.Equal(0, period.GapPercent!.Value, 1e-3);
            Assert.InRange(period.Rounds, 2, 60);
            Assert.Equal(0.2 * period.Rounds, period.LinkSeconds, 1e-9);
        });
        Assert.Equal(0.2 * summary.MeanRounds!.Value, summary.MeanLinkSeconds!.Value, 1e-9);
        Assert.Equal(2 * 3 * periods.Sum(period => period.Rounds), summary.ExchangeMessages);
    }

    [Fact]
    public async Task Out_of_rounds_a_period_has_its_residuals_and_the_run_goes_on()
    {
        var (summary, periods) = await RunAsync(DemoWith("scheme: {name: admm, max_rounds: 3}", periods: 2));

        Assert.Equal((true, 2), (summary.Finished, summary.FailedPeriods));
        Assert.All(periods, period =>
        {
            var outlooks = period.Period == 0 ? 1 : 0;
            Assert.Equal(("not_converged", 3, null), (period.Status, period.Rounds - outlooks, period.CoordinatedCost));
            Assert.Matches(
                @"^The operators did not agree in 3 rounds: the primal residual is \d.* dual residual \d", period.Cause);
            Assert.All(period.Dsos, dso => Assert.Equal(("not_converged", null), (dso.Status, dso.Setpoint)));
        });
    }

    [Fact]
    public void A_study_plays_it_under_each_draws_costs()
    {
        var study = Study.Run(DemoWith("scheme: admm", periods: 1), new StudyOptions(2, Vary.All, 1), Temp["study"], default);

        Assert.Equal(2, study.ComparedDraws);
        Assert.NotEqual(study.Rows[0].CentralizedCost, study.Rows[1].CentralizedCost);
        Assert.All(study.Rows, row => Assert.True(row.Rounds > 1 && Math.Abs(row.GapPercent) < 1e-3, $"{row}"));
    }

    [Theory]
    [InlineData("adm", "admm")]
    [InlineData("{tolerance: 1e-3}", "name: admm")]
    [InlineData("{name: admm, tolerance: 0}", "Give a number from")]
    [InlineData("{name: admm, max_rounds: 2.5}", "whole number from 1 to 10000")]
    [InlineData("{name: admm, penalty: -1}", "Give a number from")]
    [InlineData("{name: admm, max_round: 5}", "max_rounds")]
    [InlineData("[admm]", "single-round")]
    public void A_bad_scheme_is_an_input_error(string scheme, string remedy) => Assert.Contains(
        remedy,
        Assert.Single(Assert.Throws<InputException>(() => DemoWith($"scheme: {scheme}", periods: 1)).Errors).Remedy,
        StringComparison.Ordinal);

    [Fact]
    public async Task What_concerns_offers_is_said_not_to_apply()
    {
        var scenario = DemoWith("scheme: ADMM\noffer: {method: paper}", periods: 1);

        Assert.Contains(scenario.Warnings, warning => warning.Cause == "The scheme admm makes no offers.");
        await Assert.ThrowsAsync<ArgumentException>(
            () => RunAsync(scenario, options: new RunOptions { OfferMethod = new None() }));
        Assert.False(Directory.Exists(Temp["run"]));
    }

    private Scenario DemoWith(string keys, int periods) => Scenario.Load(
        Temp.Write("scenario.yaml", $"{File.ReadAllText(Repository.File("scenarios/demo.yaml"))}\n{keys}"),
        [Repository.File("scenarios")],
        periods);

    private sealed class None : Models.Flexibility.IOfferMethod
    {
        public Models.Flexibility.Offer? MakeOffer(Models.Grids.Feeder feeder, int seed, CancellationToken cancellation) => null;
    }
}
