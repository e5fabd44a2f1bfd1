using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Runtime;

/// <summary>
/// The programs that play DSOs from outside. A task that fails stops the run, which asks again when it is resumed.
/// </summary>
internal interface IOutside
{
    /// <summary>The DSOs that have been asked and have not answered.</summary>
    IReadOnlyList<string> Awaited { get; }

    Task<OutsideOffer> AskOfferAsync(string dso, int period, CancellationToken cancellation);

    Task<OutsideDelivery> AskDeliveryAsync(Exchange setpoint, CancellationToken cancellation);
}

/// <param name="Offer">A sound offer; null if there is none.</param>
/// <param name="Cause">Why there is none.</param>
internal sealed record OutsideOffer(OfferData? Offer, string? Cause);

/// <param name="Delivery">Null if nothing was dispatched. Its range is 0 to 0 if the program gave none.</param>
/// <param name="Cost">The cost of the period.</param>
/// <param name="Cause">Why the period failed for it, if it did.</param>
internal sealed record OutsideDelivery(DeliveryData? Delivery, double Cost, string? Cause);
