using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Mqtt.Publishing;
using FlexSim.Simulation.Verification;
using static FlexSim.Cli.Tests.Log.RecordedRun;

namespace FlexSim.Cli.Tests.Log;

[Collection(nameof(RecordedRun))]
public sealed class PostgresOutageTests(RecordedRun run, PostgresServer postgres) : IClassFixture<PostgresServer>, IDisposable
{
    private readonly TempFolder scratch = new();

    private string Folder => scratch["run"];

    [SkippableFact]
    public async Task A_standby_that_lacks_the_last_periods_gives_the_tables_and_measurements_of_an_unbroken_run()
    {
        using Interference unbroken = new() { Measures = true }, broken = new() { Measures = true };
        Task<IReadOnlyList<DsoOrders>>? published = null;
        LiveOrders? orders = null;
        broken.Before[2] = () => Task.Run(postgres.MakeStandby);
        broken.Before[6] = () => Task.Run(() =>
        {
            // The publisher has been told of period 5, and asks for it while the run is still behind.
            orders = new LiveOrders(Folder, postgres.Url, TimeSpan.FromMinutes(4));
            postgres.FailOver();
            published = orders.ReadAsync(5, default);
        });

        await Task.WhenAll(unbroken.RunAsync(scratch["unbroken"]), broken.RunAsync(Folder, postgres.Url));

        Assert.Contains(broken.Notices, notice => notice.EndsWith("at period 2.", StringComparison.Ordinal));
        Assert.Equal(Enumerable.Range(0, 8), broken.Done);
        Assert.Equal(Fingerprint(scratch["unbroken"], "*.csv"), Fingerprint(Folder, "*.csv"));
        var fifth = Table(Folder, "setpoints.csv").Single(row => row.Period == 5 && row["dso"] == "north");
        Assert.Equal((6, fifth.Number("p_mw")), (fifth.Number("measured_p_mw"), (await published!)[0].Setpoint!.Value.P));
        Assert.Empty(new Verifier(Folder, postgres.Url).Run().Problems);
        orders!.Dispose();
    }

    [SkippableFact]
    public async Task A_stopped_run_is_resumed_on_a_standby_that_is_behind_its_seal_and_its_end_survives_a_crash()
    {
        using var stopped = new Interference();
        stopped.Before[2] = () => Task.Run(postgres.MakeStandby);
        await stopped.RunUntilAsync(5, Folder, postgres.Url);
        postgres.FailOver();
        Assert.Contains("cut short", Assert.Single(new Verifier(Folder, postgres.Url).Run().Problems));

        // The server now confirms commits ten seconds before it writes them.
        postgres.Set("synchronous_commit = off", "wal_writer_delay = '10s'");
        await Simulator.ResumeAsync(Folder, new RunOptions { Journal = postgres.Url, Notice = stopped.Notices.Enqueue });
        postgres.Stop();
        postgres.Start();
        postgres.Set("synchronous_commit = DEFAULT", "wal_writer_delay = DEFAULT");

        Assert.Contains(stopped.Notices, notice => notice.Contains("has lost events"));
        run.AssertSameTables(Folder);
        var verdict = new Verifier(Folder, postgres.Url).Run();
        Assert.Equal(("ok", true), (verdict.Status, verdict.Finished));
    }

    [SkippableFact]
    public async Task An_idle_run_whose_claim_alone_is_dropped_claims_again_and_keeps_a_copy_out()
    {
        using var idle = new Interference();
        idle.Before[2] = async () =>
        {
            postgres.Sql("""
                SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock'
                """);
            await idle.HearAsync("Starting again");
            Directory.CreateDirectory(scratch["copy/journal"]);
            File.Copy(scratch["run/journal/postgres.json"], scratch["copy/journal/postgres.json"]);
            var refusal = await Assert.ThrowsAsync<InputException>(
                () => Simulator.ResumeAsync(scratch["copy"], new RunOptions { Journal = postgres.Url }));
            Assert.Contains("Another process", refusal.Message);
        };

        await idle.RunAsync(Folder, postgres.Url);

        run.AssertSameTables(Folder);
    }

    [SkippableFact]
    public async Task A_lock_that_outlasts_the_wait_is_named()
    {
        using var locked = new Interference();
        using var other = new PostgresStore(postgres.Url).OpenForWriting();
        locked.Before[1] = () => Task.Run(() => other.Execute("SET lock_timeout = 0; BEGIN; LOCK flexsim_events IN SHARE MODE"));

        var fault = await Assert.ThrowsAsync<EnvironmentException>(() => locked.RunAsync(Folder, postgres.Url, waitSeconds: 1));

        Assert.Matches("holds a lock.*--journal-wait.*flexsim resume", fault.Message);
    }

    public void Dispose() => scratch.Dispose();
}
