using System.Data.Common;
using FlexSim.Actors.Protocol;
using FlexSim.Models;
using FlexSim.Simulation.Journal;
using LinqToDB.Data;

namespace FlexSim.Simulation.Tests.Journal;

/// <summary>What the database itself refuses, whatever the actors believe.</summary>
[Collection(nameof(PostgresServer))]
public sealed class WriteGuardTests(PostgresServer postgres) : IDisposable
{
    private readonly TempFolder folder = new();

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_event_is_stored_without_its_predecessor_even_in_a_database_from_before_the_trigger(bool onPostgres)
    {
        var store = JournalLocation.ForNewRun(folder.Path, "gap", onPostgres ? postgres.Url : null).Store;
        Directory.CreateDirectory(folder["journal"]);
        using (var older = store.OpenForWriting())
        {
            older.Execute($"DROP TRIGGER flexsim_no_gap{(onPostgres ? " ON flexsim_events" : "")}");
            Append(older, "gap/a", 1);
        }

        using var connection = store.OpenForWriting();
        Append(connection, "gap/a", 2);

        Assert.Contains("lacks the event", Assert.ThrowsAny<DbException>(() => Append(connection, "gap/a", 4)).Message);
        Assert.Contains("lacks the event", Assert.ThrowsAny<DbException>(() => Append(connection, "gap/b", 2)).Message);
    }

    [SkippableFact]
    public void A_user_who_may_only_add_events_can_use_a_database_from_before_the_trigger()
    {
        new PostgresStore(postgres.Url).Prepare();
        postgres.Sql($"""
            DROP FUNCTION flexsim_no_gap CASCADE;
            CREATE USER clerk PASSWORD '{PostgresServer.Password}';
            GRANT SELECT, INSERT ON flexsim_events TO clerk
            """);
        using var journal = RunJournal.Create(folder.Path, "clerk", postgres.Url.Replace("flexsim:", "clerk:"));
        using var pool = journal.Store.OpenPool(() => journal.Claim!.Name);
        using var writer = new DataConnection(pool.Options);

        Append(writer.OpenDbConnection(), "clerk/a", 1);
        journal.Claim!.Sync();

        using var rows = new JournalRows(journal.Location);
        Assert.Equal("clerk/a", Assert.Single(rows.All()).Stream);
        Assert.False(Snapshots.Prune(journal.Location, null));
    }

    [SkippableFact]
    public void Whoever_takes_a_lost_claim_shuts_out_the_old_writers_and_their_next_connections()
    {
        var location = JournalLocation.ForNewRun(folder.Path, "taken", postgres.Url);
        using var lost = RunClaim.TryTake(location, null)!;
        using var pool = location.Store.OpenPool(() => lost.Name);
        using DataConnection open = new(pool.Options), next = new(pool.Options);
        var writer = open.OpenDbConnection();
        Append(writer, "taken/a", 1);
        postgres.Sql($"SELECT pg_terminate_backend({lost.Use(session => session.Scalar("SELECT pg_backend_pid()"))})");

        using var taken = RunClaim.TryTake(location, null);

        Assert.NotNull(taken);
        Assert.Throws<EnvironmentException>(lost.Check);
        Assert.ThrowsAny<DbException>(() => Append(writer, "taken/a", 2));
        Assert.Contains("session that held", Assert.ThrowsAny<DbException>(next.OpenDbConnection).Message);
        Assert.Null(RunClaim.TryTake(location, lost));
    }

    [SkippableFact]
    public void A_run_takes_over_from_its_own_session_that_the_server_still_keeps()
    {
        var location = JournalLocation.ForNewRun(folder.Path, "again", postgres.Url);
        using var earlier = RunClaim.TryTake(location, null)!;

        using var later = RunClaim.TryTake(location, earlier);

        Assert.NotNull(later);
        Assert.Throws<EnvironmentException>(earlier.Check);
    }

    [Fact]
    public async Task The_wait_counts_the_blocked_call_and_ends_even_if_a_try_never_does()
    {
        var (patience, tries) = (new Patience(TimeSpan.FromSeconds(0.5)), 0);
        using var frozen = new ManualResetEventSlim();
        var blocked = JournalStore.Unusable("Locked.", new TimeoutException());
        StoreFault.In(blocked)!.Waited = TimeSpan.FromSeconds(0.5);

        await Assert.ThrowsAsync<EnvironmentException>(() => patience.OutlastAsync(blocked, Hang, default));
        Assert.Equal(0, tries);

        patience.Reset();
        var fault = await Assert.ThrowsAsync<EnvironmentException>(
            () => patience.OutlastAsync(JournalStore.Unusable("Gone.", new TimeoutException()), Hang, default));
        frozen.Set();
        Assert.Equal("Gone. Gave up after 0.5 s (--journal-wait).", fault.Message);

        Stream Hang()
        {
            tries++;
            frozen.Wait();
            return Stream.Null;
        }
    }

    public void Dispose() => folder.Dispose();

    private static void Append(DbConnection connection, string stream, long sequence) =>
        JournalStore.Append(connection, stream, sequence, Chain.Seal(Chain.Origin(stream), new Event()));
}

[CollectionDefinition(nameof(PostgresServer))]
public sealed class SharesPostgres : ICollectionFixture<PostgresServer>;
