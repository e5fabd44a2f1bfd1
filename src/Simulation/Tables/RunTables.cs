using System.Text;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Reports;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Tables;

/// <summary>
/// Projects a log into <c>summary.json</c>, the CSV tables and the report. <c>run</c>, <c>resume</c> and <c>replay</c> all end
/// here.
/// </summary>
internal static class RunTables
{
    /// <summary>Writes nothing unless the whole log is sound, even for a range of its periods.</summary>
    public static RunSummary Write(
        EventLog log, string folder, PeriodRange? range = null, CancellationToken cancellation = default)
    {
        OwnFiles.CheckSummary(Path.Combine(folder, "summary.json"));
        var made = !Directory.Exists(folder);
        Directory.CreateDirectory(folder);
        List<Table> tables = [];
        try
        {
            tables.AddRange(Open(log, folder));
            using var report = new RunReport(log, Path.Combine(folder, Page.FileName), range?.Last + 1 - range?.First);
            var tally = new Tally(log);
            foreach (var round in Rounds.Read(log))
            {
                cancellation.ThrowIfCancellationRequested();
                if (range?.Contains(round.Period) != false)
                {
                    var periodAndTime = CsvTable.Encode(round.Period, round.Time.ToIso());
                    tables.ForEach(table => table.Add(round, periodAndTime));
                    report.Add(round);
                    tally.Add(round);
                }
            }

            var summary = tally.Summary();
            if (range is { } asked && summary.Periods == 0)
            {
                throw PeriodSelection.NotRecorded(log, asked);
            }

            tables.ForEach(table => table.Csv.Flush());
            report.Commit(summary);
            tables.ForEach(table => table.Csv.Commit());
            AtomicFile.Write(Path.Combine(folder, "summary.json"), Encoding.UTF8.GetBytes(summary.ToJson()));
            return summary;
        }
        finally
        {
            tables.ForEach(table => table.Dispose());
            if (made && !Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }
        }
    }

    private static IEnumerable<Table> Open(EventLog log, string folder)
    {
        yield return new PeriodsTable(folder);
        yield return new SetpointsTable(folder);
        yield return new DispatchTable(folder, log);
        yield return new TapsTable(folder, log);
        yield return new OffersTable(folder);
        yield return new PaymentsTable(folder);
        yield return new PricesTable(folder, log);
        yield return new VoltagesTable(folder, log);
        yield return new LoadingsTable(folder, log);
        yield return new LimitsTable(folder, log);
        yield return new ViolationsTable(folder, log);
        yield return new CommunicationTable(folder);
        yield return new RoundsTable(folder);
    }
}
