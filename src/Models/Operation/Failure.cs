namespace FlexSim.Models.Operation;

/// <summary>Why a solve or a check failed.</summary>
/// <param name="Cause">
/// A sentence that names operators and kinds of limit but nothing inside a grid, so anyone may see it.
/// </param>
/// <param name="Dso">The DSO whose offer or limits are most to blame; null when it is the TSO's grid or nobody.</param>
/// <param name="Violations">The limits violated most, worst first. Each is private to its owner.</param>
internal sealed record Failure(string Cause, string? Dso, IReadOnlyList<Violation> Violations)
{
    private const int Told = 5;

    /// <summary>
    /// The limits that hold, and keep the violated ones from being met; the strongest first. As private as those.
    /// </summary>
    public IReadOnlyList<Violation> Obstacles { get; init; } = [];

    /// <summary>The cause with the buses and branches, for one who may see every grid that took part in the solve.</summary>
    public string Detail => Cause
        + (Violations.Count == 0 ? "" : $" Violated most: {string.Join("; ", Violations.Take(Told))}.")
        + (Obstacles.Count == 0 ? "" : $" In conflict with: {string.Join("; ", Obstacles.Take(Told).Select(held => held.Title))}")
        + (Obstacles.Count > Told ? $"; and {Obstacles.Count - Told} more." : Obstacles.Count > 0 ? "." : "");
}
