using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Sampling;
using static System.FormattableString;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// The terms to expect of a TSO whose last few setpoints were alike. An offer then needs to be exact near those only. It still
/// spans the whole region, and follows the merit order at any active price, but elsewhere it is coarser and so far cheaper.
/// </summary>
/// <param name="Last">The terms of the last setpoint.</param>
internal sealed record Focus(Terms Last)
{
    /// <summary>
    /// The setpoints that must be alike, and the most that are looked at. More makes a surprise rarer, and a focus too.
    /// </summary>
    public const int LeastSetpoints = 2, MostSetpoints = 3;

    /// <summary>How far a focus reaches: as a factor on the active price, in the ratio of the two prices, and in pu.</summary>
    private const double PriceReach = 1.6, RatioReach = 0.04, VoltageReach = 0.015;

    /// <summary>
    /// The terms of the last setpoints, oldest first; null unless each lay well within the focus of the one before.
    /// </summary>
    public static Focus? After(IReadOnlyList<Terms> recent) =>
        recent.Count >= LeastSetpoints && recent.Zip(recent.Skip(1), (before, then) => new Focus(before).Distance(then))
            .TakeLast(MostSetpoints - 1).All(distance => distance < 0.6)
            ? new Focus(recent[^1])
            : null;

    /// <summary>How far some terms lie from the last, where the focus ends at 1. NaN for a price of another sign.</summary>
    public double Distance(Terms terms) => Math.Max(
        Math.Abs(Math.Log(terms.PerMwh / Last.PerMwh, PriceReach)),
        Math.Max(Math.Abs(terms.Ratio - Last.Ratio) / RatioReach, Math.Abs(terms.VoltagePu - Last.VoltagePu) / VoltageReach));

    /// <summary>A note on the regret that an offer with this focus had at its setpoint; null if that was small.</summary>
    public string? Loss(
        Terms terms, Feeder feeder, Offer offer, PccPoint delivered, double costPerHour, CancellationToken cancellation)
    {
        var solver = FastRegionSolver.Of(feeder, cancellation);
        solver.FallsBack = false;
        if (terms.Best(solver, feeder) is not { } best)
        {
            return null;
        }

        var regret = costPerHour - best.Value - terms.Prices.Dot(delivered - best.Point);
        var stake = new PccPoint(Math.Abs(terms.PerMwh), Math.Abs(terms.PerMvarh), 0).Dot(offer.Max - offer.Min) / 2;
        return regret > EconomicOffer.HighRegret * stake + Delivery.ToleranceMva * terms.Prices.Length
            ? Invariant($"Its focused offer lost {regret:0.###} per hour at the setpoint's terms")
                + (Distance(terms) <= 1 ? "." : ", which jumped. With 'focus: false' it would expect any.")
            : null;
    }

    /// <summary>The terms at some offsets from −1 to 1. They crowd towards the last ones.</summary>
    public Terms At(double price, double ratio, double voltage)
    {
        var perMwh = Last.PerMwh * Math.Pow(PriceReach, price * price * price);
        return new Terms(
            perMwh, perMwh * (Last.Ratio + RatioReach * ratio * ratio * ratio),
            Last.VoltagePu + VoltageReach * voltage * Math.Abs(voltage));
    }
}
