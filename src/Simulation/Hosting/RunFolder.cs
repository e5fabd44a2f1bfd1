using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Tables;

namespace FlexSim.Simulation.Hosting;

/// <summary>Makes a run's folder, and fills it at the end.</summary>
internal static class RunFolder
{
    private const string Journal = "journal", Summary = "summary.json", Report = "report.html";

    private static readonly string[] Outputs =
    [
        Journal, Summary, Report, "periods.csv", "setpoints.csv", "dispatch.csv", "offers.csv", "payments.csv", "prices.csv",
        "voltages.csv", "loadings.csv", "violations.csv", "communication.csv", "rounds.csv", "taps.csv",
    ];

    /// <summary>A new folder under <c>runs/</c>. Only harmless letters of the scenario's name reach it.</summary>
    public static string Name(RunInfo run)
    {
        var name = string.Concat(run.Scenario.Take(40).Select(letter => char.IsLetterOrDigit(letter) ? letter : '-')).Trim('-');
        return Path.Combine("runs", $"{(name.Length == 0 ? "run" : name)}-{run.RunId}");
    }

    public static void RefuseUsed(string folder)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new InputException("--out", 0, $"'{folder}' is not a folder.", "Name a new or empty folder.");
        }

        if (JournalLocation.Exists(folder))
        {
            const string Remedy = "Name another folder with --out, or go on with that run by 'flexsim resume'.";
            throw new InputException(folder, 0, "This folder already holds a run, and a run is never overwritten.", Remedy);
        }

        if (Outputs.FirstOrDefault(name => Path.Exists(Path.Combine(folder, name))) is { } taken)
        {
            throw new InputException(
                folder, 0, $"This folder already holds {taken}, which a run would overwrite.", "Name another folder with --out.");
        }
    }

    /// <summary>
    /// Stores every stream's first event. <c>journal/</c> is built aside and appears by one rename, so whenever a process is
    /// killed, there is either no run or one that can be resumed.
    /// </summary>
    public static void Create(
        string folder, string runId, RunOptions options, IEnumerable<(string Stream, Event Fact)> firstEvents)
    {
        var aside = Path.Combine(folder, $".starting-{runId}");
        try
        {
            using (var journal = RunJournal.Create(aside, runId, options.Journal, options.JournalWait))
            {
                journal.Store.Guard(() => Insert(journal.Store, firstEvents));
            }

            RefuseUsed(folder);
            Directory.Move(Path.Combine(aside, Journal), Path.Combine(folder, Journal));
            Disk.SyncNameOf(Path.Combine(folder, Journal));
            Disk.SyncNameOf(folder);
        }
        catch (IOException) when (JournalLocation.Exists(folder))
        {
            RefuseUsed(folder);
        }
        finally
        {
            if (Directory.Exists(aside))
            {
                Directory.Delete(aside, recursive: true);
            }
        }
    }

    /// <summary>Whether the tables and the report are there, and were written after the run's end.</summary>
    public static bool HasFinalResults(string folder) =>
        Outputs.All(name => Path.Exists(Path.Combine(folder, name))) && !File.Exists(Unwritten(folder));

    /// <summary>
    /// From now until <see cref="WriteResults"/> has ended, what results the folder holds are not the final ones.
    /// </summary>
    public static void ExpectResults(string folder)
    {
        File.WriteAllBytes(Unwritten(folder), []);
        Disk.SyncNameOf(Unwritten(folder));
    }

    /// <summary>The events reach the disk, then the tables, and only then does the mark go.</summary>
    public static RunSummary WriteResults(RunJournal journal, CancellationToken cancellation)
    {
        // The log is opened first, so that a claim which still holds vouches for this connection too.
        using var log = EventLog.Open(journal.Location);
        journal.Claim?.Sync();
        var summary = RunTables.Write(log, journal.Location.Folder, cancellation: cancellation);
        File.Delete(Unwritten(journal.Location.Folder));
        return summary;
    }

    private static string Unwritten(string folder) => JournalLocation.PathOf(folder, "results-pending");

    private static int Insert(JournalStore store, IEnumerable<(string Stream, Event Fact)> firstEvents)
    {
        using var connection = store.OpenForWriting();
        connection.Execute("BEGIN");
        var count = 0;
        foreach (var (stream, fact) in firstEvents)
        {
            JournalStore.Append(connection, stream, 1, Chain.Seal(Chain.Origin(stream), fact));
            count++;
        }

        connection.Execute("COMMIT");
        return count;
    }
}
