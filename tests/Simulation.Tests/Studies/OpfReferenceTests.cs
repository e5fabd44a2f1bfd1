using System.Globalization;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Operation;
using FlexSim.Models.Sampling;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Studies;

/// <summary>Every IPOPT model against the values that MATPOWER and a separate IPOPT model gave.</summary>
public class OpfReferenceTests
{
    public static TheoryData<string> Feeders => ["ds33", "ds136", "ds533"];

    [SkippableFact]
    public void Optimal_costs_of_the_public_cases() =>
        Assert.All(Rows("cases.csv").Where(row => double.IsFinite(row.Values[5])), row =>
    {
        var grid = CaseFile.Read(Repository.Shared($"grids/{row.Name}")).Grid;
        var dispatch = OptimalPowerFlow.Solve(grid, default).Dispatch!;

        Assert.Equal(row.Values[5], dispatch.CostPerHour, 1e-5 * row.Values[5]);
        Assert.Empty(LimitCheck.Network(grid, dispatch.State, null, 1e-6));
    });

    [SkippableFact]
    public void Centralized_costs_of_the_study() => Assert.All(Rows("centralized.csv"), row =>
    {
        var scenario = Scenario.Load(Repository.Shared($"study/{row.Name}.yaml"));
        PlacedFeeder[] feeders = [.. scenario.Dsos.Select(dso =>
            new PlacedFeeder(dso.Name, dso.PccBus, dso.Plan.FeederAt(0, dso.Plan.InitialStates, 1)))];

        Assert.Equal(
            row.Values[0], Centralized.Solve(scenario.Tso.GridAt(0), feeders, null, default).CostPerHour, 1e-5 * row.Values[0]);
    });

    [SkippableTheory, MemberData(nameof(Feeders))]
    public void Rays(string dso)
    {
        var solver = SolverOf(dso);
        Assert.All(Rows("rays.csv", dso), row =>
        {
            var expected = double.MaxNumber(row.Values[6], row.Values[7]);
            Assert.Equal(expected, solver.Ray(row.Point(0), row.Point(3))!.Value, 0.003 * expected);
        });
    }

    [SkippableTheory, MemberData(nameof(Feeders))]
    public void Least_costs(string dso)
    {
        var solver = SolverOf(dso);
        Assert.All(Rows("costs.csv", dso), row => Assert.Equal(row.Values[3], solver.Cheapest(row.Point(0))!.Value, 0.01));
    }

    [SkippableTheory, MemberData(nameof(Feeders))]
    public void Boxes(string dso)
    {
        var (solver, row) = (SolverOf(dso), Rows("boxes.csv", dso).Single());
        for (var axis = 0; axis < 3; axis++)
        {
            var tolerance = 0.003 * (row.Point(3) - row.Point(0))[axis];
            Assert.Equal(row.Point(0)[axis], solver.Extreme(PccPoint.Axis(axis, -1))!.Point[axis], tolerance);
            Assert.Equal(row.Point(3)[axis], solver.Extreme(PccPoint.Axis(axis))!.Point[axis], tolerance);
        }
    }

    private static IpoptRegionSolver SolverOf(string dso) =>
        new(DsoFile.Load(Repository.Shared($"study/{dso}.yaml"), []).Feeder, default);

    internal static List<Row> Rows(string file, string? name = null)
    {
        var rows = File.ReadLines(Repository.Shared($"reference/{file}")).Skip(1).Select(line => line.Split(','))
            .Select(cells => new Row(cells[0], [.. cells.Skip(1).Select(cell =>
                cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture))]))
            .Where(row => name is null || row.Name == name).ToList();
        Assert.NotEmpty(rows);
        return rows;
    }

    internal sealed record Row(string Name, double[] Values)
    {
        public PccPoint Point(int first) => new(Values[first], Values[first + 1], Values[first + 2]);
    }
}
