using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Sharing;
using FlexSim.Simulation.Verification;
using static FlexSim.Cli.Tests.Log.RecordedRun;

namespace FlexSim.Cli.Tests.Log;

[Collection(nameof(RecordedRun))]
public sealed class PostgresTests(RecordedRun run, PostgresServer postgres) : IClassFixture<PostgresServer>, IDisposable
{
    /// <summary>A half-hour every 0.6 s, so that the run is still going when a test takes its database away.</summary>
    private static readonly string[] Paced = ["--speed", "3000"];

    private readonly TempFolder scratch = new();

    [SkippableFact]
    public async Task Two_runs_at_once_in_one_database_give_the_tables_of_SQLite()
    {
        var options = new RunOptions { Journal = postgres.Url };
        var scenario = Simulation.Scenarios.Scenario.Load(Scenario);

        await Task.WhenAll(
            Simulator.RunAsync(scenario, scratch["a"], options), Simulator.RunAsync(scenario, scratch["b"], options));

        run.AssertSameTables(scratch["a"]);
        run.AssertSameTables(scratch["b"]);
        Assert.Equal((LiveRun.Events(run.Folder), "ok"),
            new Verifier(scratch["a"], postgres.Url).Run() is var verdict ? (verdict.Events, verdict.Status) : default);
        Assert.Contains("PGPASSWORD", (await CliProcess.RunAsync("replay", scratch["a"])).Expect(3).Errors);
        using var replay = new CliProcess(
            ["replay", scratch["a"], "--out", scratch["again"]],
            new Dictionary<string, string> { ["PGPASSWORD"] = PostgresServer.Password });
        AssertNoPassword((await replay.FinishAsync()).Expect(1));
        run.AssertSameTables(scratch["again"]);

        using var log = EventLog.Open(scratch["b"], postgres.Url);
        Assert.Equal(8, OperatorLog.Export(log, "tso", scratch["tso"], default).Periods);
        using var writer = log.Location.Store.OpenForWriting();
        writer.Execute("DELETE FROM flexsim_events WHERE persistence_id = @stream AND sequence_number > 20",
            ("stream", $"{log.Run.RunId}/tso"));
        Assert.Contains("cut short", Assert.Single(new Verifier(scratch["b"], postgres.Url).Run().Problems));
    }

    [SkippableFact]
    public async Task A_run_waits_for_a_database_that_comes_back()
    {
        var folder = scratch["run"];
        using var process =
            new CliProcess(["run", Scenario, "--out", folder, "--journal", postgres.Url, "--journal-wait", "240", .. Paced]);
        await process.ReachAsync(folder, 30, postgres.Url);

        // Paused, the run cannot end before the server has gone.
        process.Signal("STOP");
        postgres.Stop();
        process.Signal("CONT");
        postgres.Start();

        AssertNoPassword((await process.FinishAsync()).Expect(1));
        run.AssertSameTables(folder);
    }

    [SkippableFact]
    public async Task A_run_whose_database_stays_away_exits_3_and_can_be_resumed()
    {
        var folder = scratch["run"];
        using var process = new CliProcess(
            ["run", Scenario, "--out", folder, "--journal", postgres.Url, "--journal-wait", "1", "--json", .. Paced]);
        await process.ReachAsync(folder, 30, postgres.Url);
        process.Signal("STOP");
        postgres.Stop();
        try
        {
            process.Signal("CONT");
            var stopped = (await process.FinishAsync()).Expect(3);
            Assert.Contains("flexsim resume", stopped.Errors);
            AssertNoPassword(stopped);
        }
        finally
        {
            postgres.Start();
        }

        AssertNoPassword((await CliProcess.RunAsync("resume", folder, "--journal", postgres.Url)).Expect(1));
        run.AssertSameTables(folder);
    }

    public void Dispose() => scratch.Dispose();

    private void AssertNoPassword(CliResult result) => Assert.All(
        Directory.GetFiles(scratch.Path, "*", SearchOption.AllDirectories).Select(File.ReadAllText).Append(result.Output)
            .Append(result.Errors),
        text => Assert.DoesNotContain(PostgresServer.Password, text));
}
