namespace FlexSim.Models.Consensus;

/// <summary>All that the TSO keeps from one round for the next.</summary>
/// <param name="Couplings">By the DSO's place in the scenario, for each that was answered. Any other starts cold.</param>
/// <param name="Start">Where its last solve ended.</param>
internal sealed record GridMemory(IReadOnlyDictionary<int, Coupling> Couplings, IReadOnlyList<double> Start)
{
    private const int Row = 1 + Coupling.Length;

    /// <summary>The numbers are how many couplings there are, each one after its place, and then the start.</summary>
    public static GridMemory FromNumbers(IReadOnlyList<double> numbers)
    {
        var length = numbers.Count == 0 ? 0 : Row * (int)numbers[0];
        return new GridMemory(
            numbers.Skip(1).Take(length).Chunk(Row).ToDictionary(row => (int)row[0], row => Coupling.FromNumbers(row[1..])),
            [.. numbers.Skip(1 + length)]);
    }

    public double[] ToNumbers() =>
    [
        Couplings.Count,
        .. Couplings.OrderBy(pair => pair.Key).SelectMany(pair => pair.Value.ToNumbers().Prepend(pair.Key)),
        .. Start,
    ];
}
