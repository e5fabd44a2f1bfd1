using System.Diagnostics;
using FlexSim.Simulation.Journal;
using EventLog = FlexSim.Simulation.Journal.EventLog;

namespace FlexSim.Cli.Tests.Log;

/// <summary>Watches and disturbs a run in another process.</summary>
internal static class LiveRun
{
    /// <summary>Waits until the log holds a number of events, or the process has ended.</summary>
    public static async Task ReachAsync(this CliProcess process, string folder, long events, string? url = null)
    {
        for (var clock = Stopwatch.StartNew(); !process.Process.HasExited && Events(folder, url) < events; await Task.Delay(15))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(5), "The run makes no progress.");
        }
    }

    public static long Events(string folder, string? url = null)
    {
        if (!JournalLocation.Exists(folder))
        {
            return 0;
        }

        var location = JournalLocation.Find(folder, url);
        using var rows = new JournalRows(location);
        return (long)rows.Scalar($"SELECT count(*) FROM {JournalStore.EventTable} WHERE {location.Store.RunCondition}")!;
    }

    public static bool Finished(string folder, string? url = null)
    {
        using var log = EventLog.Open(folder, url);
        return log.Finished;
    }

    public static void Signal(this CliProcess process, string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {process.Process.Id}"]);
        kill.WaitForExit();
        Assert.True(kill.ExitCode == 0, "The run had ended already.");
    }
}
