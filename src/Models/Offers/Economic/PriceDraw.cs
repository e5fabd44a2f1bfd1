using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// Draws terms that matter to a feeder. Active prices lie around and between its units' marginal costs, anywhere in the range
/// that markets see, and below zero. Reactive prices have either sign and are mostly small.
/// </summary>
internal sealed class PriceDraw
{
    /// <summary>Prices per MWh are drawn from this range at least, which is widened to hold the units' own costs.</summary>
    private const double Lowest = 3, Highest = 300;

    /// <summary>The rarity of terms outside a focus.</summary>
    private const double JumpRarity = 5;

    private readonly (double Low, double High)[] marginals;
    private readonly double[] steps;
    private readonly double minPu, maxPu;
    private readonly Focus? focus;

    public PriceDraw(Feeder feeder, double minPu, double maxPu, Focus? focus = null)
    {
        (this.minPu, this.maxPu, this.focus) = (minPu, maxPu, focus);
        marginals =
        [
            .. feeder.Units.Where(unit => unit.Capability.MaxPMw > unit.Capability.MinPMw)
                .Select(unit => (Marginal(unit, unit.Capability.MinPMw), Marginal(unit, unit.Capability.MaxPMw)))
                .Where(range => range != (0, 0)),
        ];
        double[] costs =
            [.. marginals.SelectMany(range => new[] { Math.Abs(range.Low), Math.Abs(range.High) }).Where(c => c > 0)];
        steps = [Math.Max(Lowest / 100, costs.Append(3 * Lowest).Min() / 3), .. costs, 1.5 * costs.Append(Highest / 1.5).Max()];
        steps = [.. steps.Distinct().Order()];
    }

    /// <summary>The highest price per MWh that is drawn.</summary>
    public double Dearest => steps[^1];

    /// <summary>Terms that spread evenly however few they are.</summary>
    public Terms[] Next(int count, Random random) =>
        [.. Designs.LatinHypercube(count, random).Select(u => focus is null ? Anywhere(u, random) : Near(focus, u, random))];

    private Terms Anywhere(PccPoint u, Random random)
    {
        var price = Active((u.P + 1) / 2, random);
        var size = Math.Abs(u.Q);

        // Transmission grids seldom price a Mvar above a fifth of a MW, unless a voltage limit binds.
        var ratio = size < 0.87 ? 0.2 * Math.Pow(size / 0.87, 3.5) : 0.2 * Math.Pow(50, (size - 0.87) / 0.13);
        return new Terms(price, Math.CopySign(ratio * price, u.Q), Level(u.V))
        {
            Rarity = (price < 0 ? 3 : 1) * Math.Min(100, 1 + Math.Pow(ratio / 0.12, 2)),
        };
    }

    /// <summary>
    /// Half the terms lie in the focus. The others have any active price, which can jump while the grid's state stays, or any
    /// voltage, to which a cost that is too low there would lure the TSO.
    /// </summary>
    private Terms Near(Focus around, PccPoint u, Random random)
    {
        var terms = around.At(u.P > 0 ? 2 * u.P - 1 : 0, u.Q, u.V);
        terms = terms with { VoltagePu = Math.Clamp(terms.VoltagePu, minPu, maxPu) };
        if (u.P >= -0.4)
        {
            return u.P > 0 ? terms : terms with { VoltagePu = Level(u.V), Rarity = JumpRarity };
        }

        var price = Active(random.NextDouble(), random);
        return new Terms(price, price * terms.Ratio, terms.VoltagePu) { Rarity = price < 0 ? 3 * JumpRarity : JumpRarity };
    }

    /// <summary>A TSO lands on a limit of the voltage far more often than on any one value between.</summary>
    private double Level(double offset) => double.Lerp(minPu, maxPu, Math.Clamp(0.55 + 0.6 * offset, 0, 1));

    private static double Marginal(Unit unit, double pMw) => unit.ActiveCost.Polynomial(pMw).Slope
        + unit.ActiveCost.Lines.DefaultIfEmpty().MaxBy(line => line.Intercept + line.Slope * pMw).Slope;

    private static double Between(double low, double high, Random random) => low * Math.Pow(high / low, random.NextDouble());

    private double Active(double share, Random random)
    {
        if (share > 0.45 && marginals.Length > 0)
        {
            var (low, high) = marginals[random.Next(marginals.Length)];
            var near = double.Lerp(low, high, random.NextDouble()) * Math.Pow(1.6, Math.Pow(2 * random.NextDouble() - 1, 3));
            return Math.Abs(near) < steps[0] ? steps[0] : near;
        }

        var gap = random.Next(steps.Length - 1);
        return share < 0.13 ? -Between(steps[0], steps[^1], random)
            : share < 0.3 ? Between(steps[0], steps[^1], random)
            : Between(steps[gap], steps[gap + 1], random);
    }
}
