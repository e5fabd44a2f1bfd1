using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Results;

/// <summary>The results of a run, read from its event log. It needs neither the scenario's files nor IPOPT.</summary>
public sealed class RunResults
{
    private readonly string folder;
    private readonly string? journal;

    private RunResults(string folder, string? journal, RunSummary summary) =>
        (this.folder, this.journal, Summary) = (folder, journal, summary);

    /// <summary>The figures of <c>summary.json</c>.</summary>
    public RunSummary Summary { get; }

    /// <summary>Opens a run, finished or not, and checks its log's checksums.</summary>
    /// <param name="folder">The run's folder.</param>
    /// <param name="journal">For a run in PostgreSQL, a URL to use in place of the one that the folder remembers.</param>
    /// <exception cref="InputException">The folder holds no run, or its log is damaged or of a newer format.</exception>
    /// <exception cref="EnvironmentException">The database cannot be reached.</exception>
    public static RunResults Open(string folder, string? journal = null)
    {
        using var log = EventLog.Open(folder, journal);
        return new RunResults(Path.GetFullPath(folder), journal, Tally.Summarize(log));
    }

    /// <summary>The periods that <see cref="Summary"/> covers, read one at a time.</summary>
    public IEnumerable<PeriodResult> ReadPeriods()
    {
        using var log = EventLog.Open(folder, journal);
        foreach (var round in Rounds.Read(log).Take(Summary.Periods))
        {
            yield return new PeriodResult(log, round);
        }
    }
}
