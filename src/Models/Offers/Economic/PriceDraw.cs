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

    private readonly (double Low, double High)[] marginals;
    private readonly double[] steps;
    private readonly double minPu, maxPu;

    public PriceDraw(Feeder feeder, double minPu, double maxPu)
    {
        (this.minPu, this.maxPu) = (minPu, maxPu);
        marginals =
        [
            .. feeder.Units.Where(unit => unit.Capability.MaxPMw > unit.Capability.MinPMw)
                .Select(unit => (Marginal(unit, unit.Capability.MinPMw), Marginal(unit, unit.Capability.MaxPMw)))
                .Where(range => range != (0, 0)),
        ];
        double[] costs = [.. marginals.SelectMany(range => new[] { Math.Abs(range.Low), Math.Abs(range.High) }).Where(c => c > 0)];
        steps = [Math.Max(Lowest / 100, costs.Append(3 * Lowest).Min() / 3), .. costs, 1.5 * costs.Append(Highest / 1.5).Max()];
        steps = [.. steps.Distinct().Order()];
    }

    /// <summary>The highest price per MWh that is drawn.</summary>
    public double Dearest => steps[^1];

    /// <summary>Terms that spread evenly however few they are.</summary>
    public Terms[] Next(int count, Random random) => [.. Designs.LatinHypercube(count, random).Select(u =>
    {
        var price = Active((u.P + 1) / 2, random);
        var size = Math.Abs(u.Q);

        // Transmission grids seldom price a Mvar above a fifth of a MW, unless a voltage limit binds.
        var ratio = size < 0.87 ? 0.2 * Math.Pow(size / 0.87, 3.5) : 0.2 * Math.Pow(50, (size - 0.87) / 0.13);

        // A TSO lands on a limit of the voltage far more often than on any one value between.
        var level = Math.Clamp(0.55 + 0.6 * u.V, 0, 1);
        return new Terms(price, Math.CopySign(ratio * price, u.Q), double.Lerp(minPu, maxPu, level));
    })];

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
