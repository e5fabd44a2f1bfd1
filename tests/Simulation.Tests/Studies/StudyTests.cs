using System.Globalization;
using FlexSim.Models.Input;
using FlexSim.Models.Operation;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Studies;

namespace FlexSim.Simulation.Tests.Studies;

public sealed class StudyTests : IDisposable
{
    private static readonly Scenario Demo = Scenario.Load(Repository.File("scenarios/demo.yaml"));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory, InlineData(false), InlineData(true)]
    public void A_draws_centralized_cost_follows_from_the_factors_written(bool all)
    {
        var study = Study.Run(Demo, new StudyOptions(3, all ? Vary.All : Vary.Tso, 2), folder.Path, default);

        var factors = File.ReadLines(folder["factors.csv"]).Select(line => line.Split(',')).Where(cells => cells[0] == "2")
            .ToDictionary(cells => (cells[1], cells[2]), cells => double.Parse(cells[3], CultureInfo.InvariantCulture));
        var grid = Demo.Tso.GridAt(0);
        grid = grid with
        {
            Generators = [.. grid.Generators.Select(g =>
            g with { ActiveCost = g.ActiveCost.Times(factors[("tso", g.Name)]) })]
        };
        var feeders = Demo.Dsos.Select(dso =>
        {
            var feeder = dso.Plan.FeederAt(0, dso.Plan.InitialStates, 1);
            var units = feeder.Units.Select(unit => !all ? unit : unit with
            {
                ActiveCost = unit.ActiveCost.Times(factors[(dso.Name, unit.Name)]),
                OwnActiveCost = unit.OwnActiveCost?.Times(factors[(dso.Name, unit.Name)]),
            });
            return new PlacedFeeder(dso.Name, dso.PccBus, feeder with { Units = [.. units] });
        });

        Assert.Equal(3, study.ComparedDraws);
        Assert.Equal(Centralized.Solve(grid, [.. feeders], null, default).CostPerHour, study.Rows[2].CentralizedCost, 1e-6);
        Assert.All(study.Rows, row => Assert.InRange(row.GapPercent, -1e-5, 1));
    }

    [Fact]
    public void Factors_are_uniform_and_differ_by_draw_and_operator()
    {
        var firsts = Enumerable.Range(0, 2000).Select(draw => new CostDraw(1, draw).Factors(null).First()).ToList();

        Assert.All(firsts, factor => Assert.InRange(factor, 0.5, 1.5));
        Assert.All(firsts.CountBy(factor => (int)(4 * (factor - 0.5))), quarter => Assert.InRange(quarter.Value, 430, 570));
        Assert.NotEqual(firsts[0], new CostDraw(1, 0).Factors("town").First());
        Assert.NotEqual(firsts[0], new CostDraw(2, 0).Factors(null).First());
    }

    [Fact]
    public void A_stopped_study_keeps_the_draws_of_a_whole_one_on_any_number_of_threads()
    {
        using var stop = new CancellationTokenSource();
        var options = new StudyOptions(1000, Vary.Tso, 1) { Progress = done => (done == 2 ? stop : null)?.Cancel() };

        Assert.ThrowsAny<OperationCanceledException>(() => Study.Run(Demo, options, folder["stopped"], stop.Token));

        var whole = Study.Run(Demo, new StudyOptions(4, Vary.Tso, 3), folder["whole"], default);
        Assert.Equal(whole.Rows.Take(2).Select(row =>
            row.CoordinatedCost), StudyFolder.Read(folder["stopped"]).Rows.Select(row => row.CoordinatedCost));
    }

    [Fact]
    public void A_study_reads_back_as_written_and_is_never_overwritten()
    {
        var study = Study.Run(Demo, new StudyOptions(2, Vary.Tso, 1), folder.Path, default);

        Assert.Throws<InputException>(() => Study.Run(Demo, new StudyOptions(1, Vary.Tso, 1), folder.Path, default));
        Assert.Equal(study.Rows, StudyFolder.Read(folder.Path).Rows);
        Assert.Equal(File.ReadAllText(folder["summary.json"]), StudyFolder.ToJson(StudyFolder.Read(folder.Path)));

        File.WriteAllLines(folder["draws.csv"], File.ReadAllLines(folder["draws.csv"])[..^1]);
        Assert.Contains("It has 1 draws", Assert.Throws<InputException>(() => StudyFolder.Read(folder.Path)).Message);
    }

    [Fact]
    public void An_infeasible_draw_has_a_cause_and_no_numbers()
    {
        var overloaded =
            Demo with { Tso = Demo.Tso with { Network = Demo.Tso.Network with { Load = Models.Planning.Series.Constant(20) } } };

        var study = Study.Run(overloaded, new StudyOptions(1, Vary.Tso, 1), folder.Path, default);

        var row = Assert.Single(StudyFolder.Read(folder.Path).Rows);
        Assert.Equal(("clearing_failed", double.NaN, double.NaN), (row.Status, row.CoordinatedCost, row.GapPercent));
        Assert.Contains("the TSO cannot hold", row.Cause);
        Assert.Contains("\"mean_gap_percent\": null", StudyFolder.ToJson(study));
    }
}
