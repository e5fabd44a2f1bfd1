using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Pieces;

/// <summary>
/// Plays the TSO on an offer: finds the offered point with the least cost − prices·x at a voltage, by sequential
/// quadratic programming in y_p, y_q and the cost. It takes microseconds, where IPOPT would take milliseconds.
/// </summary>
internal sealed class PriceTaker(OfferFrame frame, IEnumerable<Piece> limitPieces, IEnumerable<Piece> costPieces, double baseCost)
{
    private const int MostSteps = 16;

    /// <summary>The least curvature of the model, against slopes of about 1. Less makes the programs ill-conditioned.</summary>
    private const double LeastCurvature = 1e-4;

    /// <summary>No step is longer in y, since the tangents say little further off.</summary>
    private const double LongestStep = 0.2;

    private readonly PieceTable limits = new(limitPieces), costs = new(costPieces);
    private readonly List<Plane> faces = [];
    private readonly List<(Piece? Piece, double Factor)> sources = [];
    private readonly List<(int Face, double Multiplier)> active = [];
    private readonly List<(Piece Piece, double Multiplier)> binding = [];
    private PccPoint gain;

    /// <summary>The TSO on a finished offer.</summary>
    public static PriceTaker Of(OfferShape shape) => new(
        shape.Frame,
        shape.Limits.Select(Piece.OfLimit),
        shape.Costs.DefaultIfEmpty(Polynomial.Empty).Select(cost => new Piece(Quartic.Coefficients(cost), axis: -1)),
        shape.BaseCost);

    /// <summary>
    /// The limits, and then the costs, that a step of some length along p and q could bring into play, by position.
    /// </summary>
    public (List<int> Limits, List<int> Costs) InPlay(PccPoint y, double reach)
    {
        List<int> near = [], dear = [];
        ReadOnlySpan<double> values = limits.At(y), byP = limits.Slopes(0), byQ = limits.Slopes(1);
        for (var k = 0; k < values.Length; k++)
        {
            if (values[k] + reach * (Math.Abs(byP[k]) + Math.Abs(byQ[k])) >= 0)
            {
                near.Add(k);
            }
        }

        values = costs.At(y);
        byP = costs.Slopes(0);
        byQ = costs.Slopes(1);
        var top = System.Numerics.Tensors.TensorPrimitives.IndexOfMax(values);
        for (var k = 0; k < values.Length; k++)
        {
            if (values[k] - values[top] + reach * (Math.Abs(byP[k] - byP[top]) + Math.Abs(byQ[k] - byQ[top])) >= 0)
            {
                dear.Add(k);
            }
        }

        return (near, dear);
    }

    public double CostAt(PccPoint y) => baseCost + costs.Max(y);

    public double ExcessAt(PccPoint y) => limits.Max(y);

    /// <summary>The local optimum that a start leads to, at the start's voltage; null if none is found.</summary>
    public PccPoint? Land(PccPoint prices, PccPoint start) =>
        Descend(prices, start, MostSteps, 1e-5) is var y && limits.Max(y) < 1e-6 ? y : null;

    /// <summary>A point near that optimum.</summary>
    public PccPoint Approach(PccPoint prices, PccPoint start) => Descend(prices, start, MostSteps / 4, 0.02);

    private PccPoint Descend(PccPoint prices, PccPoint y, int mostSteps, double leastStep)
    {
        var unit = Math.Abs(prices.P) * frame.Scale.P + Math.Abs(prices.Q) * frame.Scale.Q + 1e-9;
        var (reach, last) = (LongestStep, default(PccPoint));
        prices = new PccPoint(prices.P / unit, prices.Q / unit, 0);
        gain = frame.SlopeInY(y, prices);
        binding.Clear();
        for (var count = 0; count < mostSteps && Step(y, prices, unit, reach) is { } step; count++)
        {
            // A step back shows that the last went too far, so the next are shorter.
            (y, reach, last) = (y + step, step.Dot(last) < 0 ? Math.Max(step.Length / 2, 2 * limits.Max(y + step)) : reach, step);
            if (step.Length < leastStep)
            {
                break;
            }
        }

        return y;
    }

    /// <summary>The prices in y. Unless the frame is bent, they are the same all over one voltage.</summary>
    private PccPoint Gain(PccPoint y, PccPoint prices) => frame.IsBent ? frame.SlopeInY(y, prices) : gain;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PccPoint? Step(PccPoint y, PccPoint prices, double unit, double reach)
    {
        // With H = L·Lᵀ and u = Lᵀ·(step in y_p, step in y_q, change of cost), the program is a projection in u.
        var (l11, l21, l22) = Curvature(y, prices);
        var l33 = Math.Sqrt(LeastCurvature);
        faces.Clear();
        sources.Clear();
        for (var face = 0; face < 4; face++)
        {
            var (axis, sign) = (face / 2, face % 2 * 2 - 1);
            Add(-Math.Min(reach, 1 - sign * y[axis]), PccPoint.Axis(axis, sign), null, 0);
        }

        // A piece that no step within reach can bring into play is left out.
        ReadOnlySpan<double> values = limits.At(y), byP = limits.Slopes(0), byQ = limits.Slopes(1);
        for (var k = 0; k < values.Length; k++)
        {
            if (values[k] + reach * (Math.Abs(byP[k]) + Math.Abs(byQ[k])) >= 0)
            {
                Add(values[k], new PccPoint(byP[k], byQ[k], 0), limits.Pieces[k], 1);
            }
        }

        values = costs.At(y);
        byP = costs.Slopes(0);
        byQ = costs.Slopes(1);
        var top = 0;
        for (var k = 1; k < values.Length; k++)
        {
            top = values[k] > values[top] ? k : top;
        }

        for (var k = 0; k < values.Length; k++)
        {
            if (values[k] - values[top] + reach * (Math.Abs(byP[k] - byP[top]) + Math.Abs(byQ[k] - byQ[top])) >= 0)
            {
                Add((values[k] - values[top]) / unit, new PccPoint(byP[k] / unit, byQ[k] / unit, -1), costs.Pieces[k], 1 / unit);
            }
        }

        var downhill = Whiten(Gain(y, prices) with { V = -1 });
        if (Projection.Onto(downhill, CollectionsMarshal.AsSpan(faces), active) is not { } u)
        {
            return null;
        }

        binding.Clear();
        foreach (var (face, multiplier) in active)
        {
            if (sources[face] is ({ } piece, var factor))
            {
                binding.Add((piece, multiplier * factor));
            }
        }

        return new PccPoint((u.P - l21 * u.Q / l22) / l11, u.Q / l22, 0) * frame.Free;

        PccPoint Whiten(PccPoint g) => new(g.P / l11, (g.Q - l21 * g.P / l11) / l22, g.V / l33);

        void Add(double value, PccPoint slope, Piece? piece, double factor)
        {
            var normal = Whiten(slope);
            var length = Math.Max(normal.Length, 1e-12);
            faces.Add(new Plane(value / length, 1 / length * normal));
            sources.Add((piece, factor / length));
        }
    }

    /// <summary>The Cholesky factor of the Lagrangian's Hessian, shifted until it is definite.</summary>
    private (double L11, double L21, double L22) Curvature(PccPoint y, PccPoint prices)
    {
        const double Nudge = 1e-4;
        PccPoint here = Slope(y), byP = Slope(y with { P = y.P + Nudge }) - here, byQ = Slope(y with { Q = y.Q + Nudge }) - here;
        double pp = byP.P / Nudge, pq = (byP.Q + byQ.P) / 2 / Nudge, qq = byQ.Q / Nudge;
        var shift = LeastCurvature + Math.Max(0, double.Hypot((pp - qq) / 2, pq) - (pp + qq) / 2);
        var l11 = Math.Sqrt(pp + shift);
        return (l11, pq / l11, Math.Sqrt(Math.Max(LeastCurvature, qq + shift - pq * pq / (pp + shift))));

        PccPoint Slope(PccPoint at)
        {
            var slope = -1 * Gain(at, prices);
            foreach (var (piece, multiplier) in binding)
            {
                slope += multiplier * piece.Near(at).Gradient;
            }

            return slope;
        }
    }
}
