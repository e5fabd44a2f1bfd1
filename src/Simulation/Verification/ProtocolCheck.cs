using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Verification;

/// <summary>
/// Checks that a log tells a possible story: nothing twice, causes before effects, and setpoints that their DSOs allowed.
/// </summary>
internal sealed class ProtocolCheck(EventLog log, Verdict verdict)
{
    private const string Sent = "sent", Received = "received", Stepped = "stepped";

    private readonly Dictionary<int, Dictionary<Key, Event>> seen = [];
    private readonly bool whole = log.ExportedAs is null;

    private readonly Func<Exchange, SetpointData, string?>? objection =
        SchemeCatalog.KindOf(log.Run.Scheme) is null ? null : SchemeCatalog.Make(log.Run.Scheme).Objection;

    private int closed = log.Run.FirstPeriod - 1;

    /// <summary>Takes the events in the order of storing.</summary>
    public void Inspect(LogEntry entry)
    {
        var fact = entry.Fact;
        if (entry.Sequence == 1 || fact is { Measured: not null } or { RunFinished: not null })
        {
            Expect(fact.Measured is null || !whole || fact.Period <= closed, fact,
                "a measurement is stored before the period closed");
            return;
        }

        var key = Key.Of(fact, Streams.DsoOf(entry.Stream));
        seen.TryAdd(fact.Period, []);
        var before = seen[fact.Period];
        Event? Cause(Key cause, string? name = null)
        {
            var found = before.GetValueOrDefault(cause);
            if (found is null)
            {
                Expect(false, fact, $"{key.Describe(fact.Name)} is stored before its cause, {cause.Describe(name)}");
            }

            return found;
        }

        if (whole && fact is { PeriodOpened: null, FedBack: null })
        {
            Cause(new Key("period_opened"));
        }

        switch (fact)
        {
            case { PeriodOpened: not null }:
                Expect(fact.Period == closed + 1, fact, "it opens before the period before it has closed");
                break;
            case { FedBack: not null }:
                Expect(
                    (!whole || fact.Period == closed + 1) && !before.Keys.Any(known => known.AtDso && known.Dso == key.Dso),
                    fact,
                    $"measurements of {key.Dso} are fed back at another time than the period's start");
                break;
            case { Settled: not null }:
                Cause(new Key("cleared"));
                foreach (var name in log.Dsos.Where(name => before.ContainsKey(new Key("setpoint_sent", name))))
                {
                    Cause(new Key("delivery_received", name));
                }

                break;
            case { Passage: not null }:
                InspectMessage(fact, key, Cause);
                break;
            case { Stepped: not null } when !key.AtDso:
                InspectArrivals(fact, key.Round, before);
                break;
            case { Cleared: not null } or { ClearingFailed: not null } when !before.ContainsKey(new Key(Stepped)):
                InspectArrivals(fact, 0, before);
                break;
            case { Planned: not null } when key.AtDso:
                Cause(key with { What = Received, Round = RunInfo.OutlookRound }, "outlook_received");
                break;
            case { Dispatched: { Delivered: not null } or { Failure: null } }:
                Cause(key with { What = "setpoint_received" });
                break;
            case { PeriodClosed: not null } or { Benchmarked: not null }:
                Cause(new Key(before.ContainsKey(new Key("clearing_failed")) ? "clearing_failed"
                    : log.Run.Rebalances ? "settled" : "cleared"));
                log.Dsos.ToList().ForEach(name => Cause(new Key("dispatched", name, AtDso: true)));
                closed = fact.PeriodClosed is null ? closed : fact.Period;
                break;
        }

        // A setpoint is known by its round, as any message, and as the one setpoint of its period.
        var first = before.TryAdd(key, fact)
            && (fact.Passage?.Message.Setpoint is null || before.TryAdd(key with { What = fact.Name, Round = 0 }, fact));
        if (!first)
        {
            Expect(false, fact, $"{key.Describe(fact.Name)} is stored twice");
        }
    }

    /// <summary>Takes each period once it is complete.</summary>
    public void Check(Round round)
    {
        seen.Remove(round.Period);
        foreach (var dso in round.Dsos)
        {
            if (dso.Setpoint is { Assumed: true })
            {
                if (dso.NoOffer is null || log.Tso?.Connections[dso.Index].FallsBack == false)
                {
                    verdict.Fault(
                        $"Period {round.Period}: the setpoint of {dso.Name} is assumed, but not for a missing offer's fallback.");
                }
            }
            else if (dso is { LastSent: { } last, Setpoint: { } setpoint })
            {
                verdict.Setpoints += objection is null ? 0 : 1;
                if (objection?.Invoke(last, setpoint) is { } fault)
                {
                    verdict.Fault($"Period {round.Period}: the setpoint of {dso.Name} {fault}.");
                }
            }
            else if (dso.Failure is null)
            {
                var lacking = dso.LastSent is null ? "offer" : "setpoint";
                verdict.Fault($"Period {round.Period}: {dso.Name} has no {lacking} and no recorded failure.");
            }
        }
    }

    /// <summary>A round is a chain: the DSO sends, the TSO receives, steps and sends, and the DSO receives.</summary>
    private void InspectMessage(Event fact, Key key, Func<Key, string?, Event?> cause)
    {
        var message = fact.Passage!.Message;
        if (fact.Sent is null)
        {
            var (sender, receiver) = key.AtDso ? ("the TSO", key.Dso) : (key.Dso, "the TSO");
            var sent = whole
                ? cause(key with { What = message.Delivery is null ? Sent : "delivery_sent", AtDso = !key.AtDso },
                    $"{message.Type}_sent")?.Sent
                : null;
            if (sent?.Equals(fact.Received) == false)
            {
                Expect(false, fact, $"the {message.Type} that {receiver} got is not the one that {sender} sent");
            }
        }

        switch (key.AtDso, fact.Sent is not null)
        {
            case (true, true) when message.Delivery is not null:
                cause(key with { What = "dispatched" }, null);
                break;
            case (false, true) when message.Setpoint is { Assumed: true }:
                cause(key with { What = "offer_missed", Round = 0 }, null);
                cause(new Key("cleared"), null);
                break;
            case (true, true) when key.Round > 0:
                cause(key with { What = Received, Round = key.Round - 1 }, "signal_received");
                break;
            case (false, true):
                cause(key with { What = Received }, "the message received");
                cause(message.Setpoint is null ? new Key(Stepped, Round: key.Round) : new Key("cleared"), null);
                break;
            case (true, false) when !message.IsNotional:
                cause(key with { What = Sent }, "the message sent");
                break;
        }
    }

    private void InspectArrivals(Event fact, int round, Dictionary<Key, Event> before)
    {
        var missed = round == RunInfo.OutlookRound ? "outlook_missed" : "offer_missed";
        foreach (var name in log.Dsos.Where(
            name => before.ContainsKey(new Key(Received, name, Round: round)) == before.ContainsKey(new Key(missed, name))))
        {
            Expect(false, fact, $"the TSO answered without exactly one message or recorded failure of {name}");
        }
    }

    private void Expect(bool holds, Event fact, string otherwise)
    {
        if (!holds)
        {
            verdict.Fault($"Period {fact.Period}: {otherwise}.");
        }
    }

    /// <summary>What may happen only once in a period.</summary>
    /// <param name="What">The kind of event.</param>
    /// <param name="Dso">The DSO that it concerns, if any.</param>
    /// <param name="AtDso">Whether it is in that DSO's stream.</param>
    /// <param name="Round">The round of a message or a step.</param>
    private readonly record struct Key(string What, string Dso = "", bool AtDso = false, int Round = 0)
    {
        public static Key Of(Event fact, string? owner) => new(
            fact.Passage?.Message is null or { Delivery: not null } ? fact.Name : fact.Sent is not null ? Sent : Received,
            owner ?? fact.Passage?.Message.Dso ?? (fact.OfferMissed ?? fact.OutlookMissed)?.Operator ?? "",
            owner is not null,
            fact.Passage?.Message is { Delivery: null } message ? message.Round : fact.Stepped?.Round ?? 0);

        public string Describe(string? name) =>
            (name ?? What) + (Dso == "" ? "" : $" of {Dso}") + (Round == 0 ? "" : $" in round {Round}");
    }
}
