namespace FlexSim.Models.Grids;

/// <summary>The event log stores these numbers.</summary>
internal enum LimitKind
{
    Branch = 0,
    UpperVoltage = 1,
    LowerVoltage = 2,
}

/// <summary>A grid limit that holds the dispatch back. It is private to the grid's operator.</summary>
/// <param name="Kind">What it limits.</param>
/// <param name="Position">That of the branch or bus in its grid.</param>
/// <param name="ShadowPrice">What one more MVA or per unit of room would save per hour; NaN if that is not known.</param>
internal readonly record struct BindingLimit(LimitKind Kind, int Position, double ShadowPrice);
