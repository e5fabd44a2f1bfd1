using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Operation;

namespace FlexSim.Models.Tests.Grids;

/// <summary>Limits and <c>controllable</c> flags. The optima are pandapower 3.3.2's.</summary>
public sealed class PandapowerLimitTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void An_empty_limit_is_no_limit()
    {
        var opf = Optimum(TwoBusNet.Create(folder, 0.6, 0.7, 20).Set("ext_grid", 0, ("min_p_mw", 0)).At("load", 6)
            .At("gen", 1, ("min_p_mw", 0), ("max_p_mw", null), ("min_q_mvar", -5), ("max_q_mvar", 5)));

        Assert.Equal(60, opf.Cost, 0.01);
    }

    [Theory]
    [InlineData("sgen")]
    [InlineData("load")]
    public void A_feeders_unit_gets_a_stand_in_for_an_empty_limit(string table)
    {
        var path = TwoBusNet.Create(folder, 1, 1).At(table, 2, ("controllable", true),
            ("min_p_mw", 0), ("max_p_mw", null), ("min_q_mvar", -1), ("max_q_mvar", 1)).Save(folder);
        var (grid, feeder) = (CaseFile.Read(path), CaseFile.ReadFeeder(path, new()));
        var (generator, unit) = (grid.Grid.Generators[1], feeder.Feeder.Units[0].Capability);

        Assert.Equal((double.PositiveInfinity, 2), (generator.MaxPMw - generator.MinPMw, unit.MaxPMw - unit.MinPMw));
        Assert.Equal((0, 1), (grid.Warnings.Count, feeder.Warnings.Count));
    }

    [Fact]
    public void A_gens_voltage_limits_bind()
    {
        var opf = Optimum(TwoBusNet.Create(folder, 3, 3.5, 100).At("gen", 1, ("min_p_mw", 0), ("max_p_mw", 10),
            ("min_q_mvar", -0.5), ("max_q_mvar", 0.5), ("min_vm_pu", 0.98), ("max_vm_pu", 1.02)));

        Assert.Equal(-130.53, opf.Cost, 0.01);
        Assert.Equal(1.02, opf.Buses.Last().VPu, 1e-5);
    }

    [Theory]
    [InlineData(null, 1.15, 1.15)]
    [InlineData(1.05, 1.15, 1.05)]
    [InlineData(1.15, 2.0, 1.15)]
    [InlineData(2.0, null, 1.1)]
    public void The_default_voltage_limit_applies_only_to_a_node_that_has_none(double? ofBus, double? ofGen, double maxPu)
    {
        var net = TwoBusNet.Create(folder, 1, 1).Set("bus", 2, ("vn_kv", 20), ("max_vm_pu", ofBus))
            .Set("switch", 0, ("bus", 1), ("element", 2), ("et", "b")).At("gen", 1, ("controllable", true), ("max_vm_pu", ofGen));

        Assert.Equal([maxPu, maxPu], CaseFile.Read(net.Save(folder)).Grid.Buses.Skip(1).Select(bus => bus.MaxVoltagePu));
    }

    [Theory]
    [InlineData(false, 3, 3, 1)]
    [InlineData(true, 0, 8, 1.1)]
    [InlineData(null, 0, 8, 1.1)]
    public void A_slack_gen_that_is_not_controllable_keeps_its_power_and_voltage(
        bool? controllable, double minMw, double maxMw, double maxPu)
    {
        var grid = CaseFile.Read(TwoBusNet.Create(folder, 1, 1).Set("ext_grid", 0, ("in_service", false))
            .At("gen", 3, ("slack", true), ("controllable", controllable), ("min_p_mw", 0), ("max_p_mw", 8)).Save(folder)).Grid;

        Assert.Equal((minMw, maxMw, maxPu), (grid.Generators[0].MinPMw, grid.Generators[0].MaxPMw, grid.Buses[1].MaxVoltagePu));
    }

    private OpfSummary Optimum(NetFile net)
    {
        var grid = CaseFile.Read(net.Set("poly_cost", 0, ("et", "ext_grid"), ("element", 0), ("cp1_eur_per_mw", 50))
            .Set("poly_cost", 1, ("et", "gen"), ("element", 0), ("cp1_eur_per_mw", 10)).Save(folder)).Grid;
        return new OpfSummary(grid, OptimalPowerFlow.Solve(grid, CancellationToken.None), 0);
    }
}
