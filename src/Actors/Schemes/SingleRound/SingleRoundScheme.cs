using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Schemes.SingleRound;

/// <summary>Each DSO offers a region with its costs, and the TSO answers with setpoints.</summary>
internal static class SingleRoundScheme
{
    private const string Name = "single-round";

    /// <summary>In the offer's own coordinates, where the box spans about −1 to 1.</summary>
    private const double Tolerance = 1e-6;

    public static SchemeKind Kind { get; } = new(
        Name, [], (_, method) => new Scheme(Name, new OfferingDso(method), new ClearingTso()) { Objection = Objection })
    {
        UsesOffers = true,
    };

    private static string? Objection(Exchange last, SetpointData setpoint) =>
        last.Offer?.ToModel().Contains(setpoint.Point.ToModel(), Tolerance) == true ? null : "lies outside its offer";
}
