using System.Numerics;
using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using static FlexSim.Models.Tests.PowerFlow.ValidationCaseTests;

namespace FlexSim.Models.Tests.Grids;

public sealed class PsseTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    /// <summary>One grid in any revision: 110 kV buses 1 and 2, 20 kV bus 3 and 10 kV bus 4, on 100 MVA.</summary>
    public static string Raw(int revision, string? transformer = null)
    {
        string From(int first, string text) => revision >= first ? text : "";
        var (more, node) = (From(34, "0,0,0,0,0,0,0,0,0,"), From(35, "0,"));
        transformer ??= $"""
            2,3,0,'1',1,1,1,0,0,2,'Main',1
            0.01,0.2,100
            1.025,0,0,40,0,0,{more}1,3,{node}1.1,0.9,1.1,0.9,17,1
            1,0
            1,3,4,'1',1,1,1,0,0,2,'Tertiary',1
            0,0.3,100,0,0.5,100,0,0.4,100,1,0
            1,0,0,30
            1,0,0,20
            1,0,30,10
            """;
        return $"""
            {From(34, "@!IC,SBASE,REV\n")}0, 100.0, {revision}, 0, 1, 50.0 / made for this test
            It's a title

            {From(34, "GENERAL, THRSHZ=0.0001\nRATING, 1, \"A\", \"normal\"\n0 / END OF SYSTEM-WIDE DATA")}
            1,'NORTH, 1/2  ',110,3,1,1,1,1.02,0
            2 "SOUTH" 110 1
            3,'TOWN',20,2,,,,1.01,-2,1.06,0.94
            4,'WORKS',10
            0 / END OF BUS DATA
            3,'1',1,1,1,10,2,4,1,6,-3,1,1
            3,'2',0,1,1,99,99
            0
            2,'1',1,0.5,8
            0
            1,'1',0,0,50,-50,1.02,0,{node}100,0,1,0,0,1,1,100,80,0
            3,'1',5,0,4,-3,1.01,0,{node}100,0,1,0,0,1,0,100,9,1
            0
            1,-2,'1',1.0D-2,0.05,0.02,{From(34, "'Trunk',")}120,0,0,{more}0,0.01,0,-0.02,1
            0
            {From(34, "1,2,'2',0.0001,0,0,0,0,0,0,0,0,0,0,0,0,0,1,1,2,'Breaker'\n0")}
            {transformer}
            0 / END OF TRANSFORMER DATA
            0
            'LINK',0,5,100,500
            0,0
            0,0
            0
            0
            1,0.9,0.8,{From(34, "0,")}1.1,1.2,{From(34, "0,0,")}0,0
            0
            0
            0
            0
            0
            0
            0 / END OF FACTS DEVICE DATA
            4,{From(35, "'1',")}1,0,1,1.05,0.95,0,{node}100,'',2.5,1,2.5
            0
            Q
            """.ReplaceLineEndings("\n");
    }

    [Theory, InlineData(32), InlineData(33), InlineData(34), InlineData(35)]
    public void Every_revision_gives_the_same_grid(int revision)
    {
        var read = CaseFile.Read(folder.Write("grid.txt", Raw(revision)));
        var (buses, branches) = (read.Grid.Buses, read.Grid.Branches.Where(branch => branch.InService).ToList());
        var changer = read.TapChangers.Single();

        Assert.Equal(["NORTH, 1/2", "SOUTH", "TOWN", "WORKS", "Tertiary star point"], buses.Select(bus => bus.Name));
        Assert.Equal((0.94, 1.06), (buses[2].MinVoltagePu, buses[2].MaxVoltagePu));
        Assert.Equal(new Power(10 + (4 * 2) + (6 * 4), 2 + (1 * 2) + (3 * 4)), buses[2].DrawnAt(2));
        Assert.Equal([1, 8 - 2, 0, 2.5, 0], buses.Select(bus => bus.ShuntMvar));
        Assert.Equal([(80, true), (9, false)], read.Grid.Generators.Select(g => (g.MaxPMw, g.InService)));
        Assert.Equal([120, 40, 30, 20, 10], branches.Select(branch => branch.RatingMva));
        Assert.Equal([0.05, 0.21, 0.1, 0.2, 0.3], branches.Select(branch => Math.Round(branch.ReactancePu, 12)));
        Assert.Equal((4, 5, 30), (branches[4].FromBus, branches[4].ToBus, branches[4].ShiftDeg));
        Assert.Equal(("Main", -8, 8, 2), (changer.Name, changer.MinPosition, changer.MaxPosition, changer.Position));
        Assert.Equal(0.9, changer.At(branches[1], -8).TapRatio, 1e-12);
        Assert.Equal(0.2 * 0.8, changer.At(branches[1], -8).ReactancePu, 1e-12);
        Assert.Empty(read.Warnings);
        Assert.Equal("converged", Solve(folder["grid.txt"]).Status);
    }

    /// <summary>
    /// A 50 MVA transformer of 121/21 kV, tapped to 115.5/21 kV. It has z = 0.006 + j0.008 on its rating, and so 300 kW of load
    /// loss, and draws 60.5 kW and 121 kVA without load at its rated voltage.
    /// </summary>
    [Theory]
    [InlineData("1,1,1,0.0005,-0.000866025403784", "0.012,0.016,50", "1.05,121", "1.05,21")]
    [InlineData("2,2,2,60500,0.00242", "0.006,0.008,50", "115.5,121", "21,21")]
    [InlineData("3,3,2,60500,0.00242", "300000,0.01,50", "0.954545454545455,121", "1,21")]
    public void Every_code_gives_the_circuit_in_ohms(string codes, string impedance, string first, string second)
    {
        var text = Raw(33, $"2,3,0,'1',{codes}\n{impedance}\n{first}\n{second}").Replace("4,'WORKS',10", "4,'WORKS',10,4");
        var grid = CaseFile.Read(folder.Write("grid.raw", text)).Grid;
        var ohms = new Complex(0.006, 0.008) * 21 * 21 / 50;

        Assert.Equal(115.5 / 21 / (110 / 20.0), grid.Branches[1].TapRatio, 1e-12);
        Assert.Equal(ohms.Real / 4, grid.Branches[1].ResistancePu, 1e-12);
        Assert.Equal(ohms.Imaginary / 4, grid.Branches[1].ReactancePu, 1e-12);
        Assert.Equal(0.5 + 0.05, grid.Buses[1].ShuntMw, 1e-12);
        Assert.Equal(6 - (0.05 * Math.Sqrt(3)), grid.Buses[1].ShuntMvar, 1e-12);
    }

    [Theory, InlineData(2, 1), InlineData(4, 0)]
    public void A_status_opens_one_of_three_windings(int status, int winding) => Assert.Equal(
        [2 + winding],
        CaseFile.Read(folder.Write("grid.raw", Raw(33).Replace("'Tertiary',1", $"'Tertiary',{status}"))).Grid.Branches.Index()
            .Where(branch => !branch.Item.InService).Select(branch => branch.Index));

    [Theory]
    [InlineData("100.0, 33", "100.0, 30", "grid.raw:1: The file does not start like")]
    [InlineData("0, 100.0", "1, 100.0", "only holds changes")]
    [InlineData("2,'1',1,0.5", "7,'1',1,0.5", "grid.raw:13: The fixed shunt record names the unknown bus 7.")]
    [InlineData("10,2,4", "1O,2,4", "grid.raw:10: The load record has '1O' for PL")]
    [InlineData("'LINK',0", "'LINK',1", "two-terminal DC line record 'LINK' is in service")]
    [InlineData("'WORKS'", "'WORKS", "grid.raw:8: The bus record has a quote that is not closed.")]
    public void Bad_or_unmodelled_data_is_named(string good, string bad, string message) => Assert.Contains(
        message,
            Assert.Throws<InputException>(() => CaseFile.Read(folder.Write("grid.raw", Raw(33).Replace(good, bad)))).Message);

    [Fact]
    public void A_file_that_is_cut_off_is_never_taken_for_whole()
    {
        var text = Raw(35);
        for (var length = text.IndexOf("It's", StringComparison.Ordinal); length < text.Length - "0\nQ".Length; length += 3)
        {
            Assert.Contains(
                "cut off", Assert.Throws<InputException>(() => CaseFile.Read(folder.Write("grid.raw", text[..length]))).Message);
        }
    }

    [SkippableFact]
    public void Published_files_solve_and_meet_their_own_voltages_where_those_are_sound()
    {
        var sound = Repository.Shared("grids/psse/IEEE_14_bus_rev35.raw");

        Assert.All(Directory.GetFiles(Repository.Shared("grids/psse"), "*.raw"), file =>
            Assert.Equal(("converged", 0), (Solve(file).Status, CaseFile.Read(file).Warnings.Count)));
        Assert.All(CaseFile.Read(sound).Grid.Buses.Zip(Solve(sound).Buses), bus =>
        {
            Assert.Equal(bus.First.VoltagePu, bus.Second.VPu, 1e-5);
            Assert.Equal(bus.First.AngleDeg, bus.Second.AngleDeg, 1e-3);
        });
    }

    [SkippableTheory, InlineData("pm_case14", "matpower/case14"), InlineData("pm_frankenstein_00", "psse/pm_frankenstein_00")]
    public void A_file_has_the_power_flow_of_its_MATPOWER_twin(string name, string twin) => Assert.All(
        Solve(Repository.Shared($"grids/{twin}.m")).Buses.Zip(Solve(Repository.Shared($"grids/psse/{name}.raw")).Buses),
        bus => Assert.Equal(bus.First.VPu, bus.Second.VPu, 1e-5));
}
