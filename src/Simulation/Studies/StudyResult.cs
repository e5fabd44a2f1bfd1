namespace FlexSim.Simulation.Studies;

/// <summary>Whose costs a draw changes.</summary>
internal enum Vary
{
    /// <summary>The transmission generators'.</summary>
    Tso,

    /// <summary>The units' too, with the offers' cost models fitted anew.</summary>
    All,
}

/// <summary>One period under one set of costs: a row of <c>draws.csv</c>. A figure that was not reached is NaN.</summary>
/// <param name="Draw">Its number, from 0.</param>
/// <param name="Status"><see cref="Ok"/> when it is feasible; otherwise the step that failed.</param>
internal sealed record DrawResult(int Draw, string Status)
{
    public const string Ok = "ok";

    public double CoordinatedCost { get; init; } = double.NaN;

    public double CentralizedCost { get; init; } = double.NaN;

    public double GapPercent { get; init; } = double.NaN;

    public double ClearingSeconds { get; init; } = double.NaN;

    public double CentralizedSeconds { get; init; } = double.NaN;

    /// <summary>The time to fit the cost models anew; 0 unless the units' costs vary.</summary>
    public double RefitSeconds { get; init; }

    public int ClearingIterations { get; init; }

    public int CentralizedIterations { get; init; }

    public int Rounds { get; init; }

    /// <summary>Why it is not feasible, or why it has no centralized cost; otherwise empty.</summary>
    public string Cause { get; init; } = "";
}

/// <summary>A study as <c>summary.json</c> holds it. Gaps are over the feasible draws; times are means per draw.</summary>
/// <param name="Name">The scenario's name.</param>
/// <param name="Vary">Whose costs were drawn.</param>
/// <param name="Seed">The seed of the draws.</param>
/// <param name="OfferSeconds">The wall time to make every DSO's offer, once for the whole study.</param>
/// <param name="Seconds">The wall time of the whole study.</param>
/// <param name="Rows">The draws.</param>
internal sealed record StudyResult(
    string Name, Vary Vary, long Seed, double OfferSeconds, double Seconds, IReadOnlyList<DrawResult> Rows)
{
    public int Draws => Rows.Count;

    public int FeasibleDraws => Rows.Count(row => row.Status == DrawResult.Ok);

    /// <summary>The feasible draws that the centralized benchmark solved too.</summary>
    public int ComparedDraws => Rows.Count(row => row.Status == DrawResult.Ok && double.IsFinite(row.CentralizedCost));

    public double MeanGapPercent => Known(row => row.GapPercent).Average();

    public double MaxGapPercent => Known(row => row.GapPercent).Max();

    public double ClearingSeconds => Known(row => row.ClearingSeconds).Average();

    public double CentralizedSeconds => Known(row => row.CentralizedSeconds).Average();

    public double RefitSeconds => Known(row => row.RefitSeconds).Average();

    private IEnumerable<double> Known(Func<DrawResult, double> figure) =>
        Rows.Select(figure).Where(double.IsFinite).DefaultIfEmpty(double.NaN);
}
