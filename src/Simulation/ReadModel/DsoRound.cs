using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.Results;

/// <summary>One DSO's part in a period. What did not happen, or what an export does not hold, is null.</summary>
internal sealed class DsoRound(Round round, string name, int index)
{
    public string Name => name;

    /// <summary>Its place in <see cref="Journal.EventLog.Dsos"/>.</summary>
    public int Index => index;

    public OfferPrepared? Prepared { get; set; }

    /// <summary>The offer that it sent, even if too late.</summary>
    public OfferMessage? Offer { get; set; }

    /// <summary>Why the TSO cleared without its offer.</summary>
    public FailureData? NoOffer { get; set; }

    public SetpointMessage? Setpoint { get; set; }

    public Dispatched? Dispatched { get; set; }

    /// <summary>What an emulator measured.</summary>
    public PointData? Measured { get; set; }

    public int? DisclosureBytes { get; set; }

    public PointData? Delivered => Dispatched?.Delivered;

    /// <summary>Where the centralized optimum has its PCC.</summary>
    public PointData? CentralizedPoint => round.Benchmarked?.Optimum is { Failure: null } optimum ? optimum.Points[index] : null;

    /// <summary>The first thing that went wrong for it.</summary>
    public FailureData? Failure => NoOffer ?? round.ClearingFailure?.Failure ?? Dispatched?.Failure;

    public string Status =>
        Failure is { } failure ? Results.Status.Of(failure) : Dispatched is null ? Results.Status.Cleared : Results.Status.Ok;

    /// <summary>What its units cost over the period.</summary>
    public double? Cost => Delivered is null ? null : Round.Sum(Dispatched!.CostPerHour) * round.StepHours;

    /// <summary>What its offer said that the setpoint would cost over the period.</summary>
    public double? OfferedCost => field ??=
        Setpoint is null || Offer is null ? null : Offer.Offer.ToModel().CostPerHour(Setpoint.Point.ToModel()) * round.StepHours;

    /// <summary>What the TSO pays it for the active power delivered, at the nodal price; negative when it draws power.</summary>
    public double? ActivePayment => Delivered?.PMw * Setpoint?.PricePerMwh * round.StepHours;

    public double? ReactivePayment => Delivered?.QMvar * Setpoint?.PricePerMvarh * round.StepHours;

    public double? Payment => ActivePayment + ReactivePayment;
}
