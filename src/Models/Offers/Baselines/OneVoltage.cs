using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using static System.FormattableString;

namespace FlexSim.Models.Offers.Baselines;

/// <summary>
/// What <c>pq</c> and <c>polygon</c> share: an offer is made with the PCC held at one voltage, and then stands for all.
/// </summary>
internal static class OneVoltage
{
    /// <summary>Whether the method ignores a voltage range that the feeder has.</summary>
    public static bool Applies(Feeder feeder, OfferSettings settings) =>
        settings.Method is OfferMethod.Pq or OfferMethod.Polygon && feeder.Pcc.MinVoltagePu < feeder.Pcc.MaxVoltagePu;

    /// <param name="feeder">The feeder with its whole range.</param>
    /// <param name="make">Makes the offer of a feeder whose PCC has one voltage.</param>
    public static OfferResult Make(Feeder feeder, Func<Feeder, OfferResult> make)
    {
        var made = make(Held(feeder));
        return made.Offer is { } offer ? made with { Offer = Spread(offer, feeder.Pcc) } : made with
        {
            Failure = Invariant($"It has no region at {Voltage(feeder.Pcc):0.####} pu, the one voltage that its method tries."),
        };
    }

    /// <summary>Prices an offer anew at its one voltage.</summary>
    public static Offer Refit(Offer offer, Feeder feeder, Func<Offer, Feeder, Offer> refit) =>
        Spread(refit(Between(offer, Voltage(feeder.Pcc), Voltage(feeder.Pcc)), Held(feeder)), feeder.Pcc);

    private static double Voltage(Bus pcc) => Math.Clamp(1, pcc.MinVoltagePu, pcc.MaxVoltagePu);

    private static Feeder Held(Feeder feeder)
    {
        var held = feeder.Pcc with { MinVoltagePu = Voltage(feeder.Pcc), MaxVoltagePu = Voltage(feeder.Pcc) };
        return feeder with
        {
            Grid = feeder.Grid with { Buses = [.. feeder.Grid.Buses.Select(bus => bus.Number == held.Number ? held : bus)] },
        };
    }

    private static Offer Spread(Offer offer, Bus pcc) => Between(offer, pcc.MinVoltagePu, pcc.MaxVoltagePu) with
    {
        Cuts = [.. offer.Cuts.Select(Level)],
        CostPlanes = [.. offer.CostPlanes.Select(Level)],
    };

    private static Offer Between(Offer offer, double minPu, double maxPu) =>
        offer with { Min = offer.Min with { V = minPu }, Max = offer.Max with { V = maxPu } };

    /// <summary>A plane that came from multipliers has a slope in v, though it was taken at one voltage.</summary>
    private static Plane Level(Plane plane) => plane with { Gradient = plane.Gradient with { V = 0 } };
}
