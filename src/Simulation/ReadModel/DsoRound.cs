using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.ReadModel;

/// <summary>One DSO's part in a period. What did not happen, or what an export does not hold, is null.</summary>
internal sealed class DsoRound(Round round, string name, int index)
{
    private readonly List<Traffic> traffic = [];

    public string Name => name;

    /// <summary>Its place in <see cref="Journal.EventLog.Dsos"/>.</summary>
    public int Index => index;

    public OfferPrepared? Prepared { get; set; }

    /// <summary>The last message that it sent, even if too late.</summary>
    public Exchange? LastSent { get; private set; }

    /// <summary>The last offer among its messages.</summary>
    public OfferData? Offer { get; private set; }

    /// <summary>Why the TSO cleared without its offer.</summary>
    public FailureData? NoOffer { get; set; }

    /// <summary>The limits of its grid that cannot be held together, if that is why it failed.</summary>
    public SolveFailure? Diagnosis { get; set; }

    public SetpointData? Setpoint { get; private set; }

    /// <summary>What its link carried, in the order in which each type first went.</summary>
    public IReadOnlyList<Traffic> Traffic => traffic;

    /// <summary>The time that its own messages spent on the link, up and down.</summary>
    public double LinkSeconds { get; private set; }

    /// <summary>What needs and plans asked of its units.</summary>
    public Guided? Guided { get; set; }

    public Dispatched? Dispatched { get; set; }

    /// <summary>What an emulator measured.</summary>
    public PointData? Measured { get; set; }

    public int? DisclosureBytes { get; set; }

    public PointData? Delivered => Dispatched?.Delivered;

    /// <summary>Where its tap changers stood, in its plan's order; empty in another operator's export.</summary>
    public IReadOnlyList<int> TapPositions => (IReadOnlyList<int>?)Dispatched?.States?.TapPositions ?? [];

    /// <summary>Where the centralized optimum has its PCC.</summary>
    public PointData? CentralizedPoint => round.Benchmarked?.Optimum is { Failure: null } optimum ? optimum.Points[index] : null;

    /// <summary>The first thing that went wrong for it.</summary>
    public FailureData? Failure => NoOffer ?? round.ClearingFailure?.Failure ?? Dispatched?.Failure;

    public string Status =>
        Failure is { } failure ? ReadModel.Status.Of(failure) : Dispatched is null ? ReadModel.Status.Cleared : ReadModel.Status.Ok;

    /// <summary>What its units cost over the period.</summary>
    public double? Cost => Delivered is null ? null : Round.Sum(Dispatched!.CostPerHour) * round.StepHours;

    /// <summary>The worth that its stores gained over the period.</summary>
    public double Worth => (Dispatched?.WorthPerHour ?? 0) * round.StepHours;

    /// <summary>
    /// What its offer said that the setpoint would cost over the period. An offer has the stores' worth in it, which is taken out
    /// again where the log holds the dispatch.
    /// </summary>
    public double? OfferedCost => field ??=
        Setpoint is null || Offer is null
            ? null
            : Offer.ToModel().CostPerHour(Setpoint.Point.ToModel()) * round.StepHours + Worth;

    /// <summary>What the TSO pays it for the active power delivered, at the nodal price; negative when it draws power.</summary>
    public double? ActivePayment => Delivered?.PMw * Setpoint?.PricePerMwh * round.StepHours;

    public double? ReactivePayment => Delivered?.QMvar * Setpoint?.PricePerMvarh * round.StepHours;

    public double? Payment => ActivePayment + ReactivePayment;

    public GuideData? GuideOf(int unit) => Guided?.Guides.FirstOrDefault(guide => guide.Unit == unit);

    /// <summary>Takes in a message on its link, once.</summary>
    public void Carry(Passage passage, bool up)
    {
        var message = passage.Message;
        (LastSent, Offer, Setpoint) = (up ? message : LastSent, message.Offer ?? Offer, message.Setpoint ?? Setpoint);
        LinkSeconds += passage.LinkSeconds;
        var sum = TrafficOf(message.Type, up);
        if (sum is null)
        {
            traffic.Add(sum = new Traffic(up, message.Type));
        }

        sum.Add(passage);
    }

    /// <summary>What its link carried of one type, one way; null if nothing.</summary>
    public Traffic? TrafficOf(string type, bool up) => traffic.Find(known => known.Up == up && known.Type == type);
}
