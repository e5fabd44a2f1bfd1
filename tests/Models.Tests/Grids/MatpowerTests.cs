using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.Tests.Grids;

public sealed class MatpowerTests : IDisposable
{
    /// <summary>What a test appends starts on line 18.</summary>
    private const string Case = """
        function mpc = three
        mpc.version = '2'; mpc.baseMVA = 10;
        mpc.bus = [
            1 3 0 0 0 0 1 1 0 20 1 1 1
            2 1 4 1 0 0 1 1 0 20 1 1.1 0.9
            3 2 2 1 0 0 1 1 0 20 1 1.1 0.9
        ];
        mpc.gen = [
            1 0 0 Inf -Inf 1 10 1 Inf -Inf
            3 1 0 3 -3 1 10 1 4 0
        ];
        mpc.branch = [
            1 2 0.01 0.02 0 0 0 0 0 0 1 0 0
            2 3 0.01 0.02 0 5 0 0 0 0 1 0 30
            3 1 0.01 0.02 0 0 0 0 0 0 0 -20 360
        ];
        define_constants;

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Zero_means_no_limit_except_on_one_side_of_an_angle()
    {
        const double Inf = double.PositiveInfinity;
        var read = Read("");

        Assert.Equal([(Inf, -Inf, Inf), (5, 0, 30), (Inf, -20, Inf)],
            read.Grid.Branches.Select(b => (b.RatingMva, b.MinAngleDeg, b.MaxAngleDeg)));
        Assert.False(read.HasCosts);
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void Costs_may_be_polynomial_piecewise_and_reactive_in_rows_of_any_length()
    {
        var generators = Read("mpc.gencost = [2 0 0 3 2 10 1; 1 0 0 3 0 0 2 20 4 60; 2 0 0 0; 2 0 0 2 5 0];").Grid.Generators;

        Assert.Equal(
            [49, 40, 0, 15], generators.Select(g => g.ActiveCost.At(3)).Concat(generators.Select(g => g.ReactiveCost.At(3))));
    }

    [Fact]
    public void A_capability_curve_cuts_the_corners_of_a_unit()
    {
        var unit = ReadFeeder("mpc.gen(2, PC1:QC2MAX) = [0 4 -3 5 -1 1];").Feeder.Units.Single();

        Assert.Equal([(0, -3), (4, -1), (4, 1), (2, 3), (0, 3)],
            unit.Capability.Vertices.Select(v => (Math.Round(v.PMw, 9), Math.Round(v.QMvar, 9))));
    }

    [Fact]
    public void A_dispatchable_load_keeps_its_power_factor()
    {
        var (min, max) = ReadFeeder("mpc.gen(2, [PMIN PMAX QMIN QMAX]) = [-4 0 -1 0];").Feeder.Units.Single()
            .Capability.ReactiveRange(-2);

        Assert.Equal(-0.5, min, 1e-9);
        Assert.Equal(-0.5, max, 1e-9);
    }

    [Fact]
    public void Tables_that_are_not_modelled_get_a_warning_and_labels_do_not() =>
        Assert.Equal([(19, "mpc.dcline is not modelled.")],
            Read("mpc.bus_name = {'a'; 'b'; 'c'};\nmpc.dcline = [1 2 1];").Warnings.Select(w => (w.Line, w.Cause)));

    [Theory]
    [InlineData("mpc.branch(2, T_BUS) = 19;", 14, "Branch 2 ends at unknown bus 19")]
    [InlineData("mpc.gen(2, GEN_BUS) = 7;", 10, "Generator 2 is at unknown bus 7")]
    [InlineData("mpc.bus(2, PD) = NaN;", 5, "Bus 2 has Pd NaN")]
    [InlineData("mpc.bus(4, :) = mpc.bus(2, :);", 3, "Bus 2 is listed twice")]
    [InlineData("mpc.branch(1, BR_STATUS) = 0;", 5, "island of buses 2, 3 has no reference")]
    [InlineData("mpc.branch(1, [BR_R BR_X]) = 0;", 13, "no impedance")]
    [InlineData("mpc.gen(2, PMIN) = 5;", 10, "Pmin 5 above Pmax 4")]
    [InlineData("mpc.bus(:, VMIN) = [];", 3, "has 12 columns")]
    [InlineData("mpc.bus(:, PD) = mpc.bus(:, PD) * factor;", 18, "'factor'")]
    [InlineData("mpc.gencost = [2 0 0 2 1 0];", 18, "1 rows for 2 generators")]
    [InlineData("mpc.gencost = [2 0 0 2 1 0; 2 0 0 3 1 0];", 18, "needs 3 finite numbers")]
    public void Bad_data_is_named_with_its_line(string change, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => Read(change)).Errors.Single();

        Assert.Equal(line, error.Line);
        Assert.Contains(cause, error.Cause);
    }

    [Fact]
    public void Format_version_1_has_plain_variables() => Assert.Equal(
        Read("").Grid.Buses,
        CaseFile.Read(folder.Write("old.m", Case.Replace("mpc.", "").Replace("mpc =", "[baseMVA, bus, gen, branch] =")))
            .Grid.Buses);

    /// <summary>The flows of a solved case stand where version 2 has angle limits.</summary>
    [Theory]
    [InlineData("mpc.version = '1';")]
    [InlineData("mpc.version = \"1\";")]
    [InlineData("")]
    public void The_results_in_a_case_of_version_1_are_no_limits(string version)
    {
        const string Solved = "mpc.branch(:, 12:15) = repmat([-20 2 20.1 -1.5], 3, 1); mpc.gen(2, 11:14) = [7 0 0 3];";
        var read = CaseFile.Read(folder.Write("case.m", Case.Replace("mpc.version = '2';", version) + Solved));

        Assert.All(read.Grid.Branches, branch => Assert.Equal(double.PositiveInfinity, branch.MaxAngleDeg));
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void Without_a_version_the_width_of_gen_decides_and_lost_limits_are_named()
    {
        var bare = Case.Replace("mpc.version = '2';", "");
        var narrow = CaseFile.Read(folder.Write("a.m", bare));
        var wide = CaseFile.Read(folder.Write("b.m", bare + "mpc.gen(1, 21) = 0;"));

        Assert.Equal((double.PositiveInfinity, 30), (narrow.Grid.Branches[1].MaxAngleDeg, wide.Grid.Branches[1].MaxAngleDeg));
        Assert.Contains("version 1, which has no angle limits", narrow.Warnings.Single().Cause);
        Assert.Empty(wide.Warnings);
    }

    [Fact]
    public void Without_a_reference_bus_the_first_PV_bus_with_a_running_generator_or_the_named_PCC_is_taken()
    {
        const string None = "mpc.bus(1, BUS_TYPE) = PV;", FirstOff = None + "mpc.gen(1, GEN_STATUS) = 0;";
        int Reference(CaseFile read) => read.Grid.Buses.Single(bus => bus.Type == BusType.Reference).Number;

        Assert.Equal((1, 3), (Reference(Read(None)), Reference(Read(FirstOff))));
        Assert.Equal(6, Read(FirstOff).Warnings.Single().Line);
        Assert.Equal(2, ReadFeeder(FirstOff, new FeederOptions { Pcc = 2 }).Feeder.Pcc.Number);
        Assert.Contains("no reference bus", Assert.Throws<InputException>(() => Read("mpc.bus(:, BUS_TYPE) = PQ;")).Message);
    }

    [Fact]
    public void A_feeder_drops_only_the_upstream_generator()
    {
        var feeder = ReadFeeder("mpc.gen(3, :) = [1 0 0 1 -1 1 10 1 2 0];", new FeederOptions { MaxPccVoltagePu = 1.02 }).Feeder;

        Assert.Equal([("gen2", 4.0), ("gen3", 2.0)], feeder.Units.Select(unit => (unit.Name, unit.Capability.MaxPMw)));
        Assert.Equal((1, 0.95, 1.02), (feeder.Pcc.Number, feeder.Pcc.MinVoltagePu, feeder.Pcc.MaxVoltagePu));
        Assert.Empty(feeder.Grid.Generators);
    }

    [Fact]
    public void Closing_open_branches_comes_before_the_check_for_islands() => Assert.All(
        ReadFeeder("mpc.branch(1, BR_STATUS) = 0;", new FeederOptions { CloseOpenBranches = true }).Feeder.Grid.Branches,
            branch => Assert.True(branch.InService));

    [Fact]
    public void With_several_references_the_user_picks_the_PCC()
    {
        const string Split = "mpc.branch(2, BR_STATUS) = 0; mpc.bus(3, BUS_TYPE) = REF;";
        var (feeder, warnings) = ReadFeeder(Split, new FeederOptions { Pcc = 1 });

        Assert.Equal([true, true, false], feeder.Grid.Buses.Select(bus => bus.InService));
        Assert.Empty(feeder.Units);
        Assert.Contains("not connected to bus 3", warnings.Single().Cause);
        Assert.Contains("'pcc'", Assert.Throws<InputException>(() => ReadFeeder(Split)).Message);
        Assert.Contains(
            "buses 1, 3", Assert.Throws<InputException>(() => ReadFeeder(Split, new FeederOptions { Pcc = 2 })).Message);
    }

    [Fact]
    public void A_unit_needs_finite_limits() =>
        Assert.Equal(10, Assert.Throws<InputException>(() => ReadFeeder("mpc.gen(2, QMAX) = Inf;")).Errors.Single().Line);

    [Fact]
    public void A_mistyped_file_gives_a_grid_or_an_input_error()
    {
        const string Keys = "0123456789 \n.,;:-+*/^=()[]{}'\"%~&eEx";
        const string Sound =
            Case + "mpc.gencost = [2 0 0 3 2 10 1; 1 0 0 2 0 0 4 60];\nfor k = 1:2, mpc.bus(k, [3 4]) = mpc.bus(end, 3:4) / 2; end\n";
        var (random, refused) = (new Random(3), 0);
        for (var trial = 0; trial < 1500; trial++)
        {
            var at = random.Next(Sound.Length);
            var text = trial % 10 == 0
                ? Sound[..at]
                : Sound.Remove(at, random.Next(2)).Insert(at, $"{Keys[random.Next(Keys.Length)]}");
            var fault = Record.Exception(() => NewtonPowerFlow.Solve(CaseFile.Read(folder.Write("case.m", text)).Grid));
            Assert.True(fault is null or InputException, $"{fault}\n{text}");
            refused += fault is null ? 0 : 1;
        }

        Assert.InRange(refused, 500, 1400);
    }

    private CaseFile Read(string change) => CaseFile.Read(folder.Write("case.m", Case + change));

    private FeederCase ReadFeeder(string change, FeederOptions? options = null) =>
        CaseFile.ReadFeeder(folder.Write("case.m", Case + change), options ?? new());
}
