using System.Globalization;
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
        var row = File.ReadLines(Repository.Shared("reference/centralized.csv")).Select(line => line.Split(','))
            .Single(cells => cells[0] == name);
        var reference = double.Parse(row[1], CultureInfo.InvariantCulture);

        var (summary, _) = await RunAsync(Scenario.Load(Repository.Shared($"study/{name}.yaml")));

        Assert.Equal((1, 6), (summary.FeasiblePeriods, summary.ExchangeMessages));
        Assert.Equal(reference, summary.CentralizedCost!.Value, 1e-5 * reference);
        Assert.InRange(summary.GapPercent!.Value, -1e-4, 0.06);
    }
}
