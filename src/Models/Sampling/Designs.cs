using FlexSim.Models.Flexibility;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace FlexSim.Models.Sampling;

/// <summary>Where to sample, in the cube from −1 to 1.</summary>
internal static class Designs
{
    /// <summary>Directions spread evenly over the sphere.</summary>
    public static PccPoint[] Fibonacci(int count) => [.. Enumerable.Range(0, count).Select(k =>
    {
        var z = 1 - (2.0 * k + 1) / count;
        var (sin, cos) = Math.SinCos(k * Math.PI * (3 - Math.Sqrt(5)));
        return new PccPoint(Math.Sqrt(1 - z * z) * cos, Math.Sqrt(1 - z * z) * sin, z);
    })];

    /// <summary>Directions spread evenly over the sphere, or over the circle when only two axes are 1.</summary>
    public static PccPoint[] Directions(int count, PccPoint axes)
    {
        int[] used = [.. Enumerable.Range(0, 3).Where(axis => axes[axis] > 0)];
        return used.Length == 3
            ? Fibonacci(count)
            : [.. Enumerable.Range(0, count).Select(k => Math.SinCos((k + 0.5) * Math.Tau / count))
            .Select(angle => PccPoint.Axis(used[0], angle.Cos) + PccPoint.Axis(used[1], angle.Sin))];
    }

    /// <summary>Points with one in each of <paramref name="count"/> slices of every axis.</summary>
    public static PccPoint[] LatinHypercube(int count, Random random)
    {
        double[][] axes = [.. Enumerable.Range(0, 3).Select(_ => Combinatorics.GeneratePermutation(count, random)
            .Select(slice => 2 * ContinuousUniform.Sample(random, slice, slice + 1) / count - 1).ToArray())];
        return [.. Enumerable.Range(0, count).Select(k => new PccPoint(axes[0][k], axes[1][k], axes[2][k]))];
    }

    /// <summary>A Latin hypercube on each of the six faces.</summary>
    public static PccPoint[] Faces(int count, Random random) => [.. Enumerable.Range(0, 6).SelectMany(face =>
        LatinHypercube((count + face) / 6, random).Select(z => z.With(face / 2, face % 2 * 2 - 1)))];

    public static PccPoint[] Uniform(int count, Random random) => [.. Enumerable.Range(0, count).Select(_ => new PccPoint(
        ContinuousUniform.Sample(random, -1, 1), ContinuousUniform.Sample(random, -1, 1),
            ContinuousUniform.Sample(random, -1, 1)))];

    /// <summary>Points in the cube without clumps or gaps: multiples of the inverse powers of the root of x⁴ = x + 1.</summary>
    public static IEnumerable<PccPoint> Lattice(int count) => Enumerable.Range(0, count).Select(k => new PccPoint(
        k * 0.8191725133961645 % 1 * 2 - 1, k * 0.6710436067037893 % 1 * 2 - 1, k * 0.5497004779019703 % 1 * 2 - 1));
}
