namespace FlexSim.Models.Operation;

/// <summary>A limit that an operating point breaks. Its element is private to the operator that owns it.</summary>
/// <param name="Dso">The DSO that owns the limit; null for the TSO.</param>
/// <param name="Limit">
/// The kind of limit, such as "upper voltage limit" or "branch rating". It names nothing inside a grid.
/// </param>
/// <param name="Element">Where, in the owner's own numbering: "bus 7", "branch 3 (2-5)", "generator gen1", "unit roof".</param>
/// <param name="ExcessPu">By how much, per unit on the owner's base; radians for an angle.</param>
internal sealed record Violation(string? Dso, string Limit, string Element, double ExcessPu)
{
    public string Title => $"{Limit} at {Element}{(Dso is null ? "" : $" of DSO {Dso}")}";

    public override string ToString() => FormattableString.Invariant($"{Title}, by {ExcessPu:G3} pu");
}
