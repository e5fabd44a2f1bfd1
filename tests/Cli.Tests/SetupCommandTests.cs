namespace FlexSim.Cli.Tests;

public sealed class SetupCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Check_summarises_what_new_writes_and_new_keeps_it()
    {
        var made = (await CliProcess.RunAsync("new", folder["my run"], "--dsos", "2", "--periods", "200", "--json"))
            .Expect(0).Json;

        var summary = (await CliProcess.RunAsync("check", made.GetProperty("scenario").GetString()!, "--json")).Expect(0).Json;
        var again = (await CliProcess.RunAsync("new", folder["my run"])).Expect(2);

        Assert.Equal(200, summary.GetProperty("time").GetProperty("periods").GetInt32());
        Assert.Equal(
            ["tso", "dso1", "dso2"],
            summary.GetProperty("grids").EnumerateArray().Select(grid => grid.GetProperty("name").GetString()));
        Assert.Contains("overwrites nothing", again.Errors);
    }

    [Theory]
    [InlineData("town.yaml", "dso", 3)]
    [InlineData("town.m", "case", 1)]
    public async Task Check_tells_the_kinds_of_file_apart(string name, string kind, int units)
    {
        var summary = (await CliProcess.RunAsync("check", Repository.File($"scenarios/demo/{name}"), "--json")).Expect(0).Json;

        Assert.Equal(
            (kind, units),
            (summary.GetProperty("kind").GetString(), summary.GetProperty("grids")[0].GetProperty("units").GetInt32()));
    }

    [Fact]
    public async Task A_bad_scenario_exits_with_2_before_anything_is_written()
    {
        var path = folder.Write("s.yaml", "tso: {case: gone.m}\ndsoss: []");

        var result = (await CliProcess.RunAsync("run", path, "--out", folder["run"])).Expect(2);

        Assert.Contains($"{path}:1: The file 'gone.m' is not in", result.Errors);
        Assert.Contains($"{path}:2: Unknown key 'dsoss' in a scenario. Did you mean 'dsos'?", result.Errors);
        Assert.False(Path.Exists(folder["run"]));
    }

    [Fact]
    public async Task Doctor_reports_IPOPT_or_how_to_get_it()
    {
        var present = (await CliProcess.RunAsync("doctor", "--json")).Expect(0).Json;
        using var without = new CliProcess(["doctor"], new Dictionary<string, string> { ["FLEXSIM_IPOPT"] = folder["none.so"] });

        Assert.StartsWith("3.", present.GetProperty("ipopt").GetProperty("version").GetString());
        Assert.Equal(Environment.ProcessorCount, present.GetProperty("cores").GetInt32());
        Assert.Contains("apt-get install", (await without.FinishAsync()).Expect(3).Output);
    }
}
