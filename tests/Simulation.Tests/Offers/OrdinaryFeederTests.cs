using System.Text.Json;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Tests.Hosting;

namespace FlexSim.Simulation.Tests.Offers;

/// <summary>The default offer against the centralized optimum, on feeders that are not the paper's.</summary>
public sealed class OrdinaryFeederTests : RunTest
{
    [SkippableTheory]
    [InlineData("active-only-units"), InlineData("clearing-fails-negative-price"), InlineData("cost-model-too-cheap")]
    [InlineData("dawn-worse-than-baseline"), InlineData("dear-unit-margin"), InlineData("night-clearing-fails")]
    [InlineData("shortfall-negative-price"), InlineData("slow-dawn-fit")]
    public async Task A_kind_of_feeder_that_a_fit_by_volume_gets_wrong_is_right(string name)
    {
        var right =
            JsonElement.Parse(File.ReadAllText(Repository.Shared($"cases/offers/{name}/expect.json"))).GetProperty("right");

        var (summary, _) = await RunAsync(Scenario.Load(Repository.Shared($"cases/offers/{name}/scenario.yaml")));

        Assert.Equal(summary.Periods, summary.FeasiblePeriods);
        Assert.InRange(summary.GapPercent!.Value, -1e-3, right[1].GetProperty("at_most").GetDouble());
    }

    [Fact]
    public async Task Random_scenarios_are_feasible_wherever_the_merged_grid_is_and_their_gaps_are_small()
    {
        List<double> gaps = [];
        foreach (var path in RandomScenarios.Write(Temp["scenarios"], Enumerable.Range(500, 30)))
        {
            var (summary, _) = await RunAsync(Scenario.Load(path), Path.GetFileName(Path.GetDirectoryName(path))!);
            if (summary.CentralizedFailedPeriods == 0)
            {
                Assert.True(summary.FeasiblePeriods == 1, $"{path}: {string.Join(' ', summary.Failures)}");
                gaps.Add(100 * (summary.CoordinatedCost - summary.CentralizedCost)!.Value / Math.Max(
                    100, Math.Abs(summary.CentralizedCost!.Value)));
            }
        }

        gaps.Sort();
        Assert.InRange(gaps.Count, 27, 30);
        Assert.InRange(gaps[gaps.Count / 2], 0, 0.005);
        Assert.InRange(gaps[^1], 0, 0.5);
    }

    [SkippableFact]
    public async Task An_offer_that_falls_back_says_so_in_the_row_and_the_summary()
    {
        var scenario = Scenario.Load(Repository.Shared("cases/offers/active-only-units/scenario.yaml"));
        scenario = scenario with { Dsos = [.. scenario.Dsos.Select(dso => dso with { Plan = dso.Plan with { Offer = new() } })] };

        var (summary, _) = await RunAsync(scenario);

        Assert.Equal(1, summary.DegradedOffers);
        Assert.Matches("^Period 0. DSO d1: .*sliver", Assert.Single(summary.OfferNotes));
        Assert.Matches("DSO d1: .*sliver", File.ReadLines(Temp["run/periods.csv"]).Last());
    }
}
