using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using FlexSim.Models.PowerFlow;
using FlexSim.Models.Tests.PowerFlow;

namespace FlexSim.Models.Tests.Grids;

/// <summary>The options in <c>user_pf_options</c>, against pandapower 3.3.2 where a test says so and else closed forms.</summary>
public sealed class PandapowerOptionTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("false", 4, 0)]
    [InlineData("""{"_module": "numpy", "_class": "bool_", "_object": "false"}""", 4, 0)]
    [InlineData("\"auto\"", 154, 10)]
    [InlineData("true", 154, 10)]
    public void Without_voltage_angles_only_a_tap_changer_shifts(string value, double shiftDeg, double referenceDeg)
    {
        var grid = Read(Net($$"""{"calculate_voltage_angles": {{value}} }""").Set("ext_grid", 0, ("va_degree", 10))
            .Set("trafo", 0, ("hv_bus", 0), ("lv_bus", 1), ("sn_mva", 1), ("vn_hv_kv", 20), ("vn_lv_kv", 20), ("vk_percent", 6),
                ("vkr_percent", 1), ("shift_degree", 150), ("tap_changer_type", "Ideal"), ("tap_side", "hv"), ("tap_neutral", 0),
                ("tap_pos", 2), ("tap_step_degree", 2))).Grid;

        Assert.Equal(shiftDeg, grid.Branches[1].ShiftDeg, 1e-9);
        Assert.Equal(referenceDeg, grid.Buses[0].AngleDeg);
    }

    [Fact]
    public void A_switchs_impedance_splits_by_the_stored_ratio_as_in_pandapower()
    {
        var flow = Solve(TwoBusNet.Create(folder, 0.6, 0.7, 20, """{"switch_rx_ratio": 0.1}""").Set("bus", 2, ("vn_kv", 20))
            .Set("switch", 0, ("bus", 1), ("element", 2), ("et", "b"), ("z_ohm", 3)).At("load", 5, ("bus", 2)));

        Assert.Equal(0.98754, flow.Buses[2].VPu, 1e-5);
    }

    [Theory]
    [InlineData(false, 400e-6 * 100 * Math.PI)]
    [InlineData(true, 0)]
    public void A_line_with_an_open_end_charges_unless_it_is_neglected(bool neglect, double mvar)
    {
        var net = Net($$"""{"neglect_open_switch_branches": {{(neglect ? 1 : 0)}} }""").Line(1, 0, 1, 0, 1e-3, 1000)
            .Set("switch", 0, ("bus", 1), ("element", 1), ("et", "l"), ("closed", false));

        Assert.Equal(mvar, Read(net).Grid.Buses[0].ShuntMvar, 1e-7);
    }

    [Theory]
    [InlineData("false", null, 0.01)]
    [InlineData("true", null, 0.012)]
    [InlineData("true", 0.003, 0.0115)]
    public void A_warm_line_has_more_resistance(string consider, double? alpha, double resistancePu) => Assert.Equal(
        resistancePu,
        Read(TwoBusNet.Create(folder, 4, 1, options: $$"""{"consider_line_temperature": {{consider}} }""")
            .Set("line", 0, ("temperature_degree_celsius", 70), ("alpha", alpha))).Grid.Branches[0].ResistancePu,
        1e-12);

    [Fact]
    public void Loads_whose_dependence_on_voltage_is_switched_off_are_constant() => Assert.Equal(
        2, Solve(Net("""{"voltage_depend_loads": false}""").At("load", 2, ("const_z_p_percent", 50))).LoadMw);

    /// <summary>Without active flow over a reactance x from 1 pu, q = v·(v − 1) / x. The sgen keeps its own q.</summary>
    [Theory]
    [InlineData("{}", 1.05, 0.505)]
    [InlineData("""{"enforce_q_lims": true}""", 1.05, 0.1)]
    [InlineData("""{"enforce_q_lims": 2}""", 0.95, -0.2)]
    [InlineData("""{"enforce_q_lims": true, "delta_q": 0.05}""", 1.05, 0.15)]
    [InlineData("""{"enforce_q_lims": true}""", 1.01, 0.081)]
    public void A_gen_at_a_reactive_limit_lets_go_of_its_voltage(string options, double setpointPu, double qMvar)
    {
        var flow = Solve(Net(options).Set("ext_grid", 0, ("min_q_mvar", 0), ("max_q_mvar", 0))
            .At("gen", 0, ("vm_pu", setpointPu), ("min_q_mvar", -0.2), ("max_q_mvar", 0.1))
            .At("sgen", 0, ("q_mvar", 0.02), ("controllable", true), ("min_q_mvar", -9), ("max_q_mvar", 9)));

        Assert.Equal(qMvar, flow.Generators[1].QMvar, 1e-7);
        Assert.Equal(0.02, flow.Generators[2].QMvar);
        Assert.Equal(1, flow.Buses[0].VPu);
        Assert.Equal((1 + Math.Sqrt(1 + 4 * 0.1 * (qMvar + 0.02))) / 2, flow.Buses[1].VPu, 1e-8);
    }

    [Theory]
    [InlineData("3.3.2", """{"enforce_q_lims": true}""", 1.5, 1)]
    [InlineData("3.4.0", """{"enforce_q_lims": true}""", 1.5, 0.25)]
    [InlineData("3.4.0", """{"enforce_p_lims": true}""", 1, 1)]
    public void An_sgen_is_cut_to_its_limits_before_it_is_scaled(string version, string options, double pMw, double qMvar)
    {
        var bus = Read(Net(options).With("version", $"\"{version}\"")
            .At("sgen", 3, ("q_mvar", 2), ("scaling", 0.5), ("max_p_mw", 2), ("max_q_mvar", 0.5))).Grid.Buses[1];

        Assert.Equal((pMw, qMvar), (bus.FixedInjectionMw, bus.FixedInjectionMvar));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_distributed_slack_shares_the_load_and_the_losses_by_weight(bool secondExternalGrid)
    {
        var net = TwoBusNet.Create(folder, 3, 4, options: """{"distributed_slack": true}""").At("load", 9);
        var flow = Solve(secondExternalGrid
            ? net.Set("ext_grid", 1, ("bus", 1), ("vm_pu", 1), ("slack_weight", 2))
            : net.At("gen", 3, ("slack_weight", 2)));
        double first = flow.Generators[0].PMw, second = flow.Generators[1].PMw;

        Assert.Equal(2 * first, second - (secondExternalGrid ? 0 : 3), 1e-7);
        Assert.Equal(9 + flow.LossesMw, first + second, 1e-7);
        Assert.InRange(flow.LossesMw, 0.03, 0.2);
    }

    [Theory]
    [InlineData("""{"distributed_slack": true}""", "slack_weight")]
    [InlineData("""{"switch_rx_ratio": "high"}""", "user_pf_options has switch_rx_ratio 'high'")]
    [InlineData("""{"consider_line_temperature": true}""", "line 0 has no temperature_degree_celsius")]
    public void An_option_that_cannot_be_followed_is_named(string options, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => Read(Net(options).Set("ext_grid", 0, ("slack_weight", 0)))).Message);

    [Fact]
    public void Only_an_option_that_is_not_modelled_gets_a_warning() => Assert.Contains(
        "tdpf",
        Read(Net("""{"tdpf": true, "enforce_q_lims": true, "algorithm": "bfsw", "init_vm_pu": [1, 1]}"""))
            .Warnings.Single().Cause);

    private NetFile Net(string options) => TwoBusNet.Create(folder, 0, 40, options: options);

    private CaseFile Read(NetFile net) => CaseFile.Read(net.Save(folder));

    private PowerFlowSummary Solve(NetFile net) => ValidationCaseTests.Solve(net.Save(folder));
}
