using System.Text.Json.Nodes;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using FlexSim.Models.Tests.PowerFlow;

namespace FlexSim.Models.Tests.Grids;

public sealed class PandapowerTests : IDisposable
{
    private static readonly string Own = Repository.File("tests/Models.Tests/PowerFlow/Cases/pandapower_elements/case.json");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableTheory]
    [InlineData("cigre_mv_pv_wind")]
    [InlineData("case33bw_v2.2")]
    [InlineData("case33bw_v3.2")]
    [InlineData("mv_oberrhein")]
    [InlineData("example_2.2.0")]
    [InlineData("example_multivoltage_v3.1")]
    [InlineData("example_2.14.11")]
    public void Power_flows_meet_the_stored_voltages(string name) =>
        AssertStoredVoltages(Repository.Shared($"grids/pandapower/{name}.json"));

    [SkippableFact]
    public void With_two_external_grids_the_user_picks_the_PCC()
    {
        var path = Repository.Shared("grids/pandapower/mv_oberrhein.json");
        int Live(int pcc) =>
            CaseFile.ReadFeeder(path, new FeederOptions { Pcc = pcc }).Feeder.Grid.Buses.Count(bus => bus.InService);

        Assert.Contains("buses 58, 318", Assert.Throws<InputException>(() => CaseFile.ReadFeeder(path, new())).Message);
        Assert.Equal(179, Live(58) + Live(318));
    }

    [Fact]
    public void A_controllable_store_becomes_a_unit_that_feeds_in_when_positive()
    {
        var read = CaseFile.ReadFeeder(Own, new());
        var (unit, limits) = (read.Feeder.Units.Single(), read.Feeder.Units[0].Capability);

        Assert.Equal(("Battery", -1.5, 2, -1, 0.5), (unit.Name, limits.MinPMw, limits.MaxPMw, limits.MinQMvar, limits.MaxQMvar));
        Assert.Equal(2 * 4 + 30 * 2 + 1, unit.ActiveCost.At(2));
        Assert.Equal(new StoredEnergy(4, 1), read.Stores["Battery"]);
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void Limits_come_from_the_nameplates_and_angles_follow_the_shift()
    {
        var grid = CaseFile.ReadFeeder(Own, new()).Feeder.Grid;
        var bus = grid.Buses.Single(bus => bus.Number == 3);

        Assert.Equal(Math.Sqrt(3) * 20 * 0.3 * 2, grid.Branches[0].RatingMva, 1e-12);
        Assert.Equal(32, grid.Branches[2].RatingMva);
        Assert.Equal(
            (0.9, 1.1, 8, 1.5, -150), (bus.MinVoltagePu, bus.MaxVoltagePu, bus.LoadMw, bus.FixedInjectionMw, bus.AngleDeg));
        Assert.False(grid.Branches[1].InService);
        Assert.True(CaseFile.ReadFeeder(Own, new() { CloseOpenBranches = true }).Feeder.Grid.Branches[1].InService);
    }

    [Theory]
    [InlineData("Ideal", "hv", 0, 2, 1, 4)]
    [InlineData("Ideal", "lv", 50, 0, 1, -60)]
    [InlineData("Ratio", "hv", 37.5, 90, 1.25, 36.86989764584402)]
    [InlineData(null, "hv", 2.5, 0, 1, 0)]
    public void Two_tap_steps_change_ratio_and_shift(
        string? type, string side, double percent, double degree, double ratio, double shiftDeg)
    {
        var path = new NetFile(Own)
            .Set("trafo", 0, ("vn_hv_kv", 110), ("vn_lv_kv", 20), ("tap_changer_type", type), ("tap_side", side),
            ("tap_step_percent", percent), ("tap_step_degree", degree)).Save(folder);
        var trafo = CaseFile.Read(path).Grid.Branches[2];

        Assert.Equal(ratio, trafo.TapRatio, 1e-12);
        Assert.Equal(150 + shiftDeg, trafo.ShiftDeg, 1e-9);
    }

    [Fact]
    public void A_piecewise_cost_counts_a_stores_power_as_drawn()
    {
        var path = new NetFile(Own).Set("poly_cost", 0, ("element", 9))
            .Set("pwl_cost", 0, ("et", "storage"), ("element", 0), ("power_type", "p"),
                ("points", JsonNode.Parse("[[-2, 0, -50], [0, 2, -20]]"))).Save(folder);
        var cost = CaseFile.Read(path).Grid.Generators[1].ActiveCost;

        Assert.Equal((50, -20), (cost.At(1), cost.At(-1)));
    }

    [Fact]
    public void Buses_without_supply_go_out_of_service_with_a_warning()
    {
        var read = CaseFile.Read(new NetFile(Own).Set("switch", 0, ("closed", false)).Save(folder));

        Assert.Equal([2, 3], read.Grid.Buses.Where(bus => !bus.InService).Select(bus => bus.Number));
        Assert.Contains("buses 2, 3", read.Warnings.Single().Cause);
    }

    [Theory]
    [InlineData("line", "to_bus", "99", "line 0 is at unknown bus 99")]
    [InlineData("line", "r_ohm_per_km", "null", "line 0 has no r_ohm_per_km")]
    [InlineData("load", "p_mw", "\"1,5\"", "load 0 has p_mw '1,5'")]
    [InlineData("trafo", "tap_dependency_table", "true", "tap characteristic")]
    [InlineData("ext_grid", "in_service", "false", "no external grid")]
    [InlineData("future_element", "bus", "1", "does not model future_element 0")]
    public void Bad_or_unmodelled_data_is_named(string table, string column, string value, string cause)
    {
        var path = new NetFile(Own).Set(table, 0, ("in_service", true), (column, JsonNode.Parse(value))).Save(folder);

        Assert.Contains(cause, Assert.Throws<InputException>(() => CaseFile.Read(path)).Message);
    }

    [Fact]
    public void Pythons_NaN_is_read_and_other_JSON_is_refused()
    {
        var text = File.ReadAllText(Own);

        Assert.Equal(4, CaseFile.Read(
            folder.Write("nan.json", text.Replace("\"f_hz\"", "\"std_types\": [NaN, -Infinity], \"f_hz\""))).Grid.Buses.Count);
        Assert.All([text[..900], "{}", "[]", "", """{"bus": {"_class": "DataFrame", "_object": "[1]"}}"""],
            broken => Assert.Throws<InputException>(() => CaseFile.Read(folder.Write("broken.json", broken))));
    }

    private static void AssertStoredVoltages(string path)
    {
        var (net, flow) = (new NetFile(path), ValidationCaseTests.Solve(path));
        var live = flow.Buses.Where(bus => bus.InService).IntersectBy(net.Indices("bus"), bus => bus.Bus).ToList();

        Assert.InRange(live.Count, 15, int.MaxValue);
        Assert.All(live, bus => Assert.Equal(net.Get("res_bus", bus.Bus, "vm_pu"), bus.VPu, 1e-6));
    }
}
