using FlexSim.Models.Offers.Economic;

namespace FlexSim.Actors.Protocol;

internal sealed partial class Exchange
{
    /// <summary>The payload's name in tables and in <c>flexsim log</c>.</summary>
    public string Type => PayloadCase switch
    {
        PayloadOneofCase.Offer => "offer",
        PayloadOneofCase.Setpoint => "setpoint",
        PayloadOneofCase.Signal => "signal",
        PayloadOneofCase.Outlook or PayloadOneofCase.Expectations => "outlook",
        PayloadOneofCase.Delivery => "delivery",
        _ => "absence",
    };

    /// <summary>
    /// Whether it stands for what happens at the PCC of a DSO whose offer did not come, and is no communication.
    /// </summary>
    public bool IsNotional => Setpoint?.Assumed ?? Delivery?.Metered ?? false;
}

internal sealed partial class SetpointData
{
    public PointData Point => new() { PMw = PMw, QMvar = QMvar, VPu = VPu };

    public Terms Terms => new(PricePerMwh, PricePerMvarh, VPu);

    public static SetpointData At(PointData point, double pricePerMwh, double pricePerMvarh) =>
        new() { PMw = point.PMw, QMvar = point.QMvar, VPu = point.VPu, PricePerMwh = pricePerMwh, PricePerMvarh = pricePerMvarh };
}

internal sealed partial class Event
{
    /// <summary>The message that was sent or received; null for the other events.</summary>
    public Passage? Passage => Sent ?? Received;

    /// <summary>The event's name for people. A message is named after what it carries, such as <c>offer_sent</c>.</summary>
    public string Name => Passage is { } passage
        ? $"{passage.Message.Type}_{(Sent is null ? "received" : "sent")}"
        : Descriptor.FindFieldByNumber((int)FactCase).Name;
}
