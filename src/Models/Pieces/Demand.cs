using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Pieces;

internal enum DemandKind
{
    /// <summary>The envelope is to have this value and slope.</summary>
    Touch,

    /// <summary>It is not to be higher.</summary>
    AtMost,

    /// <summary>It is not to be lower.</summary>
    AtLeast,
}

/// <summary>
/// What is asked of an envelope at one point: to lie between a floor and a ceiling around the true value. To err upwards only
/// loses a little region, while to err downwards lures the TSO, so the band lies mostly above.
/// </summary>
internal sealed class Demand(DemandKind kind, PccPoint at, double value, PccPoint slope)
{
    /// <summary>The share of <see cref="Depth"/> that is kept as a margin for the points between the demands.</summary>
    public const double MarginShare = 0.4;

    public DemandKind Kind => kind;

    public PccPoint At => at;

    public double Value => value;

    public PccPoint Slope => slope;

    /// <summary>How fast the value changes against what the TSO gains, which turns a depth into a height.</summary>
    public double Steepness { get; set; } = slope.Length;

    /// <summary>How far, in y, a piece may stand off from its true place.</summary>
    public double Depth { get; set; } = double.PositiveInfinity;

    /// <summary>By how much the value may err either way besides.</summary>
    public double Tolerance { get; set; }

    /// <summary>By how much more it may be too low.</summary>
    public double Slack { get; init; }

    /// <summary>Whether its slope is that of one smooth piece, and not one between several, as on an edge.</summary>
    public bool IsOnFace { get; init; } = true;

    public double Floor => value + MarginShare * Depth * Steepness - Tolerance - Slack;

    /// <summary>The ceiling for a piece. A steep one is allowed more, since its depth counts and not its height.</summary>
    public double Ceiling(double steepness) => value + Tolerance + Depth * Math.Max(Steepness, steepness);

    public double Band(double steepness) => Ceiling(steepness) - Floor;
}
