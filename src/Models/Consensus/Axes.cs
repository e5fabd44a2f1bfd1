using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Consensus;

/// <summary>Points axis by axis, and as the plain numbers that messages and memories are made of.</summary>
internal static class Axes
{
    public static PccPoint Each(Func<int, double> valueOf) => new(valueOf(0), valueOf(1), valueOf(2));

    public static double Largest(this PccPoint x) => Math.Max(Math.Abs(x.P), Math.Max(Math.Abs(x.Q), Math.Abs(x.V)));

    public static double[] ToNumbers(params IEnumerable<PccPoint> points) => [.. points.SelectMany(x => new[] { x.P, x.Q, x.V })];

    public static PccPoint PointAt(this IReadOnlyList<double> numbers, int first) => Each(axis => numbers[first + axis]);
}
