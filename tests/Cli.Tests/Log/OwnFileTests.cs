using FlexSim.Models.Input;
using FlexSim.Simulation;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Inspection;
using FlexSim.Simulation.Journal;
using static FlexSim.Cli.Tests.Log.RecordedRun;

namespace FlexSim.Cli.Tests.Log;

/// <summary>No command overwrites or deletes a file that FlexSim did not write.</summary>
[Collection(nameof(RecordedRun))]
public sealed class OwnFileTests(RecordedRun run) : IDisposable
{
    private readonly TempFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("prices.csv", "time,price\n2024-01-01 00:00,31\n")]
    [InlineData("prices.csv", "period,time,bus,price_per_mwh,price_per_mvarh,my notes\n")]
    [InlineData("setpoints.csv", "period,time,dso,p_mw,q_mvar\n")]
    [InlineData("summary.json", "{\n  \"run\": 3\n}\n")]
    [InlineData("report.html", "<!DOCTYPE html>\n<title>My thesis</title>")]
    public async Task Replay_and_resume_leave_a_users_file_alone_and_write_nothing(string name, string text)
    {
        var own = run.CopyLog(scratch["run"]);
        string[] files = [scratch.Write($"out/{name}", text), scratch.Write($"run/{name}", text)];
        using (var log = EventLog.Open(own))
        {
            Assert.All(files, file => Assert.Equal(
                file, Assert.Throws<InputException>(
                    () => Replay.Write(log, Path.GetDirectoryName(file)!, null, default)).Errors[0].File));
        }

        await Assert.ThrowsAsync<InputException>(() => Simulator.ResumeAsync(own));

        Assert.All(files, file => Assert.Equal([file], Directory.GetFiles(Path.GetDirectoryName(file)!)));
        Assert.All(files, file => Assert.Equal(text, File.ReadAllText(file)));
    }

    [Fact]
    public void Every_output_replaces_its_like_also_of_the_first_release_and_leaves_other_files()
    {
        var old = Copy(Repository.File("tests/Cli.Tests/Log/FormatVersion1"), scratch["old"]);
        Directory.Delete(Path.Combine(old, "journal"), recursive: true);
        string[] others = [scratch.Write("old/notes.csv", "mine"), scratch.Write("old/prices.csv.download.partial", "mine")];
        var abandoned = scratch.Write($"old/prices.csv.{Path.GetRandomFileName()}.partial", "period");
        File.WriteAllText(Path.Combine(old, "offers.csv"), "");
        using var log = EventLog.Open(run.Folder);

        OwnFiles.CheckResults(old);
        Replay.Write(log, old, null, default);
        Replay.Write(log, old, null, default);

        Assert.All(others, file => Assert.Equal("mine", File.ReadAllText(file)));
        Assert.False(File.Exists(abandoned));
        File.Delete(others[0]);
        run.AssertSameTables(old);
    }

    [Fact]
    public void Report_leaves_a_users_page_alone()
    {
        var folder = run.CopyLog(scratch["run"]);
        var page = scratch.Write("run/report.html", "<!DOCTYPE html>mine");

        Assert.Throws<InputException>(() => FolderReport.Write(folder, null, default));
        Assert.Equal("<!DOCTYPE html>mine", File.ReadAllText(page));
    }

    [Theory]
    [InlineData("--out", "{\"box\": [1, 2]}")]
    [InlineData("--report", "<!doctype html><title>Mine</title>")]
    public async Task Region_leaves_a_file_alone_that_only_starts_like_its_own(string option, string text)
    {
        var file = scratch.Write("mine", text);

        (await CliProcess.RunAsync("region", Repository.File("scenarios/demo/town.yaml"), option, file)).Expect(2);

        Assert.Equal(text, File.ReadAllText(file));
    }

    [SkippableFact]
    public void A_link_and_a_pipe_are_not_replaced()
    {
        Skip.If(OperatingSystem.IsWindows());
        File.CreateSymbolicLink(scratch["link"], Path.Combine(run.Folder, "report.html"));
        File.CreateSymbolicLink(scratch["dangling"], scratch["nothing"]);
        using var pipe = System.Diagnostics.Process.Start("mkfifo", [scratch["pipe"]]);
        pipe.WaitForExit();

        Assert.All(
            ["link", "dangling", "pipe"], name => Assert.Throws<InputException>(() => OwnFiles.CheckReport(scratch[name])));
    }
}
