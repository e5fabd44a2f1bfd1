using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Results;
using Kind = FlexSim.Actors.Protocol.Event.FactOneofCase;

namespace FlexSim.Simulation.Journal.Verification;

/// <summary>
/// Checks that a log tells a possible story: nothing twice, causes before effects, and setpoints inside their offers.
/// </summary>
internal sealed class ProtocolCheck(EventLog log, Verdict verdict)
{
    /// <summary>In the offer's own coordinates, where the box spans about −1 to 1.</summary>
    private const double Tolerance = 1e-6;

    private readonly Dictionary<int, Dictionary<(Kind, string), Event>> seen = [];
    private readonly bool whole = log.ExportedAs is null;
    private int closed = log.Run.FirstPeriod - 1;

    /// <summary>Takes the events in the order of storing.</summary>
    public void Inspect(LogEntry entry)
    {
        var fact = entry.Fact;
        if (entry.Sequence == 1 || fact.FactCase is Kind.Measured or Kind.RunFinished)
        {
            Expect(fact.Measured is null || !whole || fact.Period <= closed, fact,
                "a measurement is stored before the period closed");
            return;
        }

        var (period, owner) = (fact.Period, Streams.DsoOf(entry.Stream));
        var dso = owner ?? fact.OfferReceived?.Dso ?? fact.OfferMissed?.Operator ?? fact.SetpointSent?.Dso ?? "";
        seen.TryAdd(period, []);
        var before = seen[period];
        Event? Cause(Kind kind, string of = "")
        {
            var cause = before.GetValueOrDefault((kind, of));
            Expect(cause is not null, fact, $"{Describe(fact.FactCase, dso)} is stored before its cause, {Describe(kind, of)}");
            return cause;
        }

        if (whole && fact.PeriodOpened is null)
        {
            Cause(Kind.PeriodOpened);
        }

        switch (fact.FactCase)
        {
            case Kind.PeriodOpened:
                Expect(period == closed + 1, fact, "it opens before the period before it has closed");
                break;
            case Kind.OfferReceived when whole:
                var offered = Cause(Kind.OfferSent, dso)?.OfferSent;
                Expect(offered?.Equals(fact.OfferReceived) != false, fact,
                    $"the offer that the TSO got is not the one that {dso} sent");
                break;
            case Kind.Cleared or Kind.ClearingFailed:
                foreach (var name in log.Dsos.Where(
                    name => before.ContainsKey((Kind.OfferReceived, name)) == before.ContainsKey((Kind.OfferMissed, name))))
                {
                    Expect(false, fact, $"the TSO cleared without exactly one offer or recorded failure of {name}");
                }

                break;
            case Kind.SetpointSent:
                Cause(Kind.Cleared);
                Cause(Kind.OfferReceived, dso);
                break;
            case Kind.SetpointReceived:
                Cause(Kind.OfferSent, dso);
                var sent = whole ? Cause(Kind.SetpointSent, dso)?.SetpointSent : null;
                Expect(sent?.Equals(fact.SetpointReceived) != false, fact,
                    $"the setpoint that {dso} got is not the one that the TSO sent");
                break;
            case Kind.Dispatched when fact.Dispatched is { Delivered: not null } or { Failure: null }:
                Cause(Kind.SetpointReceived, dso);
                break;
            case Kind.PeriodClosed or Kind.Benchmarked:
                Cause(before.ContainsKey((Kind.ClearingFailed, "")) ? Kind.ClearingFailed : Kind.Cleared);
                log.Dsos.ToList().ForEach(name => Cause(Kind.Dispatched, name));
                closed = fact.PeriodClosed is null ? closed : period;
                break;
        }

        Expect(before.TryAdd((fact.FactCase, dso), fact), fact, $"{Describe(fact.FactCase, dso)} is stored twice");
    }

    /// <summary>Takes each period once it is complete.</summary>
    public void Check(Round round)
    {
        seen.Remove(round.Period);
        foreach (var dso in round.Dsos)
        {
            if (dso is { Offer: { } offer, Setpoint.Point: { } point })
            {
                verdict.Setpoints++;
                if (!offer.Offer.ToModel().Contains(point.ToModel(), Tolerance))
                {
                    verdict.Fault($"Period {round.Period}: the setpoint of {dso.Name} lies outside its offer.");
                }
            }
            else if (dso.Failure is null)
            {
                var lacking = dso.Offer is null ? "offer" : "setpoint";
                verdict.Fault($"Period {round.Period}: {dso.Name} has no {lacking} and no recorded failure.");
            }
        }
    }

    private static string Describe(Kind kind, string dso) =>
        dso == "" ? Difference.NameOf(kind) : $"{Difference.NameOf(kind)} of {dso}";

    private void Expect(bool holds, Event fact, string otherwise)
    {
        if (!holds)
        {
            verdict.Fault($"Period {fact.Period}: {otherwise}.");
        }
    }
}
