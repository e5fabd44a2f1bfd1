using System.Collections.Immutable;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;

namespace FlexSim.Actors.Dso;

/// <summary>The result of making, reusing or withholding an offer.</summary>
internal sealed record OfferSolved(int Period, IReadOnlyList<Event> Facts);

/// <summary>The result of following a setpoint, or of having none.</summary>
internal sealed record DispatchSolved(int Period, IReadOnlyList<Event> Facts);

/// <summary>What a DSO stores and what it then knows. Nothing here solves, and a repeated command adds no event.</summary>
internal static class DsoRules
{
    private const int MeasurementsKept = 256;

    public static IReadOnlyList<Event> Decide(DsoState state, object command) => command switch
    {
        OfferSolved offer when offer.Period == state.Period && state.Answer is null => offer.Facts,
        DispatchSolved dispatch when dispatch.Period == state.Period => dispatch.Facts,
        StoreMeasurement measured when measured.Period < state.Period && !state.Measured.Contains(measured.Period) =>
            [new Event { Period = measured.Period, Measured = measured.Point }],
        _ => [],
    };

    public static DsoState Start(Event first)
    {
        var started = first.DsoStarted;
        var states = started.States.ToModel();
        var rounds = ImmutableDictionary<int, DsoRound>.Empty.Add(first.Period, new DsoRound(states));
        if (started.InheritedOffer is { } offer)
        {
            var inherited = new DsoRound(states)
            {
                InputDigest = started.InheritedDigest,
                Offer = new OfferMessage { Offer = offer },
            };
            rounds = rounds.Add(first.Period - 1, inherited);
        }

        return new DsoState(started.Run, started.Name, started.Plan.ToModel(), first.Period, rounds);
    }

    public static DsoState Evolve(DsoState state, Event fact) => fact switch
    {
        { OfferPrepared: { } prepared } => Change(state, fact.Period, round => round with { InputDigest = prepared.InputDigest }),
        { OfferSent: { } offer } => Change(state, fact.Period, round => round with { Offer = offer }),
        { OfferWithheld: { } failure } => Change(state, fact.Period, round => round with { Withheld = failure }),
        { Dispatched: { } dispatched } =>
            Finish(Change(state, fact.Period, round => round with { Dispatched = dispatched }), fact),
        { DisclosureSent: { } disclosure } => Change(state, fact.Period, round => round with { Disclosure = disclosure }),
        { Measured: not null } => state with { Measured = [.. state.Measured.TakeLast(MeasurementsKept), fact.Period] },
        _ => state,
    };

    /// <summary>What the centralized benchmark gets of a finished period; null for one that is not remembered.</summary>
    public static Report? ReportOf(DsoState state, int period, bool whole)
    {
        if (state.Rounds.GetValueOrDefault(period) is not { Dispatched: { } dispatched, Disclosure: { } disclosure })
        {
            return null;
        }

        var feeder = state.FeederAt(period);
        return new Report
        {
            Disclosure = whole ? Disclosures.Of(period, state.Name, feeder, null) : disclosure,
            Dispatched = dispatched.Delivered is not null,
            Outputs = { dispatched.PMw.Zip(dispatched.QMvar, (p, q) => new Power(p, q)).Flatten() },
            UncoordinatedOutputs = { state.Plan.UncoordinatedOutputs(feeder).Flatten() },
        };
    }

    private static DsoState Finish(DsoState state, Event fact) => state with
    {
        Period = fact.Period + 1,
        Rounds = state.Rounds
            .RemoveRange(state.Rounds.Keys.Where(period => period <= fact.Period - RunInfo.Memory))
            .SetItem(fact.Period + 1, new DsoRound(fact.Dispatched.States.ToModel())),
    };

    /// <summary>A snapshot's oldest period lacks its start, and serves only to give the next one its own.</summary>
    private static DsoState Change(DsoState state, int period, Func<DsoRound, DsoRound> change) =>
        state.Rounds.TryGetValue(period, out var round)
            ? state with { Rounds = state.Rounds.SetItem(period, change(round)) }
            : state;
}
