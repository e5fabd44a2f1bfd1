using System.Globalization;
using System.Text;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Inspection;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Sharing;
using FlexSim.Simulation.Verification;
using static FlexSim.Cli.Tests.Log.RecordedRun;

namespace FlexSim.Cli.Tests.Log;

/// <summary>Exports, what-if and branches.</summary>
[Collection(nameof(RecordedRun))]
public sealed class SharingTests(RecordedRun run) : IDisposable
{
    internal static readonly Dictionary<string, object[]> Markers = new()
    {
        ["north"] = ["marker-battery", "marker-engine", 2.82842713, 41.4213562, 1.73205081, 1.23456789, 0.0198765432],
        ["south"] = ["=private", "private-turbine", 3.31662479, 39.6180339, 0.0244948974],
        ["tso"] = [0.0223606797, 26.4575131],
    };

    private readonly TempFolder scratch = new();

    [Theory]
    [InlineData("tso")]
    [InlineData("north")]
    [InlineData("south")]
    public void An_export_holds_its_own_markers_and_no_others(string owner)
    {
        var folder = Export(owner);
        using var log = EventLog.Open(folder);
        var printed = string.Concat(ReplayTests.Lines(new LogLines(log) { Private = true }));
        byte[] bytes = [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories).SelectMany(File.ReadAllBytes),
            .. Encoding.UTF8.GetBytes(printed)];

        Assert.Equal(Markers[owner], Found(bytes));
        Assert.Equal(owner == "north", printed.Contains("bus\": 70913") || printed.Contains("bus 70913"));
        Assert.Empty(new Verifier(folder) { Recompute = true, Periods = (5, 6) }.Run().Problems);
        using var journal = new RunJournal(JournalLocation.Find(folder));
        Assert.Contains("export", Assert.Throws<InputException>(() => journal.Open()).Message);
    }

    [Fact]
    public void The_exchange_log_holds_no_marker()
    {
        using var log = EventLog.Open(run.Folder);
        var tagged = log.Rows.All($"tags LIKE '%{Streams.ExchangeTag}%'").ToList();

        Assert.Equal(26, tagged.Count);
        Assert.Empty(Found([.. tagged.SelectMany(entry => entry.Envelope.Body)]));
        Assert.Empty(Found(Encoding.UTF8.GetBytes(string.Concat(ReplayTests.Lines(new LogLines(log))))));
        Assert.Equal(
            Markers.Values.SelectMany(markers => markers), Found([.. log.ReadAll().SelectMany(entry => entry.Envelope.Body)]));
    }

    [Fact]
    public async Task The_TSOs_export_replays_the_setpoints_and_claims_no_more()
    {
        (await CliProcess.RunAsync("export", run.Folder, "--as", "tso", "--out", scratch["tso"])).Expect(0);
        var summary = (await CliProcess.RunAsync("replay", scratch["tso"], "--out", scratch["out"], "--json")).Expect(1).Json;

        Assert.Equal(Setpoints(run.Folder), Setpoints(scratch["out"]));
        Assert.All(
            Table(scratch["out"], "setpoints.csv"), row => Assert.True(row["status"] != "ok" && row["delivered_p_mw"] == ""));
        Assert.Null(summary.GetProperty("coordinated_cost").GetString());
        using var log = EventLog.Open(scratch["tso"]);
        Assert.Equal(26, ReplayTests.Lines(new LogLines(log)).Count);
        Assert.Throws<InputException>(() => OperatorLog.Export(log, "north", scratch["north"], default));
        Assert.Throws<InputException>(() => OperatorLog.Export(log, "tso", scratch["out"], default));
    }

    [Fact]
    public void A_DSOs_export_replays_its_own_dispatch() => Assert.Equal(
        File.ReadLines(Path.Combine(run.Folder, "dispatch.csv")).Where(line => line.Contains(",north,")),
        File.ReadLines(Path.Combine(Export("north"), "dispatch.csv")).Skip(1));

    [Fact]
    public void What_if_nothing_changes_gives_the_recorded_setpoints()
    {
        using var log = EventLog.Open(run.Folder);

        new WhatIf(log, Scenario, []).Write(scratch["same"], null, default);

        Assert.Equal(Setpoints(run.Folder), Setpoints(scratch["same"]));
        Assert.Empty(new Verifier(scratch["same"]).Run().Problems);
    }

    [Fact]
    public async Task What_if_generators_cost_more_draws_more_from_the_DSOs_without_their_files()
    {
        var scenario = Inputs(scratch["inputs"], "transmission.m", "26.4575131", "60");
        File.Delete(scratch["inputs/north.m"]);
        File.Delete(scratch["inputs/south.m"]);

        var result = await CliProcess.RunAsync(
            "replay", Export("tso"), "--tso", scenario, "--from", "1", "--to", "1", "--out", scratch["dear"], "--json");

        Assert.Contains("storage", result.Expect(0).Json.GetProperty("note").GetString());
        Assert.True(
            Table(scratch["dear"], "setpoints.csv").Sum(row => row.Number("p_mw"))
            > Table(run.Folder, "setpoints.csv").Where(row => row.Period == 1).Sum(row => row.Number("p_mw")) + 1);
        using var log = EventLog.Open(Export("north"));
        Assert.Throws<InputException>(() => new WhatIf(log, scenario, []).Write(scratch["none"], new PeriodRange(1, 1), default));
    }

    [Fact]
    public async Task A_branch_with_the_same_inputs_goes_on_as_its_parent_did()
    {
        var result =
            await CliProcess.RunAsync("run", Scenario, "--from", run.Folder, "--at", "3", "--out", scratch["branch"], "--json");

        Assert.Contains("storage", result.Expect(1).Json.GetProperty("note").GetString());
        Assert.All((string[])["setpoints.csv", "dispatch.csv"], table => Assert.Equal(
            File.ReadLines(Path.Combine(run.Folder, table)).Where(line => line[0] is not ('0' or '1' or '2')),
            File.ReadLines(scratch[$"branch/{table}"])));
        Assert.Empty(new Verifier(scratch["branch"]) { Recompute = true, Periods = (3, 3) }.Run().Problems);
        using var log = EventLog.Open(scratch["branch"]);
        Assert.Contains("from 3 to 8", Assert.Throws<InputException>(() => RecordedState.At(log, 2)).Message);
    }

    public void Dispose() => scratch.Dispose();

    private static IEnumerable<string> Setpoints(string folder) =>
        Table(folder, "setpoints.csv")
            .Select(row => $"{row["time"]} {row["dso"]} {row["p_mw"]} {row["q_mvar"]} {row["v_pu"]} {row["price_per_mwh"]}");

    /// <summary>The markers that occur in some bytes: a name as text, a number as text or in binary.</summary>
    internal static object[] Found(byte[] bytes) =>
    [
        .. Markers.Values.SelectMany(markers => markers).Where(marker =>
            bytes.AsSpan().IndexOf(Encoding.UTF8.GetBytes(Convert.ToString(marker, CultureInfo.InvariantCulture)!)) >= 0
            || (marker is double number && bytes.AsSpan().IndexOf(BitConverter.GetBytes(number)) >= 0)),
    ];

    private string Export(string owner)
    {
        using var log = EventLog.Open(run.Folder);
        OperatorLog.Export(log, owner, scratch[owner], default);
        return scratch[owner];
    }
}
