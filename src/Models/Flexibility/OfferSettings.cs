namespace FlexSim.Models.Flexibility;

internal enum OfferMethod
{
    Safe,
    Paper,
    Economic,
    Pq,
    Polygon,
}

internal enum SolverKind
{
    Fast,
    Ipopt,
}

internal enum CostModelKind
{
    /// <summary>The quadratic for the paper's method; for the safe one, the form with the least held-out error.</summary>
    Auto,
    Quadratic,
    Quartic,
    Planes,
}

/// <summary>The <c>offer</c> keys of a scenario. A count left null takes the method's own default.</summary>
internal sealed record OfferSettings
{
    public const int MinDegree = 2;
    public const int MaxDegree = 10;
    public const int MaxSamples = 1_000_000;

    public OfferMethod Method { get; init; }

    /// <summary>Whether no key named the method. Keys that tune a polynomial then choose the safe one.</summary>
    public bool IsMethodOpen { get; init; }

    /// <summary>Whether a key is set that the economic method has no use for.</summary>
    public bool TunesPolynomial => (Bbps ?? Fds ?? CostSamples) is not null || Degree != 0 || CostModel != CostModelKind.Auto;

    /// <summary>Whether an economic offer may expect terms like those of the last setpoints.</summary>
    public bool Focuses { get; init; } = true;

    /// <summary>The share of each forecast availability that is not offered.</summary>
    public double Reserve { get; init; }

    public SolverKind Solver { get; init; }

    public int? Bbps { get; init; }

    public int? Fds { get; init; }

    public int? CostSamples { get; init; }

    /// <summary>
    /// The region polynomial's degree; 0 for 8, which the safe method raises to 10 where 8 would lose too much.
    /// </summary>
    public int Degree { get; init; }

    public int FirstDegree => Degree == 0 ? 8 : Degree;

    public CostModelKind CostModel { get; init; }

    /// <summary>The paper's γ_in (below 1), γ_out1 and γ_out2 (above 1).</summary>
    public IReadOnlyList<double> Gammas { get; init; } = [0.999, 1.005, 1.07];

    /// <summary>The paper's c_in, c_boundary, c_out1 and c_out2.</summary>
    public IReadOnlyList<double> Targets { get; init; } = [-0.15, 0, 0.1, 0.2];
}
