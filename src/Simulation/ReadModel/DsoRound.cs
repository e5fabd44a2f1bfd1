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
    public FailureData? Failure => Absence ?? round.ClearingFailure?.Failure ?? Dispatched?.Failure;

    /// <summary>Why it is out of the period, unless its fallback kept it in.</summary>
    public FailureData? Absence => Setpoint is { Assumed: true } ? null : NoOffer;

    /// <summary>What it told the TSO of its dispatch, in a run that rebalances.</summary>
    public DeliveryData? Delivery { get; private set; }

    /// <summary>Why it is off its setpoint, if that is no failure.</summary>
    public string? Deviation => Delivery is { Deviates: true }
        ? $"{NoOffer?.Cause} {Dispatched?.Deviation ?? "Its delivery is off the setpoint."}".Trim()
        : null;

    /// <summary>
    /// |delivered − setpoint| in p over the period. A setpoint that is met within the solvers' tolerance leaves none.
    /// </summary>
    public double? ImbalanceMwh => (Delivered ?? Delivery?.Point)?.PMw - Setpoint?.PMw is not { } mw ? null
        : Math.Abs(mw) > Models.Sampling.Delivery.ToleranceMva ? Math.Abs(mw) * round.StepHours : 0;

    /// <summary>The measured figures that it began the period with.</summary>
    public FedBack? FedBack { get; set; }

    public string Status => Failure is { } failure ? ReadModel.Status.Of(failure)
        : Deviation is not null ? ReadModel.Status.Rebalanced
        : Dispatched is null ? ReadModel.Status.Cleared : ReadModel.Status.Ok;

    /// <summary>What its units cost over the period.</summary>
    public double? Cost => Delivered is null ? null : Round.Sum(Dispatched!.CostPerHour) * round.StepHours;

    /// <summary>The worth that its stores gained over the period.</summary>
    public double Worth => (Dispatched?.WorthPerHour ?? 0) * round.StepHours;

    /// <summary>
    /// What its offer said that the setpoint would cost over the period. An offer has the stores' worth in it, which is taken out
    /// again where the log holds the dispatch.
    /// </summary>
    public double? OfferedCost => field ??=
        Setpoint is null or { Assumed: true } || Offer is null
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
        (Offer, Setpoint, Delivery) = (message.Offer ?? Offer, message.Setpoint ?? Setpoint, message.Delivery ?? Delivery);
        if (message.IsNotional)
        {
            return;
        }

        // A delivery comes after the rounds, and nobody's setpoint waits for it.
        if (message.Delivery is null)
        {
            (LastSent, LinkSeconds) = (up ? message : LastSent, LinkSeconds + passage.LinkSeconds);
        }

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
