namespace FlexSim.Cli.Tests;

public sealed class PfCommandTests : IDisposable
{
    private static readonly string Case = Repository.File("tests/Models.Tests/PowerFlow/Cases/isolated_bus/case.m");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_JSON_has_the_totals_and_every_bus_and_branch()
    {
        var json = (await CliProcess.RunAsync("pf", Case, "--json")).Expect(0).Json;

        Assert.Equal("converged", json.GetProperty("status").GetString());
        Assert.Equal(135, json.GetProperty("load_mw").GetDouble());
        Assert.Equal(0.821363, json.GetProperty("losses_mw").GetDouble(), 1e-5);
        Assert.Equal(1.000323, json.GetProperty("min_voltage_pu").GetDouble(), 1e-5);
        Assert.Equal(1.02, json.GetProperty("buses")[0].GetProperty("v_pu").GetDouble());
        Assert.Equal((5, 5), (json.GetProperty("buses").GetArrayLength(), json.GetProperty("branches").GetArrayLength()));
    }

    [Theory]
    [InlineData("mpc.bus(:, 3) = 100 * mpc.bus(:, 3);", 1, "did not converge")]
    [InlineData("mpc = scale_load(2, mpc);", 2, "case.m:1")]
    public async Task No_solution_and_bad_input_have_their_own_exit_codes(string statement, int exitCode, string message)
    {
        var text = exitCode == 1 ? File.ReadAllText(Case) + statement : statement;
        var result = (await CliProcess.RunAsync("pf", folder.Write("case.m", text))).Expect(exitCode);

        Assert.Contains(message, result.Output + result.Errors);
    }
}
