using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Scenarios;

/// <summary>Names, and the user's own limits.</summary>
public sealed class GridKeyTests : IDisposable
{
    private const string Case = """
        function mpc = named
        mpc.version = '2';
        mpc.baseMVA = 10;
        mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 1 0.2 0 0 1 1 0 20 1 1.1 0.9
                   3 1 1 0.2 0 0 1 1 0 20 1 1.1 0.9; 4 1 1 0.2 0 0 1 1 0 20 1 1.1 0.9];
        mpc.gen = [1 0 0 10 -10 1 10 1 10 0];
        mpc.branch = [1 2 0.01 0.02 0 9 0 0 0 0 1; 2 3 0.01 0.02 0 0 0 0 0 0 1; 2 4 0.01 0.02 0 0 0 0 0 0 1];
        mpc.bus_name = {'Head  HV'; 'St John''s'; % not 'this' one }
            'Farm'; 'Farm'};
        mpc.branch_name = {'Trunk'; 'East spur'; 'West spur'};
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Names_stand_for_numbers()
    {
        var plan = Load("""
            pcc: head hv
            bus_loads: {St John's: 2}
            units: [{name: u, bus: St John's, shape: box, rating_mw: 1}]
            outages: [{branch: West spur, periods: 5}, {branch: [St John's, 3], periods: 6}]
            voltage_limits: {St John's: [0.97, 1.03]}
            ratings_mva: {Trunk: 8, 3: 2}
            """);
        var grid = plan.Network.At(0);

        Assert.Equal((2, 2.0), (plan.Units[0].Unit.Bus, grid.Buses[1].LoadMw));
        Assert.Equal([2, 1], plan.Network.Outages.Select(outage => outage.Branch));
        Assert.Equal([1.05, 1.03, 1.1, 1.1], grid.Buses.Select(bus => bus.MaxVoltagePu));
        Assert.Equal([8, double.PositiveInfinity, 2], grid.Branches.Select(branch => branch.RatingMva));
    }

    [Theory]
    [InlineData("", 0.95, 1.04)]
    [InlineData("pcc_voltage: [1, 1.08]", 1, 1.08)]
    public void Limits_for_all_leave_the_PCCs_range_and_the_cases_ratings(string more, double minPccPu, double maxPccPu)
    {
        var grid = Load($"voltage_limits: [0.92, 1.04]\nratings_mva: 3\nbranch_limits: current\n{more}").Network.Grid;

        Assert.Equal([minPccPu, 0.92, 0.92, 0.92], grid.Buses.Select(bus => bus.MinVoltagePu));
        Assert.Equal([maxPccPu, 1.04, 1.04, 1.04], grid.Buses.Select(bus => bus.MaxVoltagePu));
        Assert.Equal([(9, true), (3, true), (3, true)], grid.Branches.Select(branch => (branch.RatingMva, branch.LimitsCurrent)));
    }

    [Fact]
    public void The_log_keeps_names_limits_and_loads_but_a_disclosure_has_no_names()
    {
        var grid = Load("branch_limits: current").Network.Grid.WithVoltageDependentLoads();
        var stored = GridData.Parser.ParseFrom(Google.Protobuf.MessageExtensions.ToByteArray(grid.ToData())).ToModel();
        var disclosed = Disclosures.Apply(Disclosures.Of(0, "a", grid, null), null).Grid;

        Assert.Equal(grid.Buses, stored.Buses);
        Assert.Equal(grid.Branches, stored.Branches);
        Assert.Equal(grid.Buses.Select(bus => bus with { Name = "" }), disclosed.Buses);
        Assert.Equal(new Power(1, 0.1), new GridPlan(grid) { Load = Series.Constant(2) }.At(0).Buses[1].CurrentLoad);
    }

    [Theory]
    [InlineData("bus_loads: {Farm: 2}", "Give one by its number: 3 'Farm', 4 'Farm'.")]
    [InlineData("ratings_mva: {Est spur: 2}", "The nearest are 2 'East spur', 3 'West spur'.")]
    [InlineData("pcc: Head LV", "upstream grid at bus 1 ('Head  HV')")]
    [InlineData("ratings_mva: {1: 2, Trunk: 3}", "Branch 1 is listed twice.")]
    [InlineData("ratings_mva: 0", "'ratings_mva' is '0'.")]
    [InlineData("voltage_limits: [95, 105]", "not a range of voltages")]
    [InlineData("voltage_limits: 0.05", "Give [lowest, highest]")]
    [InlineData("voltage_limits: {1: [1, 1.1]}\npcc_voltage: 1", "Bus 1 is the PCC")]
    [InlineData("branch_limits: curent", "Did you mean 'current'?")]
    public void A_wrong_value_says_what_to_do(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Load(keys)).Message);

    private DsoPlan Load(string keys)
    {
        folder.Write("named.m", Case);
        return DsoFile.Load(folder.Write("dso.yaml", $"case: named.m\n{keys}"), []).Plan;
    }
}
