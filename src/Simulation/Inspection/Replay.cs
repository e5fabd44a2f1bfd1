using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Studies;
using FlexSim.Simulation.Tables;

namespace FlexSim.Simulation.Inspection;

/// <summary>Rebuilds a run's tables from its log, where they replace nothing but earlier tables of the same kind.</summary>
internal static class Replay
{
    /// <summary>The run's own folder, or one inside it for a range, whose tables must not replace the whole run's.</summary>
    public static string DefaultFolder(EventLog log, PeriodRange? range) =>
        range is var (first, last) ? Path.Combine(log.Location.Folder, $"periods-{first}-{last}") : log.Location.Folder;

    public static RunSummary Write(EventLog log, string folder, PeriodRange? range, CancellationToken cancellation)
    {
        if (File.Exists(folder))
        {
            throw new InputException(folder, 0, "This is a file.", "Name a folder with --out.");
        }

        if (StudyFolder.IsStudy(folder))
        {
            throw new InputException(folder, 0, "This folder holds a study.", "Name another folder with --out.");
        }

        if (JournalLocation.Exists(folder) && (range is not null || !Same(folder, log.Location.Folder)))
        {
            throw new InputException(
                folder, 0, "This folder holds a run, whose tables only its own whole replay may replace.",
                "Name another folder with --out.");
        }

        try
        {
            return RunTables.Write(log, folder, range, cancellation);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new EnvironmentException(
                $"The tables cannot be written to {folder}: {fault.Message} Name another folder with --out.", fault);
        }
    }

    private static bool Same(string a, string b) => Path.GetRelativePath(a, b) == ".";
}
