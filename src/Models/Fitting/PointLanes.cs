using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Fitting;

/// <summary>Eight points, one in each lane of three vectors.</summary>
internal struct PointLanes(Vector512<double> p, Vector512<double> q, Vector512<double> v)
{
    public Vector512<double> P = p, Q = q, V = v;

    public PccPoint this[int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Lane(ref P, lane), Lane(ref Q, lane), Lane(ref V, lane));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            Lane(ref P, lane) = value.P;
            Lane(ref Q, lane) = value.Q;
            Lane(ref V, lane) = value.V;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointLanes operator +(in PointLanes a, in PointLanes b) => new(a.P + b.P, a.Q + b.Q, a.V + b.V);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointLanes operator -(in PointLanes a, in PointLanes b) => new(a.P - b.P, a.Q - b.Q, a.V - b.V);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointLanes operator *(Vector512<double> factor, in PointLanes a) =>
        new(factor * a.P, factor * a.Q, factor * a.V);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointLanes All(PccPoint point) =>
        new(Vector512.Create(point.P), Vector512.Create(point.Q), Vector512.Create(point.V));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointLanes Select(Vector512<double> mask, in PointLanes yes, in PointLanes no) => new(
        Vector512.ConditionalSelect(mask, yes.P, no.P), Vector512.ConditionalSelect(mask, yes.Q, no.Q),
            Vector512.ConditionalSelect(mask, yes.V, no.V));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector512<double> Dot(in PointLanes other) => Simd.Fma(P, other.P, Simd.Fma(Q, other.Q, V * other.V));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector512<double> Dot(PccPoint other) => Simd.Fma(other.P, P, Simd.Fma(other.Q, Q, other.V * V));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Lane(ref Vector512<double> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector512<double>, double>(ref vector), lane & 7);
}
