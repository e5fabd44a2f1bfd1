using FlexSim.Actors.Links;
using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Dso;

/// <summary>The result of a DSO's step in a round.</summary>
/// <param name="Period">The period.</param>
/// <param name="AfterRound">The round before; null for the first.</param>
/// <param name="Facts">The events.</param>
internal sealed record AnswerSolved(int Period, int? AfterRound, IReadOnlyList<Event> Facts);

/// <summary>The result of following a setpoint, or of having none.</summary>
internal sealed record DispatchSolved(int Period, IReadOnlyList<Event> Facts);

/// <summary>What a DSO stores and what it then knows. Nothing here solves, and a repeated command adds no event.</summary>
internal static class DsoRules
{
    private const int MeasurementsKept = 256;

    public static IReadOnlyList<Event> Decide(DsoState state, object command) => command switch
    {
        AnswerSolved answer when answer.Period == state.Period && answer.AfterRound == state.Answer?.Round => answer.Facts,
        DispatchSolved dispatch when dispatch.Period == state.Period => dispatch.Facts,
        StoreMeasurement measured when measured.Period < state.Period && !state.Measured.Contains(measured.Period) =>
            [new Event { Period = measured.Period, Measured = measured.Point }, .. DsoFeedback.Of(state, measured)],
        _ => [],
    };

    public static DsoState Start(Event first)
    {
        var started = first.DsoStarted;
        var states = started.States.ToModel();
        var state = DsoState.Before(started.Run, started.Name, started.Plan.ToModel(), states, first.Period) with
        {
            IsExternal = started.External,
            Link = new Link(started.Link, started.Run.Seed),
            Schedule = started.InheritedPlan?.Plan.ToModel(started.InheritedPlan.FirstPeriod),
        };
        if (started.InheritedOffer is not { } offer)
        {
            return state;
        }

        var before = started.InheritedSetpoints.Reverse().Select((setpoint, back) =>
            KeyValuePair.Create(first.Period - 1 - back, new DsoPeriod(states) { Setpoint = setpoint }));
        var last = new DsoPeriod(states)
        {
            Prepared = started.InheritedPrepared,
            Answer = new Exchange { Offer = offer },
            Setpoint = started.InheritedSetpoints.LastOrDefault(),
        };
        return state with { Periods = state.Periods.SetItems(before).SetItem(first.Period - 1, last) };
    }

    public static DsoState Evolve(DsoState state, Event fact) => fact switch
    {
        { OfferPrepared: { } prepared } => Change(state, fact, period => period with { Prepared = prepared }),
        { Stepped: { } step } => Change(state, fact, period => period with { Memory = step.Memory }),
        { FedBack: { } fed } => Change(state, fact, period => period with { States = fed.States.ToModel() }),
        { Sent.Message: { Delivery: not null } sent } => Change(state, fact, period => period with { Delivery = sent }),
        { Sent.Message: { } sent } => Change(state, fact, period => period with { Answer = sent }),
        { OfferWithheld: { } why } => Change(state, fact, period => period with
        {
            Answer = new Exchange { Period = fact.Period, Dso = state.Name, Round = period.Round, Absence = why },
        }),
        { OutlookWithheld: { } why } => Change(state, fact, period => period with
        {
            Answer = new Exchange { Period = fact.Period, Dso = state.Name, Round = RunInfo.OutlookRound, Absence = why },
        }),
        { Planned: { Failure: null } planned } => state with { Schedule = planned.ToModel(fact.Period) },
        { Guided: { } guided } => Change(state, fact, period => period with { Guides = guided.ToModel(state.Plan.Units.Count) }),
        { Received.Message.Setpoint: { } setpoint } => Change(state, fact, period => period with { Setpoint = setpoint }),
        { Received.Message: { } signal } => Change(state, fact, period => period with { Round = signal.Round + 1 }),
        { Dispatched: { } dispatched } => Finish(Change(state, fact, period => period with { Dispatched = dispatched }), fact),
        { DisclosureSent: { } disclosure } => Change(state, fact, period => period with { Disclosure = disclosure }),
        { Measured: not null } => state with { Measured = [.. state.Measured.TakeLast(MeasurementsKept), fact.Period] },
        _ => state,
    };

    /// <summary>What the centralized benchmark gets of a finished period; null for one that is not remembered.</summary>
    public static Report? ReportOf(DsoState state, int period, bool whole)
    {
        if (state.Periods.GetValueOrDefault(period) is not { Dispatched: { } dispatched, Disclosure: { } disclosure } known)
        {
            return null;
        }

        return new Report
        {
            Disclosure = whole ? Disclosures.Of(period, state.Name, state.FeederAt(period), null) : disclosure,
            Dispatched = dispatched.Delivered is not null,
            TapPositions = { dispatched.States.TapPositions },
            Outputs = { dispatched.Outputs().Powers().Flatten() },
            UncoordinatedOutputs = { state.Plan.UncoordinatedOutputs(period, known.States, state.Run.StepHours).Flatten() },
        };
    }

    private static DsoState Finish(DsoState state, Event fact) => state with
    {
        Period = fact.Period + 1,
        Periods = state.Periods
            .RemoveRange(state.Periods.Keys.Where(period => period <= fact.Period - RunInfo.Memory))
            .SetItem(fact.Period + 1, new DsoPeriod(fact.Dispatched.States.ToModel())),
    };

    /// <summary>A snapshot's oldest period lacks its start, and serves only to give the next one its own.</summary>
    private static DsoState Change(DsoState state, Event fact, Func<DsoPeriod, DsoPeriod> change) =>
        state.Periods.TryGetValue(fact.Period, out var period)
            ? state with { Periods = state.Periods.SetItem(fact.Period, change(period)) }
            : state;
}
