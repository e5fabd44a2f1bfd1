using System.Diagnostics;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Tables;
using FlexSim.Simulation.Verification;
using Microsoft.Data.Sqlite;
using static FlexSim.Cli.Tests.Log.RecordedRun;
using EventLog = FlexSim.Simulation.Journal.EventLog;

namespace FlexSim.Cli.Tests.Log;

[Collection(nameof(RecordedRun))]
public sealed class ResumeTests(RecordedRun run) : IDisposable
{
    /// <summary>
    /// Enough for the first period to be complete. A run in real time computes only a little further, and then waits.
    /// </summary>
    private const int FirstPeriodDone = 65;

    private readonly TempFolder scratch = new();

    /// <summary>
    /// Five runs are each killed four times: first as <c>run</c>, then as <c>resume</c>. What each kill left is copied and
    /// resumed to the end. The moments are spread over all of a run's events, the start and the writing of its tables.
    /// </summary>
    [Fact]
    public async Task Runs_killed_at_twenty_seeded_moments_resume_to_identical_tables()
    {
        var (random, total) = (new Random(20), (int)LiveRun.Events(run.Folder));
        var runs = Enumerable.Range(0, 5)
            .Select(n => Enumerable.Range(0, 4)
                .Select(k => (Events: (5 * k + n) * total / 20 + random.Next(total / 20), DelayMs: random.Next(15))).ToArray())
            .ToArray();
        (runs[0][0], runs[4][3]) = ((1, 0), (total, random.Next(30)));
        var unfinished = 0;

        await Parallel.ForAsync(0, runs.Length, new ParallelOptions { MaxDegreeOfParallelism = 2 }, async (n, cancellation) =>
        {
            var folder = scratch[$"run{n}"];
            foreach (var (k, moment) in runs[n].Index())
            {
                using (var process = new CliProcess(k == 0 ? ["run", Scenario, "--out", folder] : ["resume", folder]))
                {
                    await process.ReachAsync(folder, moment.Events);
                    await Task.Delay(moment.DelayMs, cancellation);
                }

                var copy = Copy(folder, scratch[$"run{n}-kill{k}"]);
                Assert.Empty(new Verifier(copy).Run(cancellation).Problems);
                Interlocked.Add(ref unfinished, LiveRun.Finished(copy) ? 0 : 1);
                await Simulator.ResumeAsync(copy, cancellation: cancellation);
                run.AssertSameTables(copy);
                Assert.Empty(new Verifier(copy).Run(cancellation).Problems);
                Assert.Empty(Directory.GetFiles(copy, "*.partial"));
            }
        });

        Assert.InRange(unfinished, 10, 20);
    }

    [Fact]
    public async Task A_live_run_can_be_read_but_not_resumed_and_goes_on_after_an_interrupt()
    {
        var folder = scratch["run"];
        using var process = new CliProcess(["run", Scenario, "--out", folder, "--speed", "1"]);
        await process.ReachAsync(folder, FirstPeriodDone);

        Assert.Contains("Another process", (await CliProcess.RunAsync("resume", folder)).Expect(2).Errors);
        Assert.Equal(4, (await CliProcess.RunAsync("log", folder, "--period", "0", "--json")).Expect(0).Json.GetArrayLength());
        process.Signal("TERM");
        Assert.Contains("flexsim resume", (await process.FinishAsync()).Expect(130).Errors);

        (await CliProcess.RunAsync("resume", folder)).Expect(1);
        run.AssertSameTables(folder);
    }

    [Fact]
    public async Task What_a_crash_leaves_is_read_without_changing_a_byte()
    {
        var (folder, journal) = (scratch["run"], scratch["run/journal"]);
        using (var process = new CliProcess(["run", Scenario, "--out", folder, "--speed", "1"]))
        {
            await process.ReachAsync(folder, FirstPeriodDone);
        }

        Assert.True(new FileInfo(Path.Combine(journal, "events.db-wal")).Length > 0);
        foreach (var lost in (string[])["nothing", "events.db-shm"])
        {
            File.Delete(Path.Combine(journal, lost));
            var before = Fingerprint(journal);
            using (var log = EventLog.Open(folder))
            {
                Assert.False(RunTables.Write(log, scratch[lost]).Finished);
            }

            var rows = File.ReadAllLines(scratch[$"{lost}/setpoints.csv"]);
            Assert.Equal(File.ReadLines(Path.Combine(run.Folder, "setpoints.csv")).Take(Math.Max(3, rows.Length)), rows);
            Assert.Equal(before, Fingerprint(journal));
        }
    }

    [Fact]
    public async Task A_kill_while_SQLite_changes_its_mode_leaves_a_log_that_opens()
    {
        var folder = run.CopyLog(scratch["open"]);
        using (var connection = new SqliteConnection($"Data Source={Forgery.Database(folder)};Pooling=False"))
        {
            // With a small cache a change reaches the file before its commit, and leaves a rollback journal as the change of mode
            // does.
            connection.Open();
            connection.Execute("PRAGMA cache_size = 1; BEGIN; UPDATE flexsim_events SET message = zeroblob(3000)");
            Copy(folder, scratch["killed"]);
        }

        Assert.True(File.Exists(scratch["killed/journal/events.db-journal"]));
        await Simulator.ResumeAsync(scratch["killed"]);
        run.AssertSameTables(scratch["killed"]);
    }

    [Fact]
    public async Task Resuming_a_finished_run_changes_nothing()
    {
        var folder = Copy(run.Folder, scratch["run"]);

        Assert.Equal(run.Printed, (await Simulator.ResumeAsync(folder)).Summary.ToJson());

        Assert.Equal(Fingerprint(run.Folder), Fingerprint(folder));
        Assert.Equal(Fingerprint(Path.Combine(run.Folder, "journal")), Fingerprint(scratch["run/journal"]));
    }

    /// <summary>
    /// A limit on the size of files stands for the full disk: writes beyond it fail in the same way, and it needs no rights.
    /// </summary>
    [SkippableTheory]
    [InlineData(300)]
    [InlineData(1600)]
    public async Task A_run_that_fills_its_disk_exits_3_and_can_be_resumed(int blocks)
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        var folder = scratch["run"];
        string[] command = ["dotnet", Path.Combine(AppContext.BaseDirectory, "FlexSim.Cli.dll"), "run", Scenario, "--out", folder,
            "--journal-wait", "1"];
        using var process =
            Process.Start(new ProcessStartInfo("sh", ["-c", $"trap '' XFSZ; ulimit -f {blocks}; exec \"$@\"", "sh", .. command])
            {
                RedirectStandardError = true,

                // The runtime would otherwise map its compiled code through one large file.
                Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
            })!;
        var errors = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.True(process.ExitCode == 3 && errors.Contains("disk") && errors.Contains("flexsim resume"), errors);
        await Simulator.ResumeAsync(folder);
        run.AssertSameTables(folder);
    }

    public void Dispose() => scratch.Dispose();
}
