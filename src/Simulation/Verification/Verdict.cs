namespace FlexSim.Simulation.Verification;

/// <summary>What <c>verify</c> found. Its names are the keys of the command's JSON.</summary>
internal sealed class Verdict
{
    private const int ProblemsKept = 20;

    public string Status => Problems.Count == 0 ? "ok" : "failed";

    public string? Run { get; set; }

    public bool Finished { get; set; }

    public string? ExportedAs { get; set; }

    public int Streams { get; set; }

    public long Events { get; set; }

    public int Periods { get; set; }

    /// <summary>Periods with a recorded failure. They are no fault of the log.</summary>
    public int FailedPeriods { get; set; }

    /// <summary>The setpoints that were tested against their DSO's last message.</summary>
    public long Setpoints { get; set; }

    /// <summary>The periods that were solved again and came out the same; null if that was not asked for.</summary>
    public int? RecomputedPeriods { get; set; }

    public Difference? FirstDifference { get; set; }

    /// <summary>The first few.</summary>
    public List<string> Problems { get; } = [];

    /// <summary>What could not be checked.</summary>
    public List<string> Notes { get; } = [];

    public void Fault(string problem)
    {
        if (Problems.Count < ProblemsKept)
        {
            Problems.Add(problem);
        }
    }
}
