using Google.Protobuf;

namespace FlexSim.Actors.Protocol;

/// <summary>The one place that knows the events of older formats. One old event becomes one of today's.</summary>
internal static class Lifting
{
    public static Event ToToday(Event fact) => fact.FactCase switch
    {
        Event.FactOneofCase.OfferSent => new() { Period = fact.Period, UnixMs = fact.UnixMs, Sent = Of(fact.OfferSent) },
        Event.FactOneofCase.SetpointSent => new() { Period = fact.Period, UnixMs = fact.UnixMs, Sent = Of(fact.SetpointSent) },
        Event.FactOneofCase.OfferReceived =>
            new() { Period = fact.Period, UnixMs = fact.UnixMs, Received = Of(fact.OfferReceived) },
        Event.FactOneofCase.SetpointReceived =>
            new() { Period = fact.Period, UnixMs = fact.UnixMs, Received = Of(fact.SetpointReceived) },
        Event.FactOneofCase.DsoStarted when fact.DsoStarted.InheritedDigest is { IsEmpty: false } digest => new(fact)
        {
            DsoStarted = { InheritedDigest = ByteString.Empty, InheritedPrepared = new OfferPrepared { InputDigest = digest } },
        },
        _ => fact,
    };

    // Format 1 knew one round over instant links. Its messages keep their serialized size, so its byte counts stay.
    private static Passage Of(OfferMessage old) =>
        new() { Message = new Exchange { Period = old.Period, Dso = old.Dso, Offer = old.Offer } };

    private static Passage Of(SetpointMessage old) => new()
    {
        Message = new Exchange
        {
            Period = old.Period,
            Dso = old.Dso,
            Setpoint = SetpointData.At(old.Point, old.PricePerMwh, old.PricePerMvarh),
        },
    };
}
