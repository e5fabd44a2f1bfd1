using FlexSim.Actors.Links;
using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;
using Google.Protobuf.Collections;
using NodaTime;
using Kind = FlexSim.Actors.Protocol.Event.FactOneofCase;

namespace FlexSim.Simulation.ReadModel;

/// <summary>
/// One period, joined from every stream: what all tables, reports and messages are made from. Lists follow the order of the
/// plans in <see cref="EventLog.Tso"/> and <see cref="EventLog.Dso"/>. Costs are cost per hour × the step.
/// </summary>
internal sealed class Round
{
    private const int CausesTold = 10;

    private static readonly Stepped[] OnlyRound = [new()];

    private readonly EventLog log;
    private readonly List<Stepped> tsoSteps = [];

    public Round(EventLog log, int period)
    {
        (this.log, Period) = (log, period);
        var dsos = new DsoRound[log.Dsos.Count];
        for (var i = 0; i < dsos.Length; i++)
        {
            dsos[i] = new DsoRound(this, log.Dsos[i], i);
        }

        (Dsos, Outlook) = (dsos, log.Run.HoldsOutlook(period) ? new OutlookRound() : null);
    }

    public int Period { get; }

    public OffsetDateTime Time => log.Time.TimeOf(Period);

    public double StepHours => log.Run.StepHours;

    public IReadOnlyList<DsoRound> Dsos { get; }

    /// <summary>The outlook that was held before it; null if none was.</summary>
    public OutlookRound? Outlook { get; }

    /// <summary>The transmission grid as it ran: at the TSO's optimum, after any rebalancing.</summary>
    public Cleared? Cleared => Settled?.Rebalanced ?? Clearing;

    /// <summary>The optimum that gave the setpoints and their prices.</summary>
    public Cleared? Clearing { get; private set; }

    public Settled? Settled { get; private set; }

    public SolveFailure? ClearingFailure { get; private set; }

    public int? TsoDisclosureBytes { get; private set; }

    public Benchmarked? Benchmarked { get; private set; }

    /// <summary>The run's wall time when the period closed; null until then, and in an export.</summary>
    public double? Seconds { get; private set; }

    /// <summary>Whether every operator that this log holds has stored the period. The benchmark may still be to come.</summary>
    public bool IsSettled =>
        (log.Tso is null || ClearingFailure is not null || (log.Run.Rebalances ? Settled is not null : Cleared is not null))
        && (log.ExportedAs == Streams.TsoName || Dsos.All(dso => dso.Dispatched is not null));

    /// <summary>Everything that kept the period from being feasible, in the order in which it happened.</summary>
    public IReadOnlyList<FailureData> Failures => field ??=
    [
        .. Dsos.Select(dso => dso.Absence).Append(ClearingFailure?.Failure).Concat(Dsos.Select(dso => dso.Failure))
            .Append(Settled?.Failure?.Failure).Append(Benchmarked?.Audit?.Failure?.Failure).OfType<FailureData>().Distinct(),
    ];

    public bool IsFeasible => Failures.Count == 0 && log.ExportedAs is null;

    public bool IsRebalanced => Failures.Count == 0 && Settled?.Rebalanced is not null;

    /// <summary>Why the TSO rebalanced.</summary>
    public string? RebalancingCause => !IsRebalanced ? null
        : string.Join(
            ' ', Dsos.Where(dso => dso.Deviation is not null).Take(CausesTold).Select(dso => $"DSO {dso.Name}: {dso.Deviation}"));

    /// <summary>Null if the log holds no delivery.</summary>
    public double? ImbalanceMwh => Dsos.Any(dso => dso.ImbalanceMwh is not null) ? Dsos.Sum(dso => dso.ImbalanceMwh) : null;

    public string Status => Failures.Count > 0 ? ReadModel.Status.Of(Failures[0]) : log.ExportedAs switch
    {
        _ when IsRebalanced => ReadModel.Status.Rebalanced,
        null => ReadModel.Status.Ok,
        Streams.TsoName => ReadModel.Status.Cleared,
        _ => Dsos[0].Deviation is null ? ReadModel.Status.Delivered : ReadModel.Status.Rebalanced,
    };

    /// <summary>
    /// The causes of <see cref="Failures"/>, with the buses and branches that this log knows; null without any.
    /// </summary>
    public string? Cause => Failures.Count == 0 ? null : string.Join(' ', Failures.Take(CausesTold).Select(Describe))
        + (Failures.Count > CausesTold ? $" For {Failures.Count - CausesTold} more, see setpoints.csv." : "");

    /// <summary>What is poorer than it should be about each offer that says so, with its DSO's name.</summary>
    public IEnumerable<string> OfferNotes =>
        from dso in Dsos
        let note = $"{dso.Offer?.Note} {dso.Dispatched?.OfferNote}".Trim()
        where note != ""
        select $"DSO {dso.Name}: {note}";

    /// <summary>Why the benchmark has no optimum. The period can be feasible all the same.</summary>
    public SolveFailure? CentralizedFailure => Benchmarked?.Optimum.Failure;

    public string? CentralizedCause => CentralizedFailure?.Detail();

    /// <summary>What the TSO's own generators cost.</summary>
    public double? TsoCost => Cleared is null ? null : Sum(Cleared.CostPerHour) * StepHours;

    /// <summary>What the TSO minimised: its generators' cost plus the cost that the offers gave for their setpoints.</summary>
    public double? EstimatedCost =>
        Failures.Count == 0 && Clearing is not null && Dsos.All(dso => dso.OfferedCost is not null)
            ? Sum(Clearing.CostPerHour) * StepHours + Dsos.Sum(dso => dso.OfferedCost)
            : null;

    /// <summary>The generators' cost plus the true cost of every DSO's dispatch; null unless the period is feasible.</summary>
    public double? CoordinatedCost => IsFeasible ? TsoCost + Dsos.Sum(dso => dso.Cost) : null;

    public double? CentralizedCost => Benchmarked?.Optimum is { Failure: null } optimum ? optimum.CostPerHour * StepHours : null;

    public double? BaselineCost => Benchmarked?.Baseline is { Failure: null } baseline ? baseline.CostPerHour * StepHours : null;

    /// <summary>The worth that the stores gained. It steers, and is in no cost.</summary>
    public double? CoordinatedWorth => IsFeasible ? Dsos.Sum(dso => dso.Worth) : null;

    public double? CentralizedWorth => CentralizedCost is null ? null : Benchmarked!.Optimum.WorthPerHour * StepHours;

    public double MoreWorth => CoordinatedWorth - CentralizedWorth ?? 0;

    public double? GapPercent => Comparison.GapPercent(CoordinatedCost, CentralizedCost, MoreWorth);

    public double? ValueCapturedPercent =>
        Comparison.ValueCapturedPercent(BaselineCost, CoordinatedCost, CentralizedCost, MoreWorth);

    /// <summary>The TSO's step in each round, without its memory; none in a DSO's export.</summary>
    public IReadOnlyList<Stepped> TsoSteps => log.Tso is null || tsoSteps.Count > 0 ? tsoSteps : OnlyRound;

    /// <summary>How many rounds it took, an outlook included. A DSO's export knows only those that the DSO sent in.</summary>
    public int Rounds => log.Tso is null ? Dsos[0].LastSent?.Round + (Dsos[0].TrafficOf("outlook", up: true) is null ? 1 : 2) ?? 0
        : TsoSteps.Count;

    /// <summary>How long they took on the links, in simulated time. A DSO's export knows only its own link.</summary>
    public double LinkSeconds => Link.Tidy(log.Tso is null ? Dsos[0].LinkSeconds : tsoSteps.Sum(step => step.LinkSeconds));

    /// <summary>The messages between the DSOs and the TSO, lost tries included.</summary>
    public long ExchangeMessages { get; private set; }

    /// <summary>Their serialized size.</summary>
    public long ExchangeBytes { get; private set; }

    public int CentralizedMessages { get; private set; }

    /// <summary>The serialized size of what the operators disclosed to the benchmark.</summary>
    public long CentralizedBytes { get; private set; }

    public static double Sum(RepeatedField<double> values)
    {
        var sum = 0.0;
        for (var i = 0; i < values.Count; i++)
        {
            sum += values[i];
        }

        return sum;
    }

    /// <summary>Takes in one of the period's events.</summary>
    /// <param name="fact">The event.</param>
    /// <param name="owner">The place of the DSO in whose stream it is; null for the other streams.</param>
    /// <param name="places">The place of every DSO, by name.</param>
    public void Add(Event fact, int? owner, IReadOnlyDictionary<string, int> places)
    {
        DsoRound Named(string name) => places.TryGetValue(name, out var place) ? Dsos[place] : throw Stray();
        DsoRound Own() => Dsos[owner ?? throw Stray()];
        Exception Stray() => log.Damage($"An event of period {Period} belongs to no DSO of the run.");

        if (fact.Diagnosis is not null)
        {
            Own().Diagnosis = fact.Diagnosis;
        }

        // Sender and receiver both store a message, so that each one's stream is whole by itself. A whole log has both copies.
        switch (fact.FactCase)
        {
            case Kind.OfferPrepared: Own().Prepared = fact.OfferPrepared; break;
            case Kind.Sent: Count(Named(fact.Sent.Message.Dso), fact.Sent, up: owner is not null); break;
            case Kind.Received when log.ExportedAs is not null:
                Count(Named(fact.Received.Message.Dso), fact.Received, up: owner is null);
                break;
            case Kind.Stepped when owner is null: tsoSteps.Add(WithoutMemory(fact.Stepped)); break;
            case Kind.OfferWithheld: Own().NoOffer ??= fact.OfferWithheld; break;
            case Kind.OfferMissed: Named(fact.OfferMissed.Operator).NoOffer = fact.OfferMissed; break;
            case Kind.OutlookWithheld or Kind.OutlookMissed or Kind.Planned:
                (Outlook ?? throw Stray()).Add(fact.OutlookWithheld ?? fact.OutlookMissed ?? fact.Planned.Failure);
                break;
            case Kind.Guided: Own().Guided = fact.Guided; break;
            case Kind.Cleared: Clearing = fact.Cleared; break;
            case Kind.Settled: Settled = fact.Settled; break;
            case Kind.FedBack: Own().FedBack = fact.FedBack; break;
            case Kind.ClearingFailed: ClearingFailure = fact.ClearingFailed; break;
            case Kind.Dispatched: Own().Dispatched = fact.Dispatched; break;
            case Kind.DisclosureSent when owner is null: TsoDisclosureBytes = Count(fact.DisclosureSent); break;
            case Kind.DisclosureSent: Own().DisclosureBytes = Count(fact.DisclosureSent); break;
            case Kind.Benchmarked: Benchmarked = fact.Benchmarked; break;
            case Kind.PeriodClosed: Seconds = fact.PeriodClosed.Seconds; break;
        }
    }

    private static Stepped WithoutMemory(Stepped step) =>
        new() { Round = step.Round, Seconds = step.Seconds, Residuals = step.Residuals, LinkSeconds = step.LinkSeconds };

    private void Count(DsoRound dso, Passage passage, bool up)
    {
        var tries = passage.Message.IsNotional ? 0 : passage.LostTries + 1L;
        (ExchangeMessages, ExchangeBytes) = (ExchangeMessages + tries, ExchangeBytes + tries * passage.Message.CalculateSize());
        dso.Carry(passage, up);
    }

    private int Count(Disclosure disclosure)
    {
        var bytes = disclosure.CalculateSize();
        (CentralizedMessages, CentralizedBytes) = (CentralizedMessages + 1, CentralizedBytes + bytes);
        return bytes;
    }

    private string Describe(FailureData failure) =>
        failure == ClearingFailure?.Failure ? ClearingFailure.Detail()
        : failure == Settled?.Failure?.Failure ? Settled.Failure.Detail()
        : failure == Benchmarked?.Audit?.Failure?.Failure ? Benchmarked.Audit.Failure.Detail()
        : failure.Operator == Streams.TsoName ? failure.Cause
        : $"DSO {failure.Operator}: "
            + (Dsos.FirstOrDefault(dso => failure.Equals(dso.Diagnosis?.Failure))?.Diagnosis!.Detail() ?? failure.Cause);
}
