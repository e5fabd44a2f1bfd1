using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Tables;
using FlexSim.Simulation.Verification;
using static FlexSim.Cli.Tests.Log.RecordedRun;

namespace FlexSim.Cli.Tests.Log;

/// <summary>
/// <c>FormatVersion1</c> is a run of <c>Inputs/scenario.yaml</c> as the first release stored it, and <c>FormatVersion2</c> holds
/// its first three periods by each scheme over lossy links. Users have archived logs like them, so never make them again: when
/// these tests fail, mend the reader.
/// </summary>
public sealed class FormatTests : IDisposable
{
    private static readonly string Archived = Repository.File("tests/Cli.Tests/Log/FormatVersion1");

    private readonly TempFolder scratch = new();

    [Theory]
    [InlineData("FormatVersion1", 10)]
    [InlineData("FormatVersion2/single-round", 11)]
    [InlineData("FormatVersion2/admm", 11)]
    public void A_stored_log_gives_the_tables_that_it_gave_then(string name, int tableCount)
    {
        var archived = Repository.File($"tests/Cli.Tests/Log/{name}");
        var before = Fingerprint(Path.Combine(archived, "journal"));

        ReplayTo(archived, scratch.Path);

        // Later versions may add columns and keys.
        var tables = Directory.GetFiles(archived, "*.csv").Select(table => Path.GetFileName(table)).ToList();
        Assert.Equal(tableCount, tables.Count);
        Assert.All(tables, table =>
        {
            var (then, now) = (Table(archived, table), Table(scratch.Path, table));
            Assert.Equal(
                then.Select(row => row.Cells.Values), now.Select(row => then[0].Cells.Keys.Select(column => row[column])));
        });
        Assert.Subset(Lines(scratch["summary.json"]), Lines(Path.Combine(archived, "summary.json")));
        Assert.Empty(new Verifier(archived).Run().Problems);
        Assert.Equal(before, Fingerprint(Path.Combine(archived, "journal")));

        static HashSet<string> Lines(string path) => [.. File.ReadLines(path).Select(line => line.TrimEnd(','))];
    }

    /// <summary>
    /// <c>FormatVersion1Killed</c> is a run of the same scenario, killed in period 3 after the TSO had stored its setpoints
    /// and before a DSO had them. The snapshots are what the first release would have taken at that moment.
    /// </summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_log_of_format_version_1_is_resumed_in_the_middle_of_a_period(bool fromSnapshots)
    {
        var folder = Copy($"{Archived}Killed", scratch["run"]);
        List<LogEntry> stored;
        using (var log = EventLog.Open(folder))
        {
            stored = [.. log.ReadAll()];
        }

        foreach (var stream in stored.GroupBy(entry => entry.Stream).Where(_ => fromSnapshots))
        {
            var facts = stream.Select(entry => Event.Parser.ParseFrom(entry.Envelope.Body));
            var digest = new Digest { Events = { facts }, Checksum = stream.Last().Checksum };
            digest.Seal = Chain.SealOf(digest);
            Forgery.Sql(folder, "INSERT INTO flexsim_snapshots VALUES (@stream, @at, 0, 'digest', 7101, @bytes)",
                ("stream", stream.Key), ("at", stream.Count()), ("bytes", Google.Protobuf.MessageExtensions.ToByteArray(digest)));
        }

        Assert.Empty(new Verifier(folder).Run().Problems);
        await Simulator.ResumeAsync(folder);

        Assert.Empty(new Verifier(folder).Run().Problems);
        Assert.Equal(Statuses(Archived), Statuses(folder));

        // Worked out by the release that wrote the log.
        Assert.Equal([4404, 4736, 2417, 4816], Table(folder, "periods.csv").Take(4).Select(row => row.Number("exchange_bytes")));
        Assert.Equal(
            stored.Where(entry => entry.Fact is { Period: 3, Name: "setpoint_sent" })
                .Select(entry => Event.Parser.ParseFrom(entry.Envelope.Body).SetpointSent.Point.PMw),
            Table(folder, "setpoints.csv").Where(row => row.Period == 3).Select(row => row.Number("delivered_p_mw")),
            (sent, delivered) => Math.Abs(sent - delivered) < 1e-4);
        using var resumed = EventLog.Open(folder);
        Assert.Equal(
            stored.Select(entry => entry.Envelope), resumed.ReadAll().Take(stored.Count).Select(entry => entry.Envelope));

        static IEnumerable<string> Statuses(string run) => Table(run, "periods.csv").Select(row => row["status"]);
    }

    [Fact]
    public void Its_inputs_and_states_still_mean_what_the_scenario_says()
    {
        using var log = EventLog.Open(Archived);
        var north = Actors.Dso.DsoRules.Start(new() { DsoStarted = log.Dso("north") });

        var battery = north.Plan.Units[0];
        Assert.Equal(("marker-battery", 70913, 1.5), (battery.Unit.Name, battery.Unit.Bus, battery.Unit.Capability.MaxPMw));
        Assert.Equal(new(1.73205081, 0.9, 0.93), battery.Storage);
        Assert.Equal(1.23456789 * 1.1, north.Plan.FeederAt(3, north.Plan.InitialStates, 0.5).Grid.Buses[1].LoadMw, 1e-12);
        Assert.Equal(
            Table(Archived, "dispatch.csv").Single(row => row.Period == 3 && row["unit"] == "marker-battery")
                .Number("stored_mwh"),
            RecordedState.At(log, 4)["north"].States.StoredMwh[0]);
    }

    [Fact]
    public void Whatever_bytes_are_cut_or_changed_no_table_is_wrong()
    {
        const int Trials = 200, PageBytes = 4096;
        var (random, sound) = (new Random(5), File.ReadAllBytes(Forgery.Database(Archived)));
        var folder = Copy(Archived, scratch["run"]);
        ReplayTo(folder, scratch["sound"]);
        var refused = 0;
        for (var trial = 0; trial < Trials; trial++)
        {
            var bytes = trial % 10 == 0 ? sound[..(trial * random.Next(sound.Length / Trials))] : [.. sound];
            if (trial % 10 != 0)
            {
                // Half of the changes hit the start of a page, where its structure is.
                var at = trial % 2 == 0
                    ? random.Next(bytes.Length)
                    : random.Next(bytes.Length / PageBytes) * PageBytes + random.Next(24);
                bytes[at] ^= (byte)random.Next(1, 256);
            }

            File.WriteAllBytes(Forgery.Database(folder), bytes);
            if (Record.Exception(() => ReplayTo(folder, scratch["out"])) is { } fault)
            {
                Assert.True(fault is InputException, fault.ToString());
                Assert.False(Directory.Exists(scratch["out"]));
                Assert.True(fault.Message.Contains("newer") || new Verifier(folder).Run().Problems.Count > 0);
                refused++;
            }
            else
            {
                Assert.Equal(Fingerprint(scratch["sound"], "*.csv"), Fingerprint(scratch["out"], "*.csv"));
                Directory.Delete(scratch["out"], recursive: true);
            }
        }

        Assert.InRange(refused, Trials / 3, Trials);
    }

    public void Dispose() => scratch.Dispose();

    private static void ReplayTo(string folder, string output)
    {
        using var log = EventLog.Open(folder);
        RunTables.Write(log, output);
    }
}
