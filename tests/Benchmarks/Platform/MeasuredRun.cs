using System.Diagnostics;
using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Platform;

/// <summary>
/// One <c>flexsim run</c> as a user starts it: from the start of the process to its end, tables and report included.
/// </summary>
internal sealed record MeasuredRun(double Seconds, double PeakMb, JsonElement Summary)
{
    public const string Header =
        "| Run | Seconds | Peak MB | Feasible periods | Gap | Value captured |\n|---|---|---|---|---|---|";

    public bool Feasible => Summary.GetProperty("feasible_periods").GetInt32() == Summary.GetProperty("periods").GetInt32();

    /// <summary>The mean time of its clearings.</summary>
    public double ClearingSeconds { get; init; }

    public double Count(string key) => Summary.GetProperty(key).GetDouble();

    public double GapPercent =>
        Summary.GetProperty("gap_percent") is { ValueKind: JsonValueKind.Number } gap ? gap.GetDouble() : double.NaN;

    /// <summary>Runs a scenario and prints its row.</summary>
    public static async Task<MeasuredRun> OfAsync(string label, string scenario, int threads = 2)
    {
        using var temp = new TempFolder();
        var clock = Stopwatch.StartNew();
        using var run = new CliProcess(["run", scenario, "--out", temp["run"], "--threads", $"{threads}", "--json"]);
        var (ending, peakBytes) = (run.FinishAsync(TimeSpan.FromHours(2)), 0L);
        while (await Task.WhenAny(ending, Task.Delay(100)) != ending)
        {
            peakBytes = Math.Max(peakBytes, PeakBytes(run.Process));
        }

        var result = await ending;
        var (seconds, summary) = (clock.Elapsed.TotalSeconds, (result.ExitCode == 1 ? result : result.Expect(0)).Json);
        using var log = Simulation.Journal.EventLog.Open(temp["run"]);
        var measured = new MeasuredRun(seconds, peakBytes / 1e6, summary)
        {
            ClearingSeconds =
                log.ReadStream(Streams.Tso(log.Run.RunId)).Select(entry => entry.Fact.Cleared?.Seconds).Average() ?? 0,
        };
        var periods = $"{measured.Summary.GetProperty("feasible_periods")} of {measured.Summary.GetProperty("periods")}";
        var captured = summary.GetProperty("value_captured_percent") is { ValueKind: JsonValueKind.Number } share
            ? $"{share.GetDouble():F2} %"
            : "";
        Console.WriteLine(
            $"| {label} | {seconds:F1} | {measured.PeakMb:F0} | {periods} | {measured.GapPercent:F4} % | {captured} |");
        return measured;
    }

    /// <summary>Runs what <c>flexsim new</c> wrote in release 0.1.0, so that figures stay comparable.</summary>
    public static async Task<MeasuredRun> OfNewAsync(int dsos, int periods, int threads = 2)
    {
        using var temp = new TempFolder();
        StarterScenario.Write(temp.Path, dsos, periods, planning: false);
        return await OfAsync($"DSOs {dsos}, periods {periods}, threads {threads}", temp[StarterScenario.EntryFile], threads);
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
