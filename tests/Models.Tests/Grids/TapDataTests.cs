using System.Text.Json.Nodes;
using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;

namespace FlexSim.Models.Tests.Grids;

public sealed class TapDataTests : IDisposable
{
    private static readonly string Own = Repository.File("tests/Models.Tests/PowerFlow/Cases/pandapower_elements/case.json");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("hv")]
    [InlineData("lv")]
    public void A_position_gives_the_branch_of_a_file_saved_there(string side)
    {
        var read = CaseFile.Read(Net(side, 1).Save(folder));
        var changer = read.TapChangers.Single();
        var (neutral, lowest) = (Trafo(Net(side, 0)), Trafo(Net(side, -4)));
        var plain = (changer with { Settings = [] }).At(neutral, -4);

        Assert.Equal((2, -4, 4, 1), (changer.Branch, changer.MinPosition, changer.MaxPosition, changer.Position));
        Assert.Equal(lowest, changer.At(read.Grid.Branches[2], -4));
        Assert.Equal(neutral.TapRatio * (side == "hv" ? 0.94 : 1 / 0.94), lowest.TapRatio, 1e-12);
        Assert.Equal(lowest.TapRatio, plain.TapRatio, 1e-12);
        Assert.Equal(lowest.ReactancePu, plain.ReactancePu, 1e-12);
    }

    [Theory]
    [InlineData("Characteristic", 13)]
    [InlineData("SplineCharacteristic", 12.25)]
    public void The_short_circuit_voltage_follows_its_curve(string kind, double vkPercent)
    {
        // The points lie on 12 + k²/4.
        var curve = new JsonObject
        {
            ["_class"] = kind,
            ["_object"] = """{"x_vals": [-4, -2, 0, 4], "y_vals": [16, 13, 12, 16]}""",
        };
        var net = Net("hv", 1).Set("characteristic", 0, ("object", curve))
            .Set("trafo", 0, ("tap_dependent_impedance", true), ("vk_percent_characteristic", 0));

        Assert.Equal(Trafo(Net("hv", 1).Set("trafo", 0, ("vk_percent", vkPercent))).ReactancePu, Trafo(net).ReactancePu, 1e-12);
    }

    [Fact]
    public void A_table_gives_ratio_and_impedance_and_bounds_the_range()
    {
        var net = Net("hv", 1).Set("trafo", 0, ("tap_dependency_table", true), ("id_characteristic_table", 7));
        for (var step = 0; step < 3; step++)
        {
            net.Set("trafo_characteristic_table", step, ("id_characteristic", 7), ("step", step),
                ("voltage_ratio", 1 + 0.03 * step), ("vk_percent", 10 + step));
        }

        var changer = CaseFile.Read(net.Save(folder)).TapChangers.Single();
        var same = Trafo(Net("hv", 4).Set("trafo", 0, ("vk_percent", 12)));

        Assert.Equal((0, 2), (changer.MinPosition, changer.MaxPosition));
        Assert.Equal(same.TapRatio, changer.Settings[2].Ratio, 1e-12);
        Assert.Equal(same.ReactancePu, changer.Settings[2].SeriesPu.Imaginary, 1e-12);
    }

    [SkippableFact]
    public void A_feeder_has_only_the_tap_changers_that_its_PCC_reaches()
    {
        var changer = CaseFile.ReadFeeder(Repository.Shared("grids/pandapower/mv_oberrhein.json"), new() { Pcc = 318 })
            .TapChangers.Single();

        Assert.Equal(("HV/MV Transformer 1", -3, 1.5, 19), (changer.Name, changer.Position, changer.StepPercent,
            changer.Settings.Count));
    }

    private static NetFile Net(string side, int position) => new NetFile(Own).Set(
        "trafo", 0, ("tap_changer_type", "Ratio"), ("tap_side", side), ("tap_step_percent", 1.5), ("tap_step_degree", 0),
        ("tap_neutral", 0), ("tap_min", -4), ("tap_max", 4), ("tap_pos", position));

    private Branch Trafo(NetFile net) => CaseFile.Read(net.Save(folder)).Grid.Branches[2];
}
