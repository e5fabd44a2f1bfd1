using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Inspection;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Sharing;
using FlexSim.Simulation.Verification;
using static FlexSim.Cli.Tests.Log.RecordedRun;

using Story = System.Collections.Generic.List<(string Stream, FlexSim.Actors.Protocol.Event Fact)>;

namespace FlexSim.Cli.Tests.Log;

/// <summary>What holds for the log of one round holds for that of many.</summary>
public sealed class AdmmLogTests(AdmmRun run) : IClassFixture<AdmmRun>, IDisposable
{
    private readonly TempFolder scratch = new();

    [Fact]
    public async Task A_run_killed_within_its_rounds_resumes_to_identical_tables()
    {
        const int Kills = 4;
        var (random, total, folder, midway) = (new Random(7), (int)LiveRun.Events(run.Folder), scratch["run"], 0);
        for (var kill = 0; kill < Kills; kill++)
        {
            using (var process = new CliProcess(kill == 0 ? ["run", run.Scenario, "--out", folder] : ["resume", folder]))
            {
                await process.ReachAsync(folder, (kill * total + random.Next(total / 2)) / Kills + 20);
            }

            var copy = Copy(folder, scratch[$"kill{kill}"]);
            Assert.Empty(new Verifier(copy).Run().Problems);
            using var log = EventLog.Open(copy);
            midway += log.Last(Streams.Tso(log.Run.RunId))!.Fact.Name == "signal_sent" ? 1 : 0;
        }

        await Simulator.ResumeAsync(folder);

        Assert.InRange(midway, 1, Kills);
        Assert.Equal(Fingerprint(run.Folder, "*.csv"), Fingerprint(folder, "*.csv"));
        var verdict = new Verifier(folder) { Recompute = true }.Run();
        Assert.Equal((8, 0), (verdict.RecomputedPeriods, verdict.Problems.Count));
    }

    [Fact]
    public void The_tables_add_up_what_the_log_prints()
    {
        using var log = EventLog.Open(run.Folder);
        var lines = ReplayTests.Lines(new LogLines(log));
        var periods = Table(run.Folder, "periods.csv");

        Assert.Equal(
            ["ok", "ok", "silent", "ok", "no_region", "ok", "clearing_failed", "ok"], periods.Select(row => row["status"]));
        Assert.Contains(lines, line => Number(line, "lost_tries") > 0);
        foreach (var row in periods)
        {
            var own = lines.Where(line => Number(line, "period") == row.Period).ToList();
            var ways = own.GroupBy(line => (Number(line, "round"), line.GetProperty("to").ValueEquals("tso")));
            Assert.Equal(own.Max(line => Number(line, "round")) + 1, row.Number("rounds"));
            Assert.Equal(own.Sum(line => Number(line, "bytes") * (1 + Number(line, "lost_tries"))), row.Number("exchange_bytes"));
            Assert.Equal(ways.Sum(way => 0.1 + way.Max(line => Number(line, "lost_tries"))), row.Number("link_seconds"), 1e-9);
        }

        Assert.Equal(
            periods.Sum(row => row.Number("exchange_messages")),
            Table(run.Folder, "communication.csv").Where(row => row["scheme"] == "coordinated")
                .Sum(row => row.Number("messages")));

        static double Number(JsonElement line, string key) => line.GetProperty(key).GetDouble();
    }

    [Theory]
    [InlineData("tso")]
    [InlineData("north")]
    public void An_export_holds_its_own_rounds_and_no_other_operators_data(string owner)
    {
        using var log = EventLog.Open(run.Folder);
        OperatorLog.Export(log, owner, scratch["export"], default);
        byte[] bytes = [.. Directory.GetFiles(scratch["export"], "*", SearchOption.AllDirectories).SelectMany(File.ReadAllBytes)];

        Assert.Equal(SharingTests.Markers[owner], SharingTests.Found(bytes));
        Assert.Equal(Table(run.Folder, "periods.csv")[1]["rounds"], Table(scratch["export"], "periods.csv")[1]["rounds"]);
        Assert.Empty(new Verifier(scratch["export"]) { Recompute = true, Periods = (1, 3) }.Run().Problems);
    }

    [Fact]
    public void Its_rounds_cannot_be_cleared_against_another_TSO()
    {
        using var log = EventLog.Open(run.Folder);

        Assert.Contains("--from", Assert.Throws<InputException>(() => new WhatIf(log, run.Scenario, [])).Message);
    }

    [Fact]
    public void A_forged_round_is_found()
    {
        Assert.Contains(
            "Period 0: signal_received of north in round 2 is stored before its cause, signal_sent of north in round 2.",
            Forged("lost", story => story.RemoveAt(story.FindIndex(entry => IsNorths(entry.Fact.Sent, round: 2))))
                .Run().Problems);
        Assert.Equal(
            ["Period 0: the setpoint of north is not the point that it sent last."],
            Forged("moved", story => story.Select(entry => entry.Fact.Passage?.Message)
                .Where(message => message is { Period: 0, Dso: "north", Setpoint: not null })
                .ToList().ForEach(message => message!.Setpoint.PMw += 1e-3)).Run().Problems);

        var plausible = Forged("memory", story => story.First(entry => entry.Fact.Stepped?.Round == 3).Fact.Stepped.Memory[0]++);
        Assert.Empty(plausible.Run().Problems);
        Assert.Equal("stepped.memory[0]", (plausible with { Recompute = true }).Run().FirstDifference!.Field);

        static bool IsNorths(Passage? passage, int round) => passage?.Message is { Dso: "north" } sent && sent.Round == round;
    }

    public void Dispose() => scratch.Dispose();

    private Verifier Forged(string name, Action<Story> edit)
    {
        Copy(Path.Combine(run.Folder, "journal"), scratch[$"{name}/journal"]);
        Forgery.Rewrite(scratch[name], edit);
        return new Verifier(scratch[name]);
    }
}
