namespace FlexSim.Cli.Tests;

public class OpfCommandTests
{
    [Fact]
    public async Task Prints_the_cost_and_the_nodal_prices()
    {
        using var folder = new TempFolder();

        var json = (await CliProcess.RunAsync("opf", folder.Write("case.m", Case(loadMw: 80)), "--json")).Expect(0).Json;

        Assert.Equal("optimal", json.GetProperty("status").GetString());
        Assert.Equal(0.1 * 80 * 80 + 20 * 80 + 5, json.GetProperty("cost").GetDouble(), 1e-3);
        Assert.Equal(2 * 0.1 * 80 + 20, json.GetProperty("buses")[1].GetProperty("price_per_mwh").GetDouble(), 1e-4);
        Assert.Equal(80, json.GetProperty("generators")[0].GetProperty("p_mw").GetDouble(), 1e-5);
        Assert.Equal(-80, json.GetProperty("branches")[0].GetProperty("p_to_mw").GetDouble(), 1e-5);
    }

    [Fact]
    public async Task An_infeasible_case_exits_with_1_and_names_the_limit()
    {
        using var folder = new TempFolder();

        var json = (await CliProcess.RunAsync("opf", folder.Write("case.m", Case(loadMw: 120)), "--json")).Expect(1).Json;

        Assert.Equal("infeasible", json.GetProperty("status").GetString());
        Assert.Contains("upper active power limit at generator gen1 (bus 7), by 0.2 pu", json.GetProperty("cause").GetString());
    }

    [Fact]
    public async Task A_missing_solver_exits_with_3_and_says_how_to_install_it()
    {
        using var folder = new TempFolder();
        using var process = new CliProcess(
            ["opf", folder.Write("case.m", Case(loadMw: 80))], new Dictionary<string,
            string>
            { ["FLEXSIM_IPOPT"] = folder["absent.so"] });

        Assert.Contains("apt-get install", (await process.FinishAsync()).Expect(3).Errors);
    }

    private static string Case(int loadMw) => $"""
        function mpc = lossless
        mpc.version = '2';
        mpc.baseMVA = 100;
        mpc.bus = [7 3 0 0 0 0 1 1 0 110 1 1.1 0.9; 9 1 {loadMw} 10 0 0 1 1 0 110 1 1.1 0.9];
        mpc.gen = [7 0 0 100 -100 1 100 1 100 0];
        mpc.branch = [7 9 0 0.1 0 0 0 0 0 0 1 -360 360];
        mpc.gencost = [2 0 0 3 0.1 20 5];
        """;
}
