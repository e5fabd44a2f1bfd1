namespace FlexSim.Models.Optimization;

/// <summary>A family of limits or equations, named so that a failed solve can say what is violated.</summary>
/// <param name="Dso">The DSO that owns it; null for the TSO.</param>
/// <param name="Name">What it is, such as "voltage limit".</param>
/// <param name="Element">Names one of its members, such as "bus 7".</param>
internal sealed record Block(string? Dso, string Name, Func<int, string> Element)
{
    /// <summary>The penalty of an equation of physics, which gives way only when no limit can.</summary>
    public const double Firm = 100;

    /// <summary>Whether a violation is called "upper" or "lower".</summary>
    public bool HasSides { get; init; }

    /// <summary>What a unit of violation weighs when limits are softened; infinite for a block that never gives way.</summary>
    public double Penalty { get; init; } = 1;

    /// <summary>Turns a member's violation from the problem's units into per unit on the owner's base.</summary>
    public Func<int, double, double> ToPu { get; init; } = (_, excess) => excess;
}

/// <summary>Min ≤ a row or a variable ≤ Max, as a member of a block.</summary>
internal readonly record struct Limit(Block Block, int Element, double Min, double Max);

/// <summary>A limit that a point misses: above its maximum if the amount is positive, below its minimum if negative.</summary>
internal readonly record struct Excess(Limit Limit, double Amount);
