using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Reports;
using FlexSim.Simulation.Studies;

namespace FlexSim.Simulation.Inspection;

/// <summary>Rebuilds the report of whatever a folder holds.</summary>
internal static class FolderReport
{
    /// <summary>Returns the report's path.</summary>
    /// <param name="folder">The folder of a run, an export or a study.</param>
    /// <param name="journalUrl">Replaces the PostgreSQL URL that a run's folder remembers.</param>
    /// <param name="cancellation">Stops the work and leaves an older report as it is.</param>
    public static string Write(string folder, string? journalUrl, CancellationToken cancellation)
    {
        var path = Path.Combine(folder, Page.FileName);
        if (StudyFolder.IsStudy(folder))
        {
            StudyReport.Write(path, StudyFolder.Read(folder));
        }
        else
        {
            using var log = EventLog.Open(folder, journalUrl);
            RunReport.Write(log, path, cancellation);
        }

        return path;
    }
}
