namespace FlexSim.Models.Operation;

/// <summary>Why a solve or a check failed.</summary>
/// <param name="Cause">
/// A sentence that names operators and kinds of limit but nothing inside a grid, so anyone may see it.
/// </param>
/// <param name="Dso">The DSO whose offer or limits are most to blame; null when it is the TSO's grid or nobody.</param>
/// <param name="Violations">The limits violated most, worst first. Each is private to its owner.</param>
internal sealed record Failure(string Cause, string? Dso, IReadOnlyList<Violation> Violations)
{
    /// <summary>The cause with the buses and branches, for one who may see every grid that took part in the solve.</summary>
    public string Detail => Violations.Count == 0 ? Cause : $"{Cause} Violated most: {string.Join("; ", Violations.Take(5))}.";
}
