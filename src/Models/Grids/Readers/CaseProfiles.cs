namespace FlexSim.Models.Grids.Readers;

/// <summary>A table of time series that comes with a case. It is read only when a scenario needs it.</summary>
internal sealed record CaseTable(string Path, Func<string> Read);

/// <summary>A load at its nominal power, with the columns of the factors on p and q; empty for a constant one.</summary>
internal sealed record CaseLoad(int Bus, Power Power, string ActiveColumn, string ReactiveColumn);

/// <summary>The profiles that a case brings.</summary>
/// <param name="LoadTable">The loads' factors; null if the table is missing.</param>
/// <param name="Loads">All of the case's loads.</param>
/// <param name="AvailabilityTable">The availabilities; null if the table is missing.</param>
/// <param name="Availabilities">The column of each generator that follows the weather, by its name; empty for always 1.</param>
internal sealed record CaseProfiles(
    CaseTable? LoadTable, IReadOnlyList<CaseLoad> Loads, CaseTable? AvailabilityTable,
    IReadOnlyDictionary<string, string> Availabilities)
{
    /// <summary>SimBench, the one format with profiles, stamps them in German time.</summary>
    public const string Zone = "Europe/Berlin";
}
