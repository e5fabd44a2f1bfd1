using System.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// Loads of constant current, S = C·|V|, which draw I = conj(C)·V/|V|. Only a turn of V changes that, so its slope is
/// E = conj(C)/|V| times the projection across V.
/// </summary>
internal sealed class CurrentLoads((int Node, Complex Current)[] loads)
{
    /// <summary>E by load, as of the last linearisation.</summary>
    public (int Node, Block2 Slope)[] Slopes { get; } = [.. loads.Select(load => (load.Node, default(Block2)))];

    public void Reset()
    {
        for (var k = 0; k < loads.Length; k++)
        {
            Slopes[k].Slope = default;
        }
    }

    public void Linearize(SweepFlow flow)
    {
        for (var k = 0; k < loads.Length; k++)
        {
            var (re, im) = (flow.Re[loads[k].Node], flow.Im[loads[k].Node]);
            Slopes[k].Slope = Block2.Of(loads[k].Current / Math.Pow(re * re + im * im, 1.5))
                * new Block2(im * im, -re * im, -re * im, re * re);
        }
    }

    /// <summary>Adds E·Δ − I to a sweep's right-hand side.</summary>
    public void AddTo(double[] re, double[] im, SweepFlow flow, double[] deltaRe, double[] deltaIm)
    {
        for (var k = 0; k < loads.Length; k++)
        {
            var (node, slope) = Slopes[k];
            var current = loads[k].Current * flow.Voltage(node) / GridLimits.Length(flow.Voltage(node));
            re[node] += slope.A * deltaRe[node] + slope.B * deltaIm[node] - current.Real;
            im[node] += slope.C * deltaRe[node] + slope.D * deltaIm[node] - current.Imaginary;
        }
    }
}
