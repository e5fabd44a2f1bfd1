using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Models.Offers.Economic;

namespace FlexSim.Simulation.Journal;

/// <summary>What a DSO carried into a period of a recorded run, for a branch to start from.</summary>
/// <param name="Started">The DSO's recorded inputs, which name the units that the states belong to.</param>
/// <param name="States">Stored energy and last outputs.</param>
/// <param name="Prepared">What <paramref name="Offer"/> was made from.</param>
/// <param name="Offer">Its offer in the period before; null if it made none.</param>
/// <param name="Setpoints">Its last setpoints in a row, oldest first.</param>
internal sealed record RecordedState(
    DsoStarted Started, UnitStatesData States, OfferPrepared? Prepared, OfferData? Offer, IReadOnlyList<SetpointData> Setpoints)
{
    /// <summary>The state of every DSO before a period, by name.</summary>
    /// <exception cref="InputException">The log does not reach that period, or is an export.</exception>
    public static Dictionary<string, RecordedState> At(EventLog log, int period)
    {
        log.RequireWhole();
        var first = log.Run.FirstPeriod;
        var next = log.ReadAll().LastOrDefault(entry => entry.Fact.PeriodClosed is not null)?.Fact.Period + 1 ?? first;
        return period >= first && period <= next
            ? log.Dsos.ToDictionary(name => name, name => Of(log, name, period))
            : throw new InputException(
                "--at", 0, $"{log.Location.Folder} does not hold the state before period {period}.",
                $"Give a period from {first} to {next}.");
    }

    private static RecordedState Of(EventLog log, string name, int period)
    {
        var started = log.Dso(name)!;
        if (period == log.Run.FirstPeriod)
        {
            return new(started, started.States, started.InheritedPrepared, started.InheritedOffer, started.InheritedSetpoints);
        }

        var cursor = new StreamCursor(log, Streams.Dso(log.Run.RunId, name), pageRows: 8);
        var (facts, setpoints) = (new List<Event>(), started.InheritedSetpoints.ToList());
        for (var earlier = Math.Max(log.Run.FirstPeriod, period - Focus.MostSetpoints); earlier < period; earlier++)
        {
            facts = cursor.Read(earlier).ConvertAll(entry => entry.Fact);
            setpoints = facts.Find(fact => fact.Received?.Message.Setpoint is not null) is { } heard
                ? [.. setpoints, heard.Received.Message.Setpoint]
                : [];
        }

        var dispatched = facts.Find(fact => fact.Dispatched is not null)
            ?? throw log.Damage($"{name} has no dispatch in period {period - 1}.");
        return new(
            started,
            cursor.Read(period).Find(entry => entry.Fact.FedBack is not null)?.Fact.FedBack.States
                ?? dispatched.Dispatched.States,
            facts.Find(fact => fact.OfferPrepared is not null)?.OfferPrepared,
            facts.Find(fact => fact.Sent?.Message.Round == 0)?.Sent.Message.Offer,
            [.. setpoints.TakeLast(Focus.MostSetpoints)]);
    }
}
