using FlexSim.Actors.Protocol;
using FlexSim.Models;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Verification;
using Google.Protobuf;
using Microsoft.Data.Sqlite;

namespace FlexSim.Cli.Tests.Log;

[Collection(nameof(RecordedRun))]
public sealed class SqliteTroubleTests(RecordedRun run) : IDisposable
{
    private readonly TempFolder scratch = new();
    private readonly Interference interference = new();

    private string Folder => scratch["run"];

    [Fact]
    public async Task A_lock_is_named_when_it_outlasts_the_wait_and_waited_for_when_it_does_not()
    {
        using var other = Outsider();
        interference.Before[2] = () => Task.Run(() => other.Open(connection => connection.Execute("BEGIN IMMEDIATE")));

        var fault = await Assert.ThrowsAsync<EnvironmentException>(() => interference.RunAsync(Folder, waitSeconds: 1));
        Assert.Matches("holds a lock.*--journal-wait.*flexsim resume", fault.Message);
        Assert.DoesNotContain("space", fault.Message);

        // The lock is given up only when the resumed run has said that it waits.
        await Simulator.ResumeAsync(Folder, new RunOptions { Notice = _ => other.Close() });
        run.AssertSameTables(Folder);
    }

    [Fact]
    public async Task A_reader_that_holds_the_log_back_is_reported_and_a_link_to_such_a_log_finds_all_of_it()
    {
        using var reader = Outsider();
        interference.Before[1] =
            () => Task.Run(() => reader.Open(connection => connection.Execute("BEGIN; SELECT count(*) FROM flexsim_events")));
        await interference.RunAsync(Folder);
        Assert.Contains("events.db-wal", Assert.Single(interference.Notices));

        // The folder that holds the link is reached through a link too, so the relative target cannot be joined as text.
        Directory.CreateDirectory(scratch["deep/down/linked/journal"]);
        File.Copy(scratch["run/journal/seal.json"], scratch["deep/down/linked/journal/seal.json"]);
        File.CreateSymbolicLink(scratch["deep/down/linked/journal/events.db"], "../../../../run/journal/events.db");
        Directory.CreateSymbolicLink(scratch["linked"], scratch["deep/down/linked"]);
        var verdict = new Verifier(scratch["linked"]).Run();
        Assert.Equal(("ok", LiveRun.Events(run.Folder)), (verdict.Status, verdict.Events));

        reader.Close();
        await Simulator.ResumeAsync(scratch["linked"]);
        Assert.False(File.Exists(scratch["run/journal/events.db-wal"]));
        run.AssertSameTables(scratch["linked"]);
    }

    [Theory]
    [InlineData("UPDATE flexsim_snapshots SET created = created", 1)]
    [InlineData("UPDATE flexsim_snapshots SET snapshot = X'FFFFFF'", 0)]
    [InlineData("UPDATE flexsim_snapshots SET snapshot = substr(snapshot, 1, length(snapshot) - 34)", 0)]
    [InlineData("UPDATE flexsim_snapshots SET snapshot = NULL", 0)]
    [InlineData("UPDATE flexsim_snapshots SET snapshot = 'text'", 0)]
    [InlineData("UPDATE flexsim_snapshots SET manifest = 'event'", 0)]
    [InlineData("UPDATE flexsim_snapshots SET serializer_id = 1", 0)]
    [InlineData("UPDATE flexsim_snapshots SET created = -1", 0)]
    [InlineData("UPDATE flexsim_snapshots SET sequence_number = 2", 0)]
    [InlineData("UPDATE flexsim_snapshots SET sequence_number = 100000", 0)]
    public void Only_a_sound_snapshot_is_kept(string edit, long kept)
    {
        AddSnapshot(run.CopyLog(Folder));
        Forgery.Sql(Folder, edit);

        Assert.True(Snapshots.Prune(JournalLocation.Find(Folder), interference.Notices.Enqueue));

        using var rows = new JournalRows(JournalLocation.Find(Folder));
        Assert.Equal(kept, rows.Scalar("SELECT count(*) FROM flexsim_snapshots"));
        Assert.Equal(1 - kept, interference.Notices.Count);
    }

    [Theory]
    [InlineData("UPDATE flexsim_snapshots SET snapshot = X'FFFFFF'", "is damaged")]
    [InlineData("ALTER TABLE flexsim_snapshots DROP COLUMN manifest", "cannot be used")]
    public async Task A_run_whose_snapshots_cannot_be_read_is_resumed_from_its_events(string damage, string notice)
    {
        await interference.RunUntilAsync(3, Folder);
        AddSnapshot(Folder);
        Forgery.Sql(Folder, damage);

        await Simulator.ResumeAsync(Folder, new RunOptions { Notice = interference.Notices.Enqueue });

        Assert.Contains(interference.Notices, said => said.Contains(notice));
        run.AssertSameTables(Folder);
    }

    public void Dispose()
    {
        interference.Dispose();
        scratch.Dispose();
    }

    /// <summary>Leaves one snapshot: that of the TSO after its first event.</summary>
    private static void AddSnapshot(string folder)
    {
        LogEntry first;
        using (var log = EventLog.Open(folder))
        {
            first = log.ReadStream(Streams.Tso(log.Run.RunId)).First();
        }

        var digest = new Digest { Events = { first.Fact }, Checksum = first.Checksum };
        digest.Seal = Chain.SealOf(digest);
        Forgery.Sql(
            folder,
            "DELETE FROM flexsim_snapshots; INSERT INTO flexsim_snapshots VALUES (@stream, 1, @now, 'digest', 7101, @bytes)",
            ("stream", first.Stream), ("now", DateTime.UtcNow.Ticks), ("bytes", digest.ToByteArray()));
    }

    private SqliteConnection Outsider() => new($"Data Source={Forgery.Database(Folder)};Pooling=False");
}
