using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.PowerFlow;
using MathNet.Numerics.LinearAlgebra;

namespace FlexSim.Models.Operation;

/// <summary>A feeder with its units fixed, as polynomials p(v) and q(v) through power flows at Chebyshev points.</summary>
internal sealed class PassiveFeeder
{
    private const int Points = 6;

    /// <summary>From the top of the range down, so that each power flow starts from an easier one.</summary>
    private static readonly double[] Nodes = [.. Enumerable.Range(0, Points).Select(k => Math.Cos(Math.PI * k / (Points - 1)))];

    private static readonly Matrix<double> Interpolation =
        Matrix<double>.Build.Dense(Points, Points, (k, n) => Math.Pow(Nodes[k], n)).Inverse();

    private readonly Feeder feeder;
    private readonly IReadOnlyList<Power> outputs;
    private readonly Bus[] buses;
    private readonly double[][] coefficients = new double[2][];
    private double minPu, maxPu, lastPu = 1;

    private PassiveFeeder(Feeder feeder, IReadOnlyList<Power> outputs) =>
        (this.feeder, this.outputs, buses) = (feeder, outputs, FeederFlow.Buses(feeder, outputs, lastPu, 0));

    private double CenterPu => (minPu + maxPu) / 2;

    private double ScalePu => maxPu > minPu ? (maxPu - minPu) / 2 : 1;

    /// <summary>Covers the upper part of a voltage range, as far down as power flows converge; null if none does.</summary>
    public static PassiveFeeder? Fit(Feeder feeder, IReadOnlyList<Power> outputs, double minPu, double maxPu)
    {
        var passive =
            new PassiveFeeder(feeder, outputs) { minPu = Math.Clamp(minPu, 0.5, 1.5), maxPu = Math.Clamp(maxPu, 0.5, 1.5) };
        List<Power> exports = [];
        while (exports.Count < Points)
        {
            if (passive.Flow(passive.VoltageAt(exports.Count)) is { } state)
            {
                exports.Add(FeederFlow.Export(feeder, outputs, state));
            }
            else if (exports.Count == 0 || passive.minPu == passive.maxPu)
            {
                return null;
            }
            else
            {
                passive.minPu = passive.VoltageAt(exports.Count - 1);
                exports.Clear();
            }
        }

        passive.coefficients[0] =
            [.. Interpolation * Vector<double>.Build.DenseOfEnumerable(exports.Select(export => export.PMw))];
        passive.coefficients[1] =
            [.. Interpolation * Vector<double>.Build.DenseOfEnumerable(exports.Select(export => export.QMvar))];
        return passive;
    }

    /// <summary>The two curves as a flat offer that costs nothing, in a box that cannot bind.</summary>
    public Offer AsOffer()
    {
        var center = new PccPoint(coefficients[0][0], coefficients[1][0], CenterPu);
        var reach = 2 * coefficients.Max(curve => curve.Skip(1).Sum(Math.Abs)) + 0.1 * double.Hypot(center.P, center.Q) + 1e-3;
        var scale = new PccPoint(reach, reach, ScalePu);
        return new Offer((center - scale) with { V = minPu }, (center + scale) with { V = maxPu }, center, scale)
        {
            Equalities = [Curve(0, new Term(1, 0, 0, -1)), Curve(1, new Term(0, 1, 0, -1))],
        };

        Polynomial Curve(int axis, Term dependent) =>
            new([dependent, .. coefficients[axis].Select((coefficient, n) => new Term(0, 0, n, coefficient / reach)).Skip(1)]);
    }

    /// <summary>
    /// Moves the curves onto the power flow at a voltage, and says how far that was; null without a power flow.
    /// </summary>
    public (GridState State, double ErrorMva)? Correct(double voltagePu)
    {
        if (Flow(voltagePu) is not { } state)
        {
            return null;
        }

        var (export, z) = (FeederFlow.Export(feeder, outputs, state), (voltagePu - CenterPu) / ScalePu);
        var errorP = export.PMw - MathNet.Numerics.Polynomial.Evaluate(z, coefficients[0]);
        var errorQ = export.QMvar - MathNet.Numerics.Polynomial.Evaluate(z, coefficients[1]);
        coefficients[0][0] += errorP;
        coefficients[1][0] += errorQ;
        return (state, double.Hypot(errorP, errorQ));
    }

    private double VoltageAt(int node) => node == 0 ? maxPu : CenterPu + (maxPu - minPu) / 2 * Nodes[node];

    private GridState? Flow(double voltagePu)
    {
        var upstream = new Generator("upstream", feeder.Pcc.Number) { VoltagePu = voltagePu };
        Bus[] start = [.. buses.Select(bus => bus with { VoltagePu = bus.VoltagePu + voltagePu - lastPu })];
        var result = NewtonPowerFlow.Solve(feeder.Grid with { Buses = start, Generators = [upstream] });
        if (!result.Converged)
        {
            return null;
        }

        for (var k = 0; k < buses.Length; k++)
        {
            buses[k] = buses[k] with { VoltagePu = result.State.VoltagePu[k], AngleDeg = result.State.AngleDeg[k] };
        }

        lastPu = voltagePu;
        return result.State;
    }
}
