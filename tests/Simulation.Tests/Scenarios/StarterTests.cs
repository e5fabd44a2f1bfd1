using FlexSim.Models;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using FlexSim.Models.PowerFlow;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;

namespace FlexSim.Simulation.Tests.Scenarios;

public sealed class StarterTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Feeders_differ_within_the_promised_sizes()
    {
        var feeders = FileSummary.Check(Write("a", 30, 1), [], null).Grids.Skip(1).ToList();

        Assert.All(feeders, feeder => Assert.InRange(feeder.Buses, 30, 140));
        Assert.All(feeders, feeder => Assert.InRange(feeder.Units, 5, 10));
        Assert.Equal((15, 30), (feeders.Count(feeder => feeder.Loops == 0), feeders.DistinctBy(feeder => feeder.LoadMw).Count()));
    }

    /// <summary>Ramps can hold an engine anywhere in its range; every other unit can always give nothing.</summary>
    [Fact]
    public void A_feeder_holds_its_limits_whatever_its_load_and_engines_do()
    {
        var scenario = Scenario.Load(Write("a", 1000, 1));

        (double Load, double Share)[] corners = [(Days.LightestLoad, 0.2), (Days.LightestLoad, 1), (1, 0.2), (1, 1)];
        foreach (var (plan, load, share) in scenario.Dsos.SelectMany(dso => corners.Select(c => (dso.Plan, c.Load, c.Share))))
        {
            var engines = plan.Units.Where(unit => unit.RampMwPerHour is not null)
                .ToLookup(unit => unit.Unit.Bus, unit => unit.Unit.Capability.MaxPMw);
            var buses = plan.Network.Grid.Buses.Select(bus => bus with
            {
                LoadMw = bus.LoadMw * load,
                LoadMvar = bus.LoadMvar * load,
                FixedInjectionMw = share * engines[bus.Number].Sum(),
            });
            var grid = plan.Network.Grid with { Buses = [.. buses] };
            var flow = NewtonPowerFlow.Solve(grid);
            Assert.True(flow.Converged);
            Assert.Empty(LimitCheck.Network(grid, flow.State, null, 0));
        }
    }

    [Theory]
    [InlineData(1, 8)]
    [InlineData(1, 78)]
    [InlineData(11, 52)]
    [InlineData(11, 5000)]
    public void The_merged_grid_is_feasible_and_flexibility_is_worth_something(int dsos, int period)
    {
        var scenario = Scenario.Load(Write("a", dsos, 96), periods: period + 1);
        var grid = scenario.Tso.GridAt(period);
        List<PlacedFeeder> feeders = [.. scenario.Dsos.Select(
            dso => new PlacedFeeder(dso.Name, dso.PccBus, dso.Plan.FeederAt(period, dso.Plan.InitialStates, 0.25)))];
        List<IReadOnlyList<Power>> idle =
            [.. feeders.Select((placed, k) => scenario.Dsos[k].Plan.UncoordinatedOutputs(placed.Feeder))];

        var best = Centralized.Solve(grid, feeders, null, CancellationToken.None);
        var baseline = Baseline.Solve(grid, feeders, idle, CancellationToken.None);

        Assert.Equal((null, null), (best.Failure?.Cause, baseline.Failure?.Cause));
        Assert.True(
            baseline.Violations.Count > 0 || baseline.CostPerHour > best.CostPerHour - best.WorthPerHour + 0.1,
            $"{baseline.CostPerHour} against {best.CostPerHour}");
    }

    /// <summary>One of this offer's checks follows a line that just misses the region.</summary>
    [Fact]
    public void A_check_that_stalls_is_settled_without_IPOPT()
    {
        var scenario = Scenario.Load(Write("a", 100, 8));
        var (name, plan) = (scenario.Dsos[61].Name, scenario.Dsos[61].Plan);

        var result = OfferMaker.Make(
            plan.FeederAt(0, plan.InitialStates, 0.25), plan.Offer, Seeds.Derive(scenario.Seed, name, 0), 1, default);

        Assert.Equal((null, 0), (result.Failure, result.Statistics.FallbackSolves));
    }

    [Fact]
    public void The_seed_decides_the_files()
    {
        string[] texts = [.. new[] { ("a", 1), ("b", 1), ("c", 2) }.Select(run => string.Concat(
            StarterScenario.Write(folder[run.Item1], 2, 4, run.Item2).Where(name => name != StarterScenario.EntryFile)
                .Select(name => File.ReadAllText(folder[$"{run.Item1}/{name}"]))))];

        Assert.Equal(texts[0], texts[1]);
        Assert.NotEqual(texts[0], texts[2]);
    }

    [Fact]
    public void Nothing_is_written_where_one_file_exists()
    {
        var mine = folder.Write("a/dsos/dso2.m", "mine");

        Assert.Throws<InputException>(() => Write("a", 2, 1));

        Assert.Equal([mine], Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories));
        Assert.Equal("mine", File.ReadAllText(mine));
    }

    private string Write(string name, int dsos, int periods) =>
        Path.Combine(folder[name], StarterScenario.Write(folder[name], dsos, periods)[0]);
}
