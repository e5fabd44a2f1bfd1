using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>A bus in a problem: its voltage variables and its two balance rows.</summary>
internal readonly record struct Node(int Magnitude, int Angle, int ActiveBalance, int ReactiveBalance);

/// <summary>One end of a branch, into which the current Self·V_near + Mutual·V_far flows.</summary>
/// <param name="Near">The bus at this end.</param>
/// <param name="Far">The bus at the other end.</param>
/// <param name="Self">g + jb.</param>
/// <param name="Mutual">G + jB.</param>
/// <param name="RatingRow">The row that gets (P² + Q²) / (2·Rating); negative when there is none.</param>
/// <param name="Rating">The limit on apparent power.</param>
internal readonly record struct BranchEnd(Node Near, Node Far, Complex Self, Complex Mutual, int RatingRow, double Rating);

/// <summary>
/// The power into each branch end, with v and w the near and far voltages and δ the near angle minus the far one:
/// <code>
/// P =  g·v² + v·w·A,   A = G·cos δ + B·sin δ,   dA/dδ = −C
/// Q = −b·v² + v·w·C,   C = G·sin δ − B·cos δ,   dC/dδ =  A
/// </code>
/// It adds to the near bus's balance rows and to the end's rating row.
/// </summary>
internal sealed class BranchFlows(BranchEnd[] ends) : ITerms
{
    // A solve is over before tiered compilation would reach these loops.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddValues(ReadOnlySpan<double> x, Span<double> rows)
    {
        foreach (ref readonly var end in ends.AsSpan())
        {
            var flow = new Flow(end, x);
            rows[end.Near.ActiveBalance] += flow.P;
            rows[end.Near.ReactiveBalance] += flow.Q;
            if (end.RatingRow >= 0)
            {
                rows[end.RatingRow] += (flow.P * flow.P + flow.Q * flow.Q) / (2 * end.Rating);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddJacobian(ReadOnlySpan<double> x, ref SparseWriter jacobian)
    {
        foreach (ref readonly var end in ends.AsSpan())
        {
            var flow = new Flow(end, x);
            AddSlopes(ref jacobian, end.Near.ActiveBalance, end, flow, 1, 0);
            AddSlopes(ref jacobian, end.Near.ReactiveBalance, end, flow, 0, 1);
            if (end.RatingRow >= 0)
            {
                AddSlopes(ref jacobian, end.RatingRow, end, flow, flow.P / end.Rating, flow.Q / end.Rating);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddHessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ref SparseWriter hessian)
    {
        foreach (ref readonly var end in ends.AsSpan())
        {
            // The Hessian of onP·P + onQ·Q, plus r·(∇P·∇Pᵀ + ∇Q·∇Qᵀ) from the rating; d stands for δ.
            var f = new Flow(end, x);
            var r = end.RatingRow >= 0 ? weights[end.RatingRow] / end.Rating : 0;
            double onP = weights[end.Near.ActiveBalance] + r * f.P, onQ = weights[end.Near.ReactiveBalance] + r * f.Q;
            double sum = onP * f.A + onQ * f.C, turned = onQ * f.A - onP * f.C;
            var dd = -f.V * f.W * sum + r * (f.Pd * f.Pd + f.Qd * f.Qd);
            var dv = f.W * turned + r * (f.Pd * f.Pv + f.Qd * f.Qv);
            var dw = f.V * turned + r * (f.Pd * f.Pw + f.Qd * f.Qw);
            var vv = 2 * (onP * end.Self.Real - onQ * end.Self.Imaginary) + r * (f.Pv * f.Pv + f.Qv * f.Qv);
            var vw = sum + r * (f.Pv * f.Pw + f.Qv * f.Qw);
            var ww = r * (f.Pw * f.Pw + f.Qw * f.Qw);

            Node near = end.Near, far = end.Far;
            hessian.Add(near.Angle, near.Angle, dd);
            hessian.Add(near.Angle, far.Angle, -dd);
            hessian.Add(far.Angle, far.Angle, dd);
            hessian.Add(near.Angle, near.Magnitude, dv);
            hessian.Add(far.Angle, near.Magnitude, -dv);
            hessian.Add(near.Angle, far.Magnitude, dw);
            hessian.Add(far.Angle, far.Magnitude, -dw);
            hessian.Add(near.Magnitude, near.Magnitude, vv);
            hessian.Add(near.Magnitude, far.Magnitude, vw);
            hessian.Add(far.Magnitude, far.Magnitude, ww);
        }
    }

    /// <summary>Writes onP·∇P + onQ·∇Q.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddSlopes(ref SparseWriter jacobian, int row, in BranchEnd end, in Flow flow, double onP, double onQ)
    {
        jacobian.Add(row, end.Near.Angle, onP * flow.Pd + onQ * flow.Qd);
        jacobian.Add(row, end.Far.Angle, -onP * flow.Pd - onQ * flow.Qd);
        jacobian.Add(row, end.Near.Magnitude, onP * flow.Pv + onQ * flow.Qv);
        jacobian.Add(row, end.Far.Magnitude, onP * flow.Pw + onQ * flow.Qw);
    }

    /// <summary>P and Q with their slopes in δ, v and w.</summary>
    private readonly struct Flow
    {
        public readonly double V, W, A, C, P, Q, Pd, Pv, Pw, Qd, Qv, Qw;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Flow(in BranchEnd end, ReadOnlySpan<double> x)
        {
            var (sin, cos) = Math.SinCos(x[end.Near.Angle] - x[end.Far.Angle]);
            double g = end.Self.Real, b = end.Self.Imaginary;
            (V, W) = (x[end.Near.Magnitude], x[end.Far.Magnitude]);
            A = end.Mutual.Real * cos + end.Mutual.Imaginary * sin;
            C = end.Mutual.Real * sin - end.Mutual.Imaginary * cos;
            (P, Pd, Pv, Pw) = (V * (g * V + W * A), -V * W * C, 2 * g * V + W * A, V * A);
            (Q, Qd, Qv, Qw) = (V * (W * C - b * V), V * W * A, W * C - 2 * b * V, V * C);
        }
    }
}
