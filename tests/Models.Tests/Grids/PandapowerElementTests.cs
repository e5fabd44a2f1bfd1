using System.Text.Json;
using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using FlexSim.Models.Operation;
using FlexSim.Models.PowerFlow;
using static FlexSim.Models.Tests.PowerFlow.ValidationCaseTests;

namespace FlexSim.Models.Tests.Grids;

public sealed class PandapowerElementTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableTheory]
    [InlineData("pp-impedance-ward")]
    [InlineData("pp-trafo3w")]
    [InlineData("pp-voltage-dependent-load")]
    public void The_power_flow_and_the_OPF_have_pandapowers_voltages(string name)
    {
        var path = Repository.Shared($"cases/elements/{name}/net.json");
        var right = JsonElement.Parse(File.ReadAllText(Repository.Shared($"cases/elements/{name}/expect.json")))
            .GetProperty("right").EnumerateArray().Select(value => value.GetProperty("is").GetDouble()).ToList();
        var (flow, opf) = (Solve(path), OptimalPowerFlow.Solve(CaseFile.Read(path).Grid, default).Dispatch!);

        Assert.All(right.Index(), bus => Assert.Equal(bus.Item, flow.Buses[bus.Index].VPu, 1e-7));
        Assert.All(right.Index(), bus => Assert.Equal(bus.Item, opf.State.VoltagePu[bus.Index], 1e-6));
    }

    [SkippableFact]
    public void A_limit_on_current_gives_pandapowers_optimum()
    {
        var grid = CaseFile.Read(Repository.Shared("cases/elements/pp-current-limit/net.json")).Grid.WithCurrentLimits();
        var best = OptimalPowerFlow.Solve(grid, default).Dispatch!;

        Assert.Equal(314.979, best.CostPerHour, 0.01);
        Assert.Equal(grid.Branches[0].RatingMva, best.State.FlowMva(0), 1e-5);
    }

    /// <summary>Behind r = 0.05 pu, a current of 1 pu leaves 0.95, and an admittance of 1 pu leaves 1 / 1.05.</summary>
    [Theory]
    [InlineData("const_i_percent", 0.95)]
    [InlineData("const_i_p_percent", 0.95)]
    [InlineData("const_z_percent", 1 / 1.05)]
    public void A_load_follows_the_voltage(string column, double voltagePu) => Assert.Equal(
        voltagePu, Solve(TwoBusNet.Create(folder, 20, 0).At("load", 1, (column, 100)).Save(folder)).Buses[1].VPu, 1e-9);

    [Fact]
    public void A_motor_is_a_load_and_a_ward_a_withdrawal_with_a_shunt()
    {
        var bus = CaseFile.Read(TwoBusNet.Create(folder, 1, 1)
            .At("motor", 0, ("pn_mech_mw", 0.9), ("efficiency_percent", 90), ("loading_percent", 80), ("cos_phi", 0.8))
            .At("ward", 0, ("ps_mw", 1), ("qs_mvar", 2), ("pz_mw", 3), ("qz_mvar", 4)).Save(folder)).Grid.Buses[1];

        Assert.Equal(0.8, bus.LoadMw, 1e-12);
        Assert.Equal(0.8 + 1 + (3 * 4), bus.DrawnAt(2).PMw, 1e-12);
        Assert.Equal(0.6 + 2 + (4 * 4), bus.DrawnAt(2).QMvar, 1e-12);
    }

    [Theory]
    [InlineData(2, -2, 1.7)]
    [InlineData(-2, 1.7, -2)]
    public void A_DC_line_is_its_two_injections(double pMw, double fromMw, double toMw)
    {
        var flow = Solve(TwoBusNet.Create(folder, 4, 8).Set("bus", 2, ("vn_kv", 20)).Line(1, 0, 2, 4, 8)
            .Set("dcline", 0, ("name", "link"), ("from_bus", 1), ("to_bus", 2), ("p_mw", pMw), ("loss_percent", 10),
                ("loss_mw", 0.1), ("vm_from_pu", 1.01), ("vm_to_pu", 1.02)).Save(folder));

        Assert.Equal(["link from", "link to"], flow.Generators.Skip(1).Select(generator => generator.Name));
        Assert.Equal(fromMw, flow.Generators[1].PMw, 1e-12);
        Assert.Equal(toMw, flow.Generators[2].PMw, 1e-12);
        Assert.Equal(1.02, flow.Buses[2].VPu, 1e-12);
    }

    [Theory, InlineData(0, 1e-9), InlineData(6, 2e-6)]
    public void An_extended_ward_does_in_a_feeder_what_its_source_does(double rOhm, double tolerancePu)
    {
        var path = TwoBusNet.Create(folder, 4, 8).At("xward", 0, ("ps_mw", 1), ("qs_mvar", 0.5), ("pz_mw", 0.2), ("qz_mvar", 0),
            ("r_ohm", rOhm), ("x_ohm", 20), ("vm_pu", 1.02)).Save(folder);

        var feeder = NewtonPowerFlow.Solve(CaseFile.ReadFeeder(path, new()).Feeder.Grid);

        Assert.Equal(2, feeder.State.VoltagePu.Count);
        Assert.Equal(Solve(path).Buses[1].VPu, feeder.State.VoltagePu[1], tolerancePu);
    }

    /// <summary>Without load, a winding's voltage is in proportion to its turns wherever the tap changer sits.</summary>
    [Theory]
    [InlineData("hv", false, 1 / 1.05, 1 / 1.05)]
    [InlineData("hv", true, 1 / 1.05, 1 / 1.05)]
    [InlineData("mv", false, 1.05, 1)]
    [InlineData("lv", true, 1, 1.05)]
    public void A_tap_changes_the_turns_of_one_of_three_windings(string side, bool atStar, double mvPu, double lvPu)
    {
        var net = TwoBusNet.Create(folder, 1, 1).Set("bus", 2, ("vn_kv", 10)).Set("bus", 3, ("vn_kv", 6))
            .Set("trafo3w", 0, ("hv_bus", 0), ("mv_bus", 2), ("lv_bus", 3), ("vn_hv_kv", 20), ("vn_mv_kv", 10), ("vn_lv_kv", 6),
                ("tap_side", side), ("tap_at_star_point", atStar), ("tap_neutral", 0), ("tap_pos", 2), ("tap_min", -3),
                ("tap_max", 3), ("tap_step_percent", 2.5));
        foreach (var winding in new[] { "hv", "mv", "lv" })
        {
            net.Set("trafo3w", 0, ($"sn_{winding}_mva", 10), ($"vk_{winding}_percent", 10), ($"vkr_{winding}_percent", 1));
        }

        var (flow, read) = (Solve(net.Save(folder)), CaseFile.Read(net.Save(folder)));

        Assert.Equal(mvPu, flow.Buses[2].VPu, 1e-9);
        Assert.Equal(lvPu, flow.Buses[3].VPu, 1e-9);
        Assert.Equal($"trafo3w0 {side}", read.Grid.Branches[read.TapChangers.Single().Branch].Name);
    }

    [Fact]
    public void What_is_not_modelled_is_refused_by_name()
    {
        var path = TwoBusNet.Create(folder, 1, 1).At("load", 1, ("const_z_percent", 30), ("controllable", true))
            .Set("impedance", 0, ("name", "tie"), ("from_bus", 0), ("to_bus", 1), ("sn_mva", 1), ("rft_pu", 0), ("xft_pu", 0.1),
                ("rtf_pu", 0), ("xtf_pu", 0.2)).Save(folder);

        var message = Assert.Throws<InputException>(() => CaseFile.Read(path)).Message;

        Assert.Contains("impedance 0 ('tie') differs between its two directions", message);
        Assert.Contains("load 0 is controllable and depends on voltage", message);
    }
}
