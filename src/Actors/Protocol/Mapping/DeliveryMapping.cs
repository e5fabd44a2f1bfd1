using FlexSim.Models.Operation;

namespace FlexSim.Actors.Protocol;

internal static class DeliveryMapping
{
    public static DeliveryData ToData(this FixedExchange exchange) => new()
    {
        Point = exchange.Point.ToData(),
        MinPu = exchange.MinPu,
        MaxPu = exchange.MaxPu,
        Curve = { exchange.Slope.PMw, exchange.Slope.QMvar, exchange.Bend.PMw, exchange.Bend.QMvar },
    };

    public static FixedExchange ToModel(this DeliveryData delivery)
    {
        var exchange = new FixedExchange(delivery.Point.ToModel(), delivery.MinPu, delivery.MaxPu);
        return delivery.Curve.ToPowers() is [var slope, var bend] ? exchange with { Slope = slope, Bend = bend } : exchange;
    }
}
