using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// The largest of some cubics need not be convex. So a landing from a market's best point can miss a <i>lure</i>: a far point
/// where the cost model dips, and where a TSO that starts elsewhere would end. This looks for one all over the surface.
/// </summary>
internal sealed class Lures(OfferFrame frame, PriceTaker tso, List<PccPoint> surface)
{
    /// <summary>Points further than this from a market's voltage, in y, say little about it.</summary>
    private const double VoltageReach = 0.25;

    private readonly (PccPoint Y, PccPoint X, double Cost)[] points = [.. surface.Select(y => (y, frame.ToX(y), tso.CostAt(y)))];

    /// <summary>
    /// The better of the landings from a market's best point and from its strongest lure; null if there is none.
    /// </summary>
    public PccPoint? Land(Market market)
    {
        var (prices, near) = (market.Terms.Prices, tso.Land(market.Terms.Prices, market.At));
        return near is { } y && Strongest(market, Loss(y) - market.Allowed) is { } lure
            && tso.Land(prices, lure with { V = y.V }) is { } far && Loss(far) < Loss(y) - market.Allowed
            ? far
            : near;

        double Loss(PccPoint at) => market.Loss(frame.ToX(at), tso.CostAt(at));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PccPoint? Strongest(Market market, double below)
    {
        PccPoint? lure = null;
        foreach (var (y, x, cost) in points)
        {
            if (Math.Abs(y.V - market.At.V) < VoltageReach && market.Loss(x, cost) is var loss && loss < below)
            {
                (lure, below) = (y, loss);
            }
        }

        return lure;
    }
}
