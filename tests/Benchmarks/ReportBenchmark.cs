using System.Diagnostics;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Reports;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;
using EventLog = FlexSim.Simulation.Journal.EventLog;

namespace FlexSim.Benchmarks;

/// <summary>
/// The report of 100 generated DSOs. Two real periods take turns, so that every offer differs from the one before it.
/// </summary>
internal sealed class ReportBenchmark : IBenchmark
{
    public string Name => "report";

    public async Task<bool> RunAsync()
    {
        using var folder = new TempFolder();
        StarterScenario.Write(folder["scenario"], dsos: 100, periods: 2, planning: false);
        var run = await Simulator.RunAsync(
            Scenario.Load(Path.Combine(folder["scenario"], StarterScenario.EntryFile)), folder["run"]);
        using var log = EventLog.Open(run.Folder);
        var rounds = Rounds.Read(log).ToList();

        var met = true;
        Console.WriteLine(
            "| Periods | Size (aim: under 25 MB) | Periods with regions | Writing, as a share of the run's time per period |\n|---|---|---|---|");
        foreach (var periods in new[] { 96, 480 })
        {
            var (path, clock) = (folder[Page.FileName], Stopwatch.StartNew());
            using (var report = new RunReport(log, path, periods))
            {
                for (var period = 0; period < periods; period++)
                {
                    report.Add(rounds[period % rounds.Count]);
                }

                report.Commit(run.Summary);
            }

            var share = clock.Elapsed.TotalSeconds / periods / (run.Summary.Seconds / rounds.Count);
            var (megabytes, regions) = (new FileInfo(path).Length / 1e6, File.ReadAllText(path).AsSpan().Count("\"offers\":["));
            met &= megabytes < 25 && regions >= 96;
            Console.WriteLine($"| {periods} | {megabytes:F1} MB | {regions} | {100 * share:F3} % |");
        }

        return met;
    }
}
