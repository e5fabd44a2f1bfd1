using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FlexSim.Models.Numerics;

/// <summary>
/// Kernels on eight doubles at a time, for short arrays padded to whole vectors. On processors with 256- or 128-bit
/// registers the runtime splits each operation, so sums run in the same order everywhere.
/// </summary>
internal static class Simd
{
    public const int Lanes = 8;

    public static int Pad(int length) => (length + Lanes - 1) / Lanes * Lanes;

    /// <summary>The next start of a cache line. Vectors that straddle two lines load and store at half the speed.</summary>
    public static unsafe T* Align<T>(T* address)
        where T : unmanaged => (T*)(((nuint)address + 63) & ~(nuint)63);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector512<double>> Vectors(Span<double> values) => MemoryMarshal.Cast<double, Vector512<double>>(values);

    /// <summary>a·b + c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Fma(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Fma(double a, Vector512<double> b, Vector512<double> c) => Fma(Vector512.Create(a), b, c);

    /// <summary>The largest lane; NaN if any is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Max(Vector512<double> values)
    {
        var half = Vector256.Max(values.GetLower(), values.GetUpper());
        var quarter = Vector128.Max(half.GetLower(), half.GetUpper());
        return Math.Max(quarter[0], quarter[1]);
    }

    /// <summary>y = max(y, x) over padded arrays of one length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Max(double[] y, double[] x)
    {
        Span<Vector512<double>> into = Vectors(y), from = Vectors(x);
        for (var i = 0; i < into.Length; i++)
        {
            into[i] = Vector512.MaxNative(into[i], from[i]);
        }
    }

    /// <summary>y += factor·x over a padded length. The caller vouches for the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ref double y, double factor, ref double x, int length)
    {
        var f = Vector512.Create(factor);
        for (nuint i = 0; i < (nuint)length; i += Lanes)
        {
            Fma(f, Vector512.LoadUnsafe(ref x, i), Vector512.LoadUnsafe(ref y, i)).StoreUnsafe(ref y, i);
        }
    }

    /// <summary>x·y over a padded length. The caller vouches for the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ref double x, ref double y, int length)
    {
        var sum = Vector512<double>.Zero;
        for (nuint i = 0; i < (nuint)length; i += Lanes)
        {
            sum = Fma(Vector512.LoadUnsafe(ref x, i), Vector512.LoadUnsafe(ref y, i), sum);
        }

        return Vector512.Sum(sum);
    }
}
