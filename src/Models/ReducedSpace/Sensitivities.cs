using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// Gradients over u of functions of the voltages, by adjoint solves, eight functions to a solve. For dg = c·dV and the
/// linearised balance J·dV = conj(dS / V) − Y_pcc·dv, the adjoint λ = J⁻ᵀc gives dg = λ·(conj(dS / V) − Y_pcc·dv).
/// Requests are queued; their targets are written by <see cref="Flush"/> at the latest.
/// </summary>
internal sealed class Sensitivities(ReducedModel model, SweepFlow flow)
{
    private readonly int pcc = model.Network.Pcc;
    private readonly Vector512<double>[] adjoints = new Vector512<double>[2 * (model.Network.Pcc + 1)];
    private readonly Vector512<double>[] gradients = new Vector512<double>[model.Space.V + 1];
    private readonly bool[] touched = new bool[model.Network.Pcc + 1];
    private readonly (double[] Array, int Offset, Complex AtPcc)[] targets = new (double[], int, Complex)[Simd.Lanes];
    private int lane;

    /// <summary>The gradient of direction·(p, q) at the PCC, in the controls' scale.</summary>
    public void OfExport(Complex direction, double[] target, int offset)
    {
        var weight = -model.Limits.PowerScale * direction;
        Seed(pcc, weight * flow.PccCurrent);
        foreach (var (node, admittance) in model.Network.PccRow)
        {
            Seed(node, Complex.Conjugate(weight * admittance) * flow.Re[pcc]);
        }

        Queue(target, offset, direction);
    }

    public void OfLimit(int limit, double[] target, int offset)
    {
        if (limit >= 2 * pcc)
        {
            ref readonly var branch = ref model.Limits.Branches[limit - 2 * pcc];
            var power = branch.Power(flow);
            SeedPower(branch, branch.IsThermal ? power * (model.Limits.PowerScale / Length(power)) : branch.Direction);
            if (branch.OnCurrent)
            {
                var near = flow.Voltage(branch.Near);
                Seed(branch.Near, near * (-branch.RatingPu * model.Limits.PowerScale / Length(near)));
            }
        }
        else
        {
            var node = limit < pcc ? limit : limit - pcc;
            Seed(node, flow.Voltage(node) * ((limit < pcc ? 1 : -1) / (ControlSpace.VoltageScale * Length(flow.Voltage(node)))));
        }

        Queue(target, offset, 0);
    }

    /// <summary>A vector b such that b·bᵀ is the Gauss-Newton Hessian of a thermal limit: |S| curves across S only.</summary>
    public void OfThermalBend(int limit, double[] target, int offset)
    {
        ref readonly var branch = ref model.Limits.Branches[limit - 2 * pcc];
        var power = branch.Power(flow);
        SeedPower(branch, Complex.ImaginaryOne * power * (Math.Sqrt(model.Limits.PowerScale / Length(power)) / Length(power)));
        Queue(target, offset, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flush()
    {
        if (lane == 0)
        {
            return;
        }

        flow.Factor.SolveTransposed(adjoints, touched, model.Wanted);
        var nodes = model.Nodes;
        for (var a = 0; a < nodes.Length; a++)
        {
            var node = nodes[a];
            double re = flow.Re[node], im = flow.Im[node],
                scale = node == pcc ? 0 : 1 / (model.Limits.PowerScale * (re * re + im * im));
            gradients[2 * a] = Simd.Fma(re * scale, adjoints[2 * node], im * scale * adjoints[2 * node + 1]);
            gradients[2 * a + 1] = Simd.Fma(im * scale, adjoints[2 * node], -re * scale * adjoints[2 * node + 1]);
        }

        var byVoltage = adjoints[2 * pcc];
        foreach (var (node, admittance) in model.Network.PccColumn)
        {
            byVoltage -= Simd.Fma(admittance.Real, adjoints[2 * node], admittance.Imaginary * adjoints[2 * node + 1]);
        }

        gradients[^1] = ControlSpace.VoltageScale * byVoltage;
        Scatter();
        for (var node = 0; node < touched.Length; node++)
        {
            if (touched[node])
            {
                touched[node] = false;
                adjoints[2 * node] = adjoints[2 * node + 1] = Vector512<double>.Zero;
            }
        }

        lane = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter()
    {
        var byLane = MemoryMarshal.Cast<Vector512<double>, double>(gradients.AsSpan());
        for (var l = 0; l < lane; l++)
        {
            var (array, offset, atPcc) = targets[l];
            var target = array.AsSpan(offset, model.Space.Width);
            target[gradients.Length..].Clear();
            for (var i = 0; i < gradients.Length; i++)
            {
                target[i] = byLane[i * Simd.Lanes + l];
            }

            for (var a = 0; atPcc != Complex.Zero && a < model.Nodes.Length; a++)
            {
                if (model.Nodes[a] == pcc)
                {
                    (target[2 * a], target[2 * a + 1]) = (atPcc.Real, atPcc.Imaginary);
                }
            }
        }
    }

    private static double Length(Complex z) => Math.Max(GridLimits.Length(z), 1e-12);

    /// <summary>Seeds weight·S for S = V_near·conj(I).</summary>
    private void SeedPower(in BranchLimit branch, Complex weight)
    {
        var near = flow.Voltage(branch.Near);
        Seed(branch.Near, weight * branch.Current(flow) + Complex.Conjugate(weight * branch.Own) * near);
        Seed(branch.Far, Complex.Conjugate(weight * branch.Other) * near);
    }

    private void Seed(int node, Complex slope)
    {
        var lanes = MemoryMarshal.Cast<Vector512<double>, double>(adjoints.AsSpan(2 * node, 2));
        lanes[lane] += slope.Real;
        lanes[Simd.Lanes + lane] += slope.Imaginary;
        touched[node] = true;
    }

    private void Queue(double[] target, int offset, Complex atPcc)
    {
        targets[lane++] = (target, offset, atPcc);
        if (lane == Simd.Lanes)
        {
            Flush();
        }
    }
}
