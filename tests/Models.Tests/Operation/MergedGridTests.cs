using FlexSim.Models.Grids;
using FlexSim.Models.Operation;

namespace FlexSim.Models.Tests.Operation;

/// <summary>
/// The centralized benchmark, the audit and the baseline, on a grid with two DSOs at one bus and one at a generator.
/// </summary>
public class MergedGridTests
{
    private static readonly Grid Grid = RandomGrids.Transmission(1, 9);

    public static TheoryData<int> Seeds => [1, 2, 3];

    [Theory, MemberData(nameof(Seeds))]
    public void The_centralized_cost_is_that_of_the_grid_merged_by_hand(int seed)
    {
        var feeder = RandomGrids.Feeder(seed, 12, 2);
        int Renumber(int bus) => bus == 1 ? 5 : 100 + bus;
        var merged = new Grid(
            100,
            [
                .. Grid.Buses.Select(bus => bus.Number != 5 ? bus : bus with
                {
                    LoadMw = bus.LoadMw + feeder.Pcc.LoadMw, LoadMvar =
                        bus.LoadMvar + feeder.Pcc.LoadMvar, MinVoltagePu = 0.95, MaxVoltagePu = 1.05,
                }),
                .. feeder.Grid.Buses.Skip(1).Select(bus => bus with { Number = Renumber(bus.Number) }),
            ],
            [
                .. Grid.Branches,
                .. feeder.Grid.Branches.Select(line => line with
                {
                    FromBus = Renumber(line.FromBus), ToBus =
                        Renumber(line.ToBus), ResistancePu = 10 * line.ResistancePu, ReactancePu = 10 * line.ReactancePu,
                }),
            ],
            [
                .. Grid.Generators,
                .. feeder.Units.Select(unit => new Generator(unit.Name, Renumber(unit.Bus))
                {
                    MaxPMw = unit.Capability.MaxPMw, MinQMvar = unit.Capability.MinQMvar, MaxQMvar = unit.Capability.MaxQMvar,
                    Edges = unit.Capability.Edges, ActiveCost = unit.ActiveCost,
                }),
            ]);

        var result = Centralized.Solve(Grid, [new("a", 5, feeder)], null, default);

        Assert.Equal(OptimalPowerFlow.Solve(merged, default).Dispatch!.CostPerHour, result.CostPerHour, 1e-3);
    }

    [Theory, InlineData(1, 100.0), InlineData(2, 1.2), InlineData(3, 1.7), InlineData(4, 1.7)]
    public void A_start_changes_the_path_but_not_the_optimum(int seed, double ratingOverFlow)
    {
        var start = Cleared(Feeders(seed));
        var flows = MergedFlow.Solve(Grid, Feeders(seed), start)!.Feeders;
        PlacedFeeder[] feeders =
            [.. Feeders(seed).Zip(flows, (placed, flow) =>
                WithBranches(placed, line => line with { RatingMva = ratingOverFlow * flow.FlowMva(line.ToBus - 2) }))];

        var flat = Centralized.Solve(Grid, feeders, null, default);
        var started = Centralized.Solve(Grid, feeders, start, default);

        Assert.Null(flat.Failure);
        Assert.Equal(flat.CostPerHour, started.CostPerHour, 1e-3);
        Assert.All(flat.Points.Zip(started.Points), pair => Assert.Equal(pair.First.P, pair.Second.P, 1e-3));
    }

    [Fact]
    public void An_overloaded_feeder_is_blamed_without_naming_its_branch_in_public()
    {
        var feeders = Feeders(1);
        feeders[1] = WithBranches(feeders[1] with { Feeder = feeders[1].Feeder with { Units = [] } }, line =>
            line.ToBus == 2 ? line with { RatingMva = 0.1 } : line);

        var failure = Centralized.Solve(Grid, feeders, null, default).Failure!;

        Assert.Equal("The centralized problem is infeasible: DSO b cannot hold its branch rating.", failure.Cause);
        Assert.Equal(("b", "branch 1 (1-2)"), (failure.Dso, failure.Violations[0].Element));
    }

    [Theory, MemberData(nameof(Seeds))]
    public void The_audit_passes_a_consistent_round(int seed)
    {
        var audit = Audit.Check(Grid, Feeders(seed), Cleared(Feeders(seed)));

        Assert.Null(audit.Failure);
        Assert.InRange(audit.WorstExcessPu, 0, 1e-6);
    }

    [Fact]
    public void The_audit_measures_a_feeders_limit_on_the_feeders_base()
    {
        var feeders = Feeders(1);
        var point = Cleared(feeders);
        var flowMva = MergedFlow.Solve(Grid, feeders, point)!.Feeders[2].FlowMva(0);

        Assert.Null(WithRating(flowMva - 0.9e-3).Failure);
        var violation = Assert.Single(WithRating(flowMva - 1.1e-3).Failure!.Violations);
        Assert.Equal(("c", "branch rating", "branch 1 (1-2)"), (violation.Dso, violation.Limit, violation.Element));

        AuditResult WithRating(double mva) =>
            Audit.Check(Grid, [feeders[0], feeders[1], WithBranches(feeders[2], line =>
                line.ToBus == 2 ? line with { RatingMva = mva } : line)], point);
    }

    [Fact]
    public void The_audit_finds_a_unit_outside_its_capability()
    {
        var point = Cleared(Feeders(1));
        point = point with
        {
            UnitOutputs = [[new Power(-0.01, 0), .. point.UnitOutputs[0].Skip(1)], .. point.UnitOutputs.Skip(
            1)]
        };

        Assert.Contains(Audit.Check(Grid, Feeders(1), point).Failure!.Violations, violation =>
            violation is { Dso: "a", Limit: "PQ capability" });
    }

    [Fact]
    public void The_audit_gives_the_rest_to_the_reference_generator()
    {
        var point = Cleared(Feeders(1));
        var full = Grid with
        {
            Generators = [Grid.Generators[0] with { MaxPMw = point.GeneratorOutputs[0].PMw },
            .. Grid.Generators.Skip(1)]
        };
        var fuller = full with { Buses = [full.Buses[0] with { LoadMw = full.Buses[0].LoadMw + 1 }, .. full.Buses.Skip(1)] };

        Assert.Null(Audit.Check(full, Feeders(1), point).Failure);
        var violation = Assert.Single(Audit.Check(fuller, Feeders(1), point).Failure!.Violations);
        Assert.Equal(
            (null, "upper active power limit", "generator gen1 (bus 1)"), (violation.Dso, violation.Limit, violation.Element));
        Assert.Equal(0.01, violation.ExcessPu, 1e-6);
    }

    [Theory, InlineData(1, 1.0), InlineData(2, 1.0), InlineData(3, 5.0)]
    public void The_baseline_is_the_centralized_problem_with_fixed_units_and_no_feeder_limits(int seed, double weakness)
    {
        var feeders = Feeders(seed).Select(placed => WithBranches(
            placed, line => line with
            {
                ResistancePu = weakness * line.ResistancePu,
                RatingMva = line.ToBus == 2 ? 0.01 : line.RatingMva
            })).ToArray();
        PlacedFeeder[] unlimited =
        [
            .. feeders.Select(placed => WithBranches(placed, line => line with { RatingMva = double.PositiveInfinity }))
                .Select(placed => placed with
            {
                Feeder = new Feeder(
                    placed.Feeder.Grid with { Buses = [.. placed.Feeder.Grid.Buses.Select(bus =>
                        bus with { MinVoltagePu = 0.5, MaxVoltagePu = 1.5 })] },
                    [.. placed.Feeder.Units.Select(unit => unit with { Capability = new([new(0.2, 0)]) })]),
            }),
        ];

        var baseline = Baseline.Solve(Grid, feeders, [.. feeders.Select(Modest)], default);

        Assert.Equal(Centralized.Solve(Grid, unlimited, null, default).CostPerHour, baseline.CostPerHour, 5e-3);
        Assert.Equal(["a", "b", "c"], baseline.Violations.Where(violation =>
            violation.Element == "branch 1 (1-2)").Select(violation => violation.Dso).Order());
    }

    [Fact]
    public void A_feeder_that_collapses_without_its_units_has_no_baseline()
    {
        var feeders = Feeders(1);
        feeders[2] = WithBranches(feeders[2], line => line with { ReactancePu = 100 });

        Assert.Equal("c", Baseline.Solve(Grid, feeders, [.. feeders.Select(Modest)], default).Failure!.Dso);
    }

    private static PlacedFeeder[] Feeders(int seed) =>
        [new("a", 5, RandomGrids.Feeder(seed, 15, 3)), new("b", 5, RandomGrids.Feeder(seed + 10, 10, 2)), new(
            "c", 7, RandomGrids.Feeder(seed + 20, 20, 4))];

    private static PlacedFeeder WithBranches(PlacedFeeder placed, Func<Branch, Branch> change)
    {
        var grid = placed.Feeder.Grid with { Branches = [.. placed.Feeder.Grid.Branches.Select(change)] };
        return placed with { Feeder = placed.Feeder with { Grid = grid } };
    }

    private static Power[] Modest(PlacedFeeder placed) => [.. placed.Feeder.Units.Select(_ => new Power(0.2, 0))];

    /// <summary>A round in which each DSO offers only its modest dispatch.</summary>
    private static OperatingPoint Cleared(PlacedFeeder[] feeders)
    {
        PlacedOffer[] offers = [.. feeders.Select(placed =>
            new PlacedOffer(placed.Dso, placed.PccBus, PassiveFeeder.Fit(placed.Feeder, Modest(placed), 0.99, 1.05)!.AsOffer()))];
        var tso = Clearing.Solve(Grid, offers, default).Transmission!;
        return new OperatingPoint(tso.Outputs, tso.State.VoltagePu, tso.State.AngleDeg, [.. feeders.Select(Modest)]);
    }
}
