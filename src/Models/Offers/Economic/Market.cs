using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// Some terms, with the best that the true feeder can do under them. The offer's <i>regret</i> there is the true cost − prices·x
/// where the TSO lands, less that best. Each market says how exact the offer must be around its best point.
/// </summary>
internal sealed class Market
{
    /// <summary>The regret to aim for, as a share of the prices times the region's half-widths. Less takes more pieces.</summary>
    private const double Aim = 2e-4;

    /// <summary>The least depth that the solver and the rounded coefficients can hold.</summary>
    private const double TightestDepth = 2e-5;

    /// <summary>At this distance in y from a market's best point, its demands are half as strict.</summary>
    private const double Vicinity = 0.15;

    /// <summary>At this distance, they are no stricter than where there is no market.</summary>
    private const double Remote = 0.6;

    /// <summary>The cost model may err at a point by this share of what the TSO would lose by landing there.</summary>
    private const double LureShare = 0.15;

    private const int MostTightenings = 3;

    private readonly PccPoint slope;
    private readonly double loosestDepth;
    private int tightenings;

    public Market(Terms terms, RegionSample best, OfferFrame frame, double idleCost, double loosestDepth)
    {
        this.loosestDepth = loosestDepth;
        (Terms, Place, Best, At) = (terms, terms.Place, best, frame.ToY(best.Point));
        slope = terms.Prices with { V = frame.Free.V * best.Gradient.V };
        Slope = frame.SlopeInY(At, slope) * frame.Free;
        Pull = (frame.SlopeInY(At, terms.Prices) with { V = 0 }).Length;
        Stake = Math.Max(StakeUnder(terms, frame), Math.Abs(best.Value - idleCost) / 4);
        Allowed = AllowedUnder(terms, frame) + terms.Rarity * Aim * (Stake - StakeUnder(terms, frame));
        Depth = Math.Clamp(Allowed / 2 / Pull, TightestDepth, loosestDepth);
        Tolerance = Allowed / 2;
    }

    public Terms Terms { get; }

    /// <inheritdoc cref="Terms.Place"/>
    public PccPoint Place { get; }

    public RegionSample Best { get; }

    /// <summary>The best point in y.</summary>
    public PccPoint At { get; }

    /// <summary>The prices in y, with what the voltage is worth at the best point.</summary>
    public PccPoint Slope { get; }

    /// <summary>The most that a step of 1 in y along p and q can earn there.</summary>
    public double Pull { get; }

    /// <summary>The prices times the region's half-widths: the size of what the flexibility is worth, per hour.</summary>
    public double Stake { get; }

    /// <summary>The regret per hour that is good enough.</summary>
    public double Allowed { get; }

    /// <summary>The regret per hour when it was last played.</summary>
    public double Regret { get; set; } = double.PositiveInfinity;

    /// <summary>Where the TSO landed then, in y.</summary>
    public PccPoint? Landing { get; set; }

    /// <summary>How far a piece may stand off at the best point, in y.</summary>
    public double Depth { get; private set; }

    /// <summary>By how much the cost may err there, per hour.</summary>
    private double Tolerance { get; set; }

    /// <summary>The regret per hour that is good enough under some terms. Delivery's tolerance blurs any less.</summary>
    public static double AllowedUnder(Terms terms, OfferFrame frame) =>
        terms.Rarity * (Aim * StakeUnder(terms, frame) + Delivery.ToleranceMva / 10 * terms.Prices.Length);

    /// <summary>By what share of the stake a regret is more than is allowed.</summary>
    public double Excess(double regret) => Math.Clamp((regret - Allowed) / (Stake + 1e-9), 0, 1);

    /// <summary>What landing at a point loses against the best one, to first order in the voltage.</summary>
    public double Loss(PccPoint x, double costPerHour) => costPerHour - Best.Value - slope.Dot(x - Best.Point);

    /// <summary>The least of a depth and those that some markets allow at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double DepthAt(List<Market> markets, PccPoint y, double depth)
    {
        foreach (var market in CollectionsMarshal.AsSpan(markets))
        {
            depth = market.Depth < depth && market.DepthAt(y) is var own && own < depth ? own : depth;
        }

        return depth;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DepthAt(PccPoint y)
    {
        var square = (y - At).Dot(y - At);
        var remote = square * (1 / (Remote * Remote));
        return Depth * (1 + square * (1 / (Vicinity * Vicinity))) + loosestDepth * remote * remote * remote;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToleranceAt(PccPoint y, PccPoint x, double costPerHour) =>
        Tolerance * (1 + (y.V - At.V) * (y.V - At.V) / (Vicinity * Vicinity)) + LureShare * Math.Abs(Loss(x, costPerHour));

    /// <summary>Asks for as much more as the last regret was too high, unless the offer fails what was asked before.</summary>
    /// <param name="cutOffBy">How far the best point lies outside the offer.</param>
    public bool Tighten(double cutOffBy)
    {
        if (Regret <= Allowed || cutOffBy > 2 * Depth || tightenings++ >= MostTightenings)
        {
            return false;
        }

        var factor = Math.Clamp(0.7 * Allowed / Regret, 0.1, 0.6);
        (Depth, Tolerance) = (Math.Max(TightestDepth, factor * Depth), Math.Max(Allowed / 10, factor * factor * Tolerance));
        return true;
    }

    /// <summary>A region that is thin in p still moves the losses, which are some tenth of its length.</summary>
    private static double StakeUnder(Terms terms, OfferFrame frame) =>
        Math.Abs(terms.PerMwh) * Math.Max(frame.Scale.P, frame.Scale.Q / 10) + Math.Abs(terms.PerMvarh) * frame.Scale.Q;
}
