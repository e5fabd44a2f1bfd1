using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// A feeder's power flow, each solve starting from the last. With V = w·v + Δ it sweeps
/// Y·Δ' + d∘conj(Δ') = conj(S / V) + d∘conj(Δ). The fixed point is the same for any d. The nearer d is to conj(S / V²), the
/// faster the sweep contracts; refreshed every time, it is Newton's method.
/// </summary>
internal sealed class SweepFlow(FeederNetwork network)
{
    private const int MaxSweeps = 40;

    /// <summary>A sweep that shrinks the error by less than this has its matrix refreshed.</summary>
    private const double SlowContraction = 0.1;

    /// <summary>Below this share of its no-load voltage, a bus is on the lower, unstable branch of the PV curve.</summary>
    private const double CollapsedShare = 0.45;

    private readonly double[] deltaRe = network.NewArray(), deltaIm = network.NewArray();
    private readonly double[] nextRe = network.NewArray(), nextIm = network.NewArray();
    private readonly double[] dRe = network.NewArray(), dIm = network.NewArray();
    private readonly CurrentLoads currentLoads = new([.. network.Currents[..network.Pcc].Index().Where(load => load.Item != 0)]);

    public SweepFactor Factor { get; } = new(network.Pattern, network.Admittance);

    /// <summary>The active power injected at each node, per unit.</summary>
    public double[] P { get; } = network.NewArray();

    public double[] Q { get; } = network.NewArray();

    public double[] Re { get; } = network.NewArray();

    public double[] Im { get; } = network.NewArray();

    /// <summary>The current from the PCC into the network and into its own loads of constant current.</summary>
    public Complex PccCurrent
    {
        get
        {
            var current = network.Currents[network.Pcc];
            foreach (var (node, admittance) in network.PccRow)
            {
                current += admittance * Voltage(node);
            }

            return current;
        }
    }

    /// <summary>The power into the transmission grid, per unit.</summary>
    public Complex Export => new Complex(P[network.Pcc], Q[network.Pcc]) - Re[network.Pcc] * Complex.Conjugate(PccCurrent);

    public Complex Voltage(int node) => new(Re[node], Im[node]);

    /// <summary>Forgets the last solution.</summary>
    public void Reset()
    {
        Array.Clear(deltaRe);
        Array.Clear(deltaIm);
        Array.Clear(dRe);
        Array.Clear(dIm);
        currentLoads.Reset();
        Factor.Factor(dRe, dIm, currentLoads.Slopes);
    }

    /// <summary>The solution, as exactly as a starting point needs it.</summary>
    public float[] Save()
    {
        var saved = GC.AllocateUninitializedArray<float>(2 * deltaRe.Length);
        TensorPrimitives.ConvertTruncating<double, float>(deltaRe, saved);
        TensorPrimitives.ConvertTruncating<double, float>(deltaIm, saved.AsSpan(deltaRe.Length));
        return saved;
    }

    public void Restore(float[] saved, double pccVoltagePu)
    {
        TensorPrimitives.ConvertTruncating<float, double>(saved.AsSpan(0, deltaRe.Length), nextRe);
        TensorPrimitives.ConvertTruncating<float, double>(saved.AsSpan(deltaRe.Length), nextIm);
        Advance(pccVoltagePu, nextRe, nextIm);
    }

    /// <summary>Solves for the present injections. After a failure, reset, or restore and linearise.</summary>
    /// <param name="pccVoltagePu">The voltage at the PCC.</param>
    /// <param name="tolerancePu">The largest error to be left in any voltage.</param>
    public bool Solve(double pccVoltagePu, double tolerancePu)
    {
        Advance(pccVoltagePu, deltaRe, deltaIm);
        for (double sweep = 0, last = double.NaN; sweep < MaxSweeps; sweep++)
        {
            Currents();
            Factor.Solve(nextRe, nextIm);
            var change = Advance(pccVoltagePu, nextRe, nextIm);
            if (!(change < 10))
            {
                return false;
            }

            var contraction = change / last;
            if (change <= tolerancePu || (contraction < SlowContraction && 4 * contraction * change <= tolerancePu))
            {
                return !Collapsed(pccVoltagePu);
            }

            if (contraction >= SlowContraction)
            {
                Linearize();
            }

            last = change;
        }

        return false;
    }

    /// <summary>Makes <see cref="Factor"/> the Jacobian at the present point: d = conj(S / V²).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Linearize()
    {
        Span<Vector512<double>> re = Simd.Vectors(Re), im = Simd.Vectors(Im), p = Simd.Vectors(P), q = Simd.Vectors(Q);
        Span<Vector512<double>> dr = Simd.Vectors(dRe), di = Simd.Vectors(dIm);
        for (var i = 0; i < re.Length; i++)
        {
            var magnitude = re[i] * re[i] + im[i] * im[i];
            var inverse = Vector512<double>.One / (magnitude * magnitude);
            Vector512<double> squareRe = re[i] * re[i] - im[i] * im[i], squareIm = 2 * re[i] * im[i];
            dr[i] = (p[i] * squareRe + q[i] * squareIm) * inverse;
            di[i] = (p[i] * squareIm - q[i] * squareRe) * inverse;
        }

        currentLoads.Linearize(this);
        Factor.Factor(dRe, dIm, currentLoads.Slopes);
    }

    /// <summary>The sweep's right-hand side, conj(S / V) + d∘conj(Δ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Currents()
    {
        Span<Vector512<double>> re = Simd.Vectors(Re), im = Simd.Vectors(Im), p = Simd.Vectors(P), q = Simd.Vectors(Q);
        Span<Vector512<double>> dr = Simd.Vectors(dRe), di = Simd.Vectors(dIm), x = Simd.Vectors(deltaRe),
            y = Simd.Vectors(deltaIm);
        Span<Vector512<double>> outRe = Simd.Vectors(nextRe), outIm = Simd.Vectors(nextIm);
        for (var i = 0; i < re.Length; i++)
        {
            var inverse = Vector512<double>.One / (re[i] * re[i] + im[i] * im[i]);
            outRe[i] = (p[i] * re[i] + q[i] * im[i]) * inverse + dr[i] * x[i] + di[i] * y[i];
            outIm[i] = (p[i] * im[i] - q[i] * re[i]) * inverse + di[i] * x[i] - dr[i] * y[i];
        }

        currentLoads.AddTo(nextRe, nextIm, this, deltaRe, deltaIm);
        nextRe[network.Pcc] = nextIm[network.Pcc] = 0;
    }

    /// <summary>Takes a new Δ, updates V, and returns the largest change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Advance(double pccVoltagePu, double[] newRe, double[] newIm)
    {
        Span<Vector512<double>> re = Simd.Vectors(Re), im = Simd.Vectors(Im), x = Simd.Vectors(deltaRe),
            y = Simd.Vectors(deltaIm);
        Span<Vector512<double>> wr = Simd.Vectors(network.NoLoadRe), wi = Simd.Vectors(network.NoLoadIm);
        Span<Vector512<double>> nx = Simd.Vectors(newRe), ny = Simd.Vectors(newIm);
        Vector512<double> change = default, sum = default;
        for (var i = 0; i < re.Length; i++)
        {
            var moved = Vector512.Abs(nx[i] - x[i]) + Vector512.Abs(ny[i] - y[i]);
            (change, sum) = (Vector512.MaxNative(change, moved), sum + moved);
            x[i] = nx[i];
            y[i] = ny[i];
            re[i] = Simd.Fma(pccVoltagePu, wr[i], x[i]);
            im[i] = Simd.Fma(pccVoltagePu, wi[i], y[i]);
        }

        // The processor's own maximum is quick, but may drop a NaN that the sum keeps.
        return Vector512.EqualsAll(sum, sum) ? Simd.Max(change) : double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Collapsed(double pccVoltagePu)
    {
        Span<Vector512<double>> re = Simd.Vectors(Re), im = Simd.Vectors(Im);
        Span<Vector512<double>> wr = Simd.Vectors(network.NoLoadRe), wi = Simd.Vectors(network.NoLoadIm);
        var least = CollapsedShare * CollapsedShare * pccVoltagePu * pccVoltagePu;
        for (var i = 0; i < re.Length; i++)
        {
            if (Vector512.LessThanAny(re[i] * re[i] + im[i] * im[i], least * (wr[i] * wr[i] + wi[i] * wi[i])))
            {
                return true;
            }
        }

        return false;
    }
}
