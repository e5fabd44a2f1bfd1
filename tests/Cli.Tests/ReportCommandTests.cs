namespace FlexSim.Cli.Tests;

public sealed class ReportCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("run", "--periods", "1")]
    [InlineData("study", "--draws", "2")]
    public async Task A_deleted_report_is_rebuilt_as_it_was(string command, string option, string count)
    {
        var (results, report) = (folder["results"], Path.Combine(folder["results"], "report.html"));
        (await CliProcess.RunAsync(command, Repository.File("scenarios/demo.yaml"), option, count, "--out", results)).Expect(0);
        var written = File.ReadAllBytes(report);
        File.Delete(report);

        var json = (await CliProcess.RunAsync("report", results, "--json")).Expect(0).Json;

        Assert.Equal(report, json.GetProperty("report").GetString());
        Assert.True(written.AsSpan().SequenceEqual(File.ReadAllBytes(report)));
    }

    [Fact]
    public async Task A_folder_without_results_is_bad_input_and_stays_empty()
    {
        (await CliProcess.RunAsync("report", folder.Path)).Expect(2);

        Assert.Empty(Directory.GetFileSystemEntries(folder.Path));
    }
}
