namespace FlexSim.Cli.Tests;

public sealed class UsageTests
{
    [Theory]
    [InlineData("rnu day.yaml", "There is no command 'rnu'. Did you mean 'run'?")]
    [InlineData("run --period 2 day.yaml", "'flexsim run' has no option '--period'. Did you mean '--periods'?")]
    [InlineData("region", "Usage: flexsim region FILE [options]")]
    public async Task A_wrong_command_line_exits_with_2_and_says_what_was_meant(string line, string message) =>
        Assert.Contains(message, (await CliProcess.RunAsync(line.Split(' '))).Expect(2).Errors);

    [Theory]
    [InlineData("")]
    [InlineData("--jurnal=")]
    [InlineData("--jurnal:")]
    public async Task A_misplaced_URL_is_quoted_without_its_password(string before)
    {
        var url = $"postgres://me:secret{new string('x', 100)}@127.0.0.1/runs";

        Assert.DoesNotContain("secret", (await CliProcess.RunAsync(before + url)).Expect(2).Errors);
    }

    [Fact]
    public async Task Help_may_be_asked_for_as_a_command() =>
        Assert.Contains("--draws", (await CliProcess.RunAsync("help", "study")).Expect(0).Output);
}
