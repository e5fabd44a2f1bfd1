using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Tables;
using FlexSim.Simulation.Verification;

using Story = System.Collections.Generic.List<(string Stream, FlexSim.Actors.Protocol.Event Fact)>;

namespace FlexSim.Cli.Tests.Log;

[Collection(nameof(RecordedRun))]
public sealed class VerifyTests(RecordedRun run) : IDisposable
{
    private const string Events = "flexsim_events", North = "persistence_id LIKE '%/north'";

    private readonly TempFolder scratch = new();

    [Fact]
    public async Task A_sound_log_passes_and_solves_to_the_same_numbers()
    {
        var verdict = (await CliProcess.RunAsync("verify", run.Folder, "--recompute", "--json")).Expect(0).Json;

        Assert.Equal(
            [8, 3, 12, 8], ((string[])["periods", "failed_periods", "setpoints", "recomputed_periods"])
                .Select(key => verdict.GetProperty(key).GetInt32()));
    }

    [Theory]
    [InlineData($"DELETE FROM {Events} WHERE {North} AND sequence_number = 7", "gap")]
    [InlineData($"DELETE FROM {Events} WHERE {North}", "cut short")]
    [InlineData($"DELETE FROM {Events} WHERE ordering = (SELECT max(ordering) FROM {Events})", "cut short")]
    [InlineData($"DELETE FROM {Events}", "cut short")]
    [InlineData($"DROP TABLE {Events}", "damaged")]
    [InlineData($"UPDATE {Events} SET message = zeroblob(50) WHERE {North} AND sequence_number = 5", "cannot be read")]
    [InlineData($"UPDATE {Events} SET message = 'text' WHERE {North} AND sequence_number = 5", "wrong kind")]
    [InlineData(
        $"UPDATE {Events} SET message = (SELECT message FROM {Events} WHERE {North} AND sequence_number = 3) WHERE {North} AND sequence_number = 8", "checksum")]
    [InlineData(
        $"INSERT INTO {Events} (created, deleted, persistence_id, sequence_number, message) SELECT 0, 0, persistence_id, (SELECT max(sequence_number) + 1 FROM {Events} WHERE {North}), message FROM {Events} WHERE {North} AND sequence_number = 3", "checksum")]
    [InlineData($"UPDATE {Events} SET ordering = 100000 WHERE {North} AND sequence_number = 5", "out of order")]
    public void A_damaged_log_is_named_and_gives_no_table(string damage, string expected)
    {
        var folder = run.CopyLog(scratch["run"]);
        Forgery.Sql(folder, damage);

        Assert.Contains(expected, new Verifier(folder).Run().Problems[^1]);
        Assert.Contains(expected, Assert.Throws<InputException>(() => ReplayTo(folder, scratch["out"])).Message);
        Assert.False(Directory.Exists(scratch["out"]));
    }

    [Fact]
    public void Lost_events_show_even_without_the_seal()
    {
        var folder = run.CopyLog(scratch["run"]);
        File.Delete(Path.Combine(folder, "journal", "seal.json"));
        Assert.Empty(new Verifier(folder).Run().Problems);

        Forgery.Sql(folder, $"DELETE FROM {Events} WHERE ordering > 100");

        Assert.Contains("cut short", Assert.Single(new Verifier(folder).Run().Problems));
    }

    [Fact]
    public async Task The_commands_tell_damage_from_a_newer_format()
    {
        var (cut, newer) = (RecordedRun.Copy(run.Folder, scratch["cut"]), run.CopyLog(scratch["newer"]));
        File.WriteAllBytes(Forgery.Database(cut), File.ReadAllBytes(Forgery.Database(cut))[..20_000]);
        Forgery.Sql(newer, $"UPDATE {Events} SET message = CAST(x'0803' || substr(message, 3) AS BLOB)");

        Assert.Contains("damaged", (await CliProcess.RunAsync("verify", cut)).Expect(1).Errors);
        Assert.Contains("damaged", (await CliProcess.RunAsync("replay", cut)).Expect(2).Errors);
        Assert.Contains("damaged", (await CliProcess.RunAsync("resume", cut)).Expect(2).Errors);
        Assert.Contains("format version 3", (await CliProcess.RunAsync("verify", newer)).Expect(2).Errors);
        Assert.Contains("format version 3", Assert.Throws<InputException>(() => ReplayTo(newer, newer)).Message);
        run.AssertSameTables(cut);
    }

    [Fact]
    public void A_setpoint_outside_its_offer_is_found() =>
        Assert.Equal("Period 1: the setpoint of north lies outside its offer.", Problem(story =>
        story.Select(entry => entry.Fact.Passage?.Message)
            .Where(message => message is { Period: 1, Dso: "north", Setpoint: not null })
            .ToList().ForEach(message => message!.Setpoint.PMw += 10)));

    [Fact]
    public void A_message_changed_on_its_way_is_found() => Assert.Contains("is not the one that the TSO sent", Problem(story =>
        story.First(entry => entry.Fact.Name == "setpoint_received").Fact.Received.Message.Setpoint.PricePerMwh++));

    [Fact]
    public void An_effect_before_its_cause_is_found() =>
        Assert.Contains("is stored before its cause, offer_sent", Problem(story =>
    {
        var sent = story.FindIndex(entry => entry.Fact.Sent?.Message is { Dso: "north", Offer: not null });
        var received = story.FindIndex(entry => entry.Fact.Received?.Message is { Dso: "north", Offer: not null });
        story.Insert(received + 1, story[sent]);
        story.RemoveAt(sent);
    }));

    [Fact]
    public void A_second_setpoint_is_found() => Assert.Contains("setpoint_sent of north is stored twice", Problem(story =>
    {
        var at = story.FindIndex(entry => entry.Fact.Sent?.Message is { Dso: "north", Setpoint: not null });
        story.Insert(at, story[at]);
    }));

    [Fact]
    public void A_missing_setpoint_is_found() =>
        Assert.Contains("Period 3: south has no setpoint and no recorded failure.", Rewritten(story =>
        story.RemoveAll(entry => entry.Fact.Passage?.Message is { Period: 3, Dso: "south", Setpoint: not null })).Run()
            .Problems);

    [Fact]
    public void Only_solving_again_finds_a_plausible_wrong_number()
    {
        var verifier =
            Rewritten(story => story.First(entry => entry.Fact is { Period: 1, Cleared: not null }).Fact.Cleared.PMw[1] += 1e-6);
        Assert.Empty(verifier.Run().Problems);

        var verdict = (verifier with { Recompute = true, Periods = (1, null) }).Run();

        Assert.Equal((1, "tso", "cleared.p_mw[1]"),
            (verdict.FirstDifference!.Period, verdict.FirstDifference.Operator, verdict.FirstDifference.Field));
        Assert.Equal("failed", verdict.Status);
    }

    [Fact]
    public void A_snapshot_that_departs_from_its_stream_is_found()
    {
        var folder = run.CopyLog(scratch["run"]);
        List<LogEntry> entries;
        using (var log = EventLog.Open(folder))
        {
            entries = [.. log.ReadStream(Streams.Dso(log.Run.RunId, "north")).Take(6)];
        }

        var digest = new Digest { Events = { entries.Select(entry => entry.Fact) }, Checksum = entries[^1].Checksum };
        List<string> Problems()
        {
            digest.Seal = Chain.SealOf(digest);
            Forgery.Sql(folder, "INSERT OR REPLACE INTO flexsim_snapshots VALUES (@stream, 6, 0, 'digest', 7101, @bytes)",
                ("stream", entries[0].Stream), ("bytes", Google.Protobuf.MessageExtensions.ToByteArray(digest)));
            return new Verifier(folder).Run().Problems;
        }

        Assert.Empty(Problems());
        digest.Events.First(fact => fact.Dispatched is not null).Dispatched.States.StoredMwh[0]++;
        Assert.Contains("snapshot", Assert.Single(Problems()));
    }

    public void Dispose() => scratch.Dispose();

    private static void ReplayTo(string folder, string output)
    {
        using var log = EventLog.Open(folder);
        RunTables.Write(log, output);
    }

    private string Problem(Action<Story> edit) => Assert.Single(Rewritten(edit).Run().Problems);

    private Verifier Rewritten(Action<Story> edit)
    {
        Forgery.Rewrite(run.CopyLog(scratch["run"]), edit);
        return new Verifier(scratch["run"]);
    }
}
