using Akka.Actor;
using Akka.Hosting;
using Akka.Persistence;
using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Simulation.Journal;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace FlexSim.Simulation.Tests.Journal;

[Collection(nameof(PostgresServer))]
public sealed class JournalStoreTests(PostgresServer postgres)
{
    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Akka_writes_and_recovers_in_the_tables_that_we_create(bool onPostgres)
    {
        using var folder = new TempFolder();
        var url = onPostgres ? postgres.Url : null;
        using var journal = RunJournal.Create(folder["a #?%b"], "run1", url);

        Assert.Equal(1, await AddAsync(journal, 1));
        Assert.Equal(121, await AddAsync(journal, 120));
        Assert.Equal(121L, Count(journal.Store, JournalStore.EventTable));
        Assert.Equal(2L, Count(journal.Store, JournalStore.SnapshotTable));
    }

    [Fact]
    public void A_run_has_one_writer_and_is_never_overwritten()
    {
        using var folder = new TempFolder();
        using (RunJournal.Create(folder.Path, "run1", null))
        {
            var location = JournalLocation.Find(folder.Path);
            Assert.Contains("Another process", Assert.Throws<InputException>(() => new RunJournal(location)).Message);
        }

        Assert.Contains(
            "never overwritten", Assert.Throws<InputException>(() => RunJournal.Create(folder.Path, "run2", null)).Message);
    }

    [SkippableFact]
    public void Two_folders_cannot_write_the_same_PostgreSQL_run()
    {
        using var folder = new TempFolder();
        using var journal = RunJournal.Create(folder["a"], "run2", postgres.Url);

        Assert.DoesNotContain(PostgresServer.Password, File.ReadAllText(folder["a/journal/postgres.json"]));
        Assert.Contains(
            "Another process", Assert.Throws<InputException>(() => RunJournal.Create(folder["b"], "run2", postgres.Url)).Message);
    }

    [SkippableTheory]
    [InlineData(PostgresServer.Password, "wrong-secret", "password")]
    [InlineData(":" + PostgresServer.Password, "", "PGPASSWORD")]
    [InlineData("/postgres", "/missing", "Create the database")]
    public void A_refusal_is_explained_before_anything_is_written(string part, string replacement, string expected)
    {
        using var folder = new TempFolder();
        var url = postgres.Url.Replace(part, replacement, StringComparison.Ordinal);

        var fault = Assert.Throws<EnvironmentException>(() => RunJournal.Create(folder["run"], "run3", url));

        Assert.Contains(expected, fault.Message);
        Assert.DoesNotContain("wrong-secret", fault.ToString());
        Assert.DoesNotContain(PostgresServer.Password, fault.ToString());
        Assert.False(Directory.Exists(folder["run"]));
    }

    [Theory]
    [InlineData("postgres://u:secret@127.0.0.1:5/db", "secret", "postgres://u@127.0.0.1:5/db")]
    [InlineData(
        "postgresql://u:s%40c%2Fret@[::1]/db?sslmode=require", "s@c/ret", "postgres://u@[::1]/db?sslmode=require")]
    [InlineData("postgres://u:s@c/r?e#t;:@localhost/db", "s@c/r?e#t;:", "postgres://u@localhost/db")]
    [InlineData("postgres://localhost:5/db?password=s@cret&user=u", "s@cret", "postgres://localhost:5/db?user=u")]
    [InlineData("postgres:///db?host=localhost", null, "postgres:///db?host=localhost")]
    public void A_url_is_remembered_without_its_password(string text, string? password, string remembered)
    {
        var url = new PostgresUrl(text);

        Assert.Equal(password, url.Settings().Password);
        Assert.Equal(remembered, url.WithoutPassword);
    }

    [Theory]
    [InlineData("mysql://u:secret@localhost/db")]
    [InlineData("postgres://u:secret/db")]
    [InlineData("postgres://u:secret@/db")]
    [InlineData("postgres://localhost/db?pwd=secret")]
    [InlineData("Host=localhost;Password=secret")]
    public void A_bad_url_is_refused_without_being_repeated(string text) =>
        Assert.DoesNotContain("secret", Assert.Throws<InputException>(() => new PostgresUrl(text)).Message);

    private static object? Count(JournalStore store, string table)
    {
        using var connection = store.OpenForReading();
        return connection.Scalar($"SELECT count(*) FROM {table} WHERE persistence_id = 'run1/counter'");
    }

    private static async Task<int> AddAsync(RunJournal journal, int events)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        using var pool = journal.Store.OpenPool(() => journal.Claim!.Name);
        builder.Services.AddAkka("test", akka => JournalStore.Configure(akka, pool));
        using var host = builder.Build();
        await host.StartAsync();
        var counter = host.Services.GetRequiredService<ActorSystem>().ActorOf(Props.Create(() => new Counter()));
        var count = await counter.Ask<int>(events, TimeSpan.FromMinutes(3));
        await host.StopAsync();
        return count;
    }

    private sealed class Counter : ReceivePersistentActor
    {
        public Counter()
        {
            var count = 0;
            IActorRef? asker = null;
            Recover<SnapshotOffer>(offer => count = ((byte[])offer.Snapshot).Length);
            Recover<byte[]>(_ => count++);
            Command<SaveSnapshotSuccess>(_ => asker.Tell(count));
            Command<int>(events =>
            {
                asker = Sender;
                PersistAll(Enumerable.Repeat(new byte[] { 1 }, events), _ => count++);
                DeferAsync(0, _ => SaveSnapshot(new byte[count]));
            });
        }

        public override string PersistenceId => "run1/counter";
    }
}
