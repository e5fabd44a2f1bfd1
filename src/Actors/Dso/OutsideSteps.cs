using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Schemes;
using FlexSim.Models.Sampling;
using static System.FormattableString;

namespace FlexSim.Actors.Dso;

/// <summary>The steps of a DSO that another program plays: its answers become the events that a DSO's own solves give.</summary>
internal static class OutsideSteps
{
    /// <summary>The DSO's next step if that needs no offer from the program; otherwise null.</summary>
    public static IReadOnlyList<Event>? Unasked(DsoState state, Exchange? heard) =>
        heard is null && state.Run.HoldsOutlook(state.Period)
            ? [DsoOutlook.Withheld(state, FailureKind.Outlook, "It is played from outside, and takes no part in outlooks.")]
            : state.Plan.IsSilent(state.Period)
                ? [.. Heard(state, heard), DsoSolves.Withheld(state, FailureKind.Silent, "It is silent by schedule.")]
                : null;

    public static IReadOnlyList<Event> Offered(DsoState state, Exchange? heard, OutsideOffer answer) =>
    [
        .. Heard(state, heard),
        answer.Offer is { } offer
            ? DsoSolves.Sent(state, 0, DsoMove.Send(offer))
            : DsoSolves.Withheld(state, FailureKind.NoRegion, answer.Cause!),
    ];

    /// <summary>
    /// Nobody here can tell why a delivery is off its setpoint, so that is a failure only if the program says so.
    /// </summary>
    public static IReadOnlyList<Event> Delivered(DsoState state, Exchange message, OutsideDelivery answer)
    {
        var (delivery, setpoint) = (answer.Delivery, message.Setpoint);
        var dispatched = new Dispatched { Delivered = delivery?.Point, States = new UnitStatesData() };
        if (answer.Cause is { } cause)
        {
            var kind = delivery is null ? FailureKind.Dispatch : FailureKind.Shortfall;
            dispatched.Failure = new FailureData { Kind = kind, Operator = state.Name, Cause = cause };
        }
        else if (setpoint.Assumed || !Delivery.Meets(delivery!.Point.ToModel(), setpoint.Point.ToModel()))
        {
            var (mw, mvar, _) = delivery!.Point.ToModel() - setpoint.Point.ToModel();
            dispatched.Deviation = Invariant($"Its delivery is off the setpoint by {mw:G4} MW and {mvar:G4} Mvar.");
        }

        if (delivery is not null)
        {
            dispatched.CostPerHour.Add(answer.Cost / state.Run.StepHours);
            (delivery.MinPu, delivery.MaxPu) = delivery.MaxPu > 0
                ? (delivery.MinPu, delivery.MaxPu)
                : OfferedVoltages(state, setpoint);
        }

        return DsoDispatch.Framed(state, message, [new Event { Period = state.Period, Dispatched = dispatched }], delivery);
    }

    /// <summary>Without an offer, only the TSO's own limits bind.</summary>
    private static (double MinPu, double MaxPu) OfferedVoltages(DsoState state, SetpointData setpoint)
    {
        var offer = state.Answer?.Offer?.ToModel();
        var (minPu, maxPu) = offer is null ? (0.5, 1.5) : offer.Ladder?.Outer ?? (offer.Min.V, offer.Max.V);
        return (Math.Min(minPu, setpoint.VPu), Math.Max(maxPu, setpoint.VPu));
    }

    private static Event[] Heard(DsoState state, Exchange? heard) =>
        heard is null ? [] : [new Event { Period = state.Period, OutlookMissed = heard.Absence }];
}
