using System.Globalization;
using FlexSim.Actors.Schemes.Admm;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Hosting;

public sealed class StudySystemTests : RunTest
{
    [SkippableTheory]
    [InlineData("ts30")]
    [InlineData("ts57")]
    [InlineData("ts162")]
    public async Task One_round_of_six_messages_is_feasible_and_close_to_the_reference_optimum(string name)
    {
        var reference = Reference(name);

        var (summary, _) = await RunAsync(Scenario.Load(Repository.Shared($"study/{name}.yaml")));

        Assert.Equal((1, 6), (summary.FeasiblePeriods, summary.ExchangeMessages));
        Assert.Equal(reference, summary.CentralizedCost!.Value, 1e-5 * reference);
        Assert.InRange(summary.GapPercent!.Value, -1e-4, 0.06);
    }

    [SkippableTheory]
    [InlineData("ts30")]
    [InlineData("ts57")]
    [InlineData("ts162")]
    public async Task ADMM_reaches_the_reference_optimum_within_60_rounds(string name)
    {
        var (summary, _) = await RunAsync(ByAdmm(Repository.Shared($"study/{name}.yaml")));

        Assert.Equal(1, summary.FeasiblePeriods);
        Assert.Equal(1, summary.CoordinatedCost!.Value / Reference(name), 1e-5);
        Assert.InRange(summary.MeanRounds!.Value, 2, 60);
    }

    /// <summary>Seeds 65 and 219 have negative prices, at which the TSO's problem has two local optima to hop between.</summary>
    [Theory, InlineData(1), InlineData(2), InlineData(65), InlineData(219), InlineData(224)]
    public async Task ADMM_converges_on_a_random_scenario(int seed)
    {
        var (summary, _) = await RunAsync(ByAdmm(RandomScenarios.Write(Temp.Path, seed)[0]));

        Assert.Equal(1, summary.FeasiblePeriods);
        Assert.Equal(0, summary.GapPercent!.Value, 0.01);
        Assert.InRange(summary.MeanRounds!.Value, 2, 60);
    }

    private static Scenario ByAdmm(string path) => Scenario.Load(path) with { Scheme = AdmmScheme.Kind.ToData() };

    private static double Reference(string name) => File.ReadLines(Repository.Shared("reference/centralized.csv"))
        .Select(line => line.Split(',')).Where(cells => cells[0] == name)
        .Select(cells => double.Parse(cells[1], CultureInfo.InvariantCulture)).Single();
}
