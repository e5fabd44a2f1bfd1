namespace FlexSim.Models.Planning;

/// <summary>A number for each period of a run; a single value stands for all of them.</summary>
internal sealed record Series(IReadOnlyList<double> Values)
{
    public static Series One { get; } = Constant(1);

    public double this[int period] => Values.Count == 1 ? Values[0] : Values[period];

    public static Series Constant(double value) => new([value]);
}
