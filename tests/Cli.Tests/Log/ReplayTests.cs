using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Inspection;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Tables;
using static FlexSim.Cli.Tests.Log.RecordedRun;

namespace FlexSim.Cli.Tests.Log;

[Collection(nameof(RecordedRun))]
public sealed class ReplayTests(RecordedRun run) : IDisposable
{
    private readonly TempFolder scratch = new();

    [Fact]
    public async Task Replay_needs_no_IPOPT_gives_the_same_bytes_and_leaves_the_log_alone()
    {
        var folder = run.CopyLog(scratch["run"]);
        using var replay = new CliProcess(
            ["replay", folder, "--json"], new Dictionary<string, string> { ["FLEXSIM_IPOPT"] = scratch["none.so"] });

        Assert.Equal(run.Printed, (await replay.FinishAsync()).Expect(1).Output);
        run.AssertSameTables(folder);
        Assert.Equal(Fingerprint(run.Folder, "summary.json"), Fingerprint(folder, "summary.json"));
        Assert.Equal(Fingerprint(Path.Combine(run.Folder, "journal")), Fingerprint(Path.Combine(folder, "journal")));
    }

    [Fact]
    public async Task A_range_gives_those_rows_and_keeps_the_whole_tables()
    {
        var folder = Copy(run.Folder, scratch["run"]);

        var summary = (await CliProcess.RunAsync("replay", folder, "--from", "0", "--to", "1", "--json")).Expect(0).Json;

        Assert.Equal(2, summary.GetProperty("periods").GetInt32());
        run.AssertSameTables(folder);
        Assert.All(Directory.GetFiles(folder, "*.csv"), table => Assert.Equal(
            File.ReadLines(table).Where(line => line.Split(',')[0] is "period" or "0" or "1"),
            File.ReadLines(Path.Combine(folder, "periods-0-1", Path.GetFileName(table)))));
    }

    [Fact]
    public void Replay_refuses_missing_periods_and_the_tables_of_a_run()
    {
        using var log = EventLog.Open(run.CopyLog(scratch["run"]));

        Assert.Contains("from 0 to 7", Assert.Throws<InputException>(() => PeriodSelection.Of(log, 3, 8)).Message);
        Assert.Contains("is empty", Assert.Throws<InputException>(() => PeriodSelection.Of(log, 3, 2)).Message);
        Assert.Throws<InputException>(() => Replay.Write(log, scratch["run"], new PeriodRange(1, 2), default));
        Assert.Throws<InputException>(() => Replay.Write(log, run.CopyLog(scratch["other"]), null, default));
        Assert.Contains("holds no run", Assert.Throws<InputException>(() => EventLog.Open(scratch.Path)).Message);
    }

    [Fact]
    public void A_late_measurement_lands_beside_its_setpoint_and_does_not_mislead_a_seek()
    {
        var folder = run.CopyLog(scratch["run"]);
        Forgery.Rewrite(folder, story =>
        {
            var north = story.Find(entry => entry.Fact.DsoStarted?.Name == "north").Stream;
            foreach (var (closed, period, pMw) in ((int, int, double)[])[(3, 0, 0.25), (3, 1, -1.5), (5, 1, 9), (5, 3, 2)])
            {
                story.Insert(story.FindIndex(entry => entry.Fact.PeriodClosed is not null && entry.Fact.Period == closed) + 1,
                    (north, new Event
                    {
                        Period = period,
                        UnixMs = 1_900_000_000_000,
                        Measured = new PointData { PMw = pMw, QMvar = 0.5, VPu = 1.01 },
                    }));
            }
        });
        using var log = EventLog.Open(folder);

        RunTables.Write(log, folder);

        var rows = Table(folder, "setpoints.csv").Where(row => row["dso"] == "north").ToList();
        Assert.Equal(["0.25", "-1.5", "", "2", "", "", "", ""], rows.Select(row => row["measured_p_mw"]));
        var (follower, whole) = (new RoundFollower(log), Rounds.Read(log).ToList());
        Assert.All((int[])[5, 6, 7, 0, 4, 3, 3, 1, 2], period => Assert.Equal(
            whole[period].Dsos.Select(dso => (dso.Offer, dso.Setpoint, dso.Dispatched)),
            follower.Read(period)!.Dsos.Select(dso => (dso.Offer, dso.Setpoint, dso.Dispatched))));
        Assert.Null(follower.Read(8));
    }

    [Fact]
    public async Task Log_prints_the_exchange_and_filters_it()
    {
        var lines = Parse((await CliProcess.RunAsync("log", run.Folder)).Expect(0).Output);

        Assert.Equal(
            Table(run.Folder, "communication.csv").Where(row => row["scheme"] == "coordinated")
                .Select(row => $"{row.Period} {row["type"]} {row["from"]} {row["to"]} {row["bytes"]}").Order(),
            lines.Select(line => string.Join(
                ' ', ((string[])["period", "type", "from", "to", "bytes"]).Select(key => line.GetProperty(key)))).Order());
        var box = lines.First(line => line.GetProperty("from").GetString() == "north").GetProperty("offer").GetProperty("box");
        Assert.Equal(Table(run.Folder, "offers.csv")[0].Number("max_q_mvar"), box.GetProperty("max")[1].GetDouble());

        var one =
            await CliProcess.RunAsync("log", run.Folder, "--period", "3", "--operator", "south", "--type", "setpoint", "--json");
        Assert.Equal(
            Table(run.Folder, "setpoints.csv").Single(row => row.Period == 3 && row["dso"] == "south").Number("p_mw"),
            Assert.Single(one.Expect(0).Json.EnumerateArray()).GetProperty("p_mw").GetDouble());
    }

    [Fact]
    public void Log_shows_private_events_only_when_asked()
    {
        using var log = EventLog.Open(run.Folder);

        Assert.Equal(log.ReadAll().Count(), Lines(new LogLines(log) { Private = true }).Count);
        Assert.Equal(16, Lines(new LogLines(log) { Types = ["dispatched"] }).Count);
        Assert.Contains(
            "setpoint", Assert.Throws<InputException>(() => Lines(new LogLines(log) { Types = ["setpoints"] })).Message);
        Assert.Contains("north", Assert.Throws<InputException>(() => Lines(new LogLines(log) { Operators = ["nort"] })).Message);
    }

    public void Dispose() => scratch.Dispose();

    internal static List<JsonElement> Lines(LogLines lines)
    {
        using var output = new MemoryStream();
        lines.Write(output, asArray: false, default);
        return Parse(System.Text.Encoding.UTF8.GetString(output.ToArray()));
    }

    private static List<JsonElement> Parse(string lines) =>
        [.. lines.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];
}
