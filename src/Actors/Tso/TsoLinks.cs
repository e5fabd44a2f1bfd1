using FlexSim.Actors.Links;
using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Tso;

/// <summary>The TSO's answers of the present round on their links.</summary>
internal static class TsoLinks
{
    public static Event Sent(this TsoState state, int place, Exchange message)
    {
        (message.Period, message.Dso, message.Round) = (state.Period, state.Connections[place].Dso, state.Now.Round);
        return new Event { Period = state.Period, Sent = state.LinkOf(place).Down(message) };
    }

    /// <summary>
    /// Each way takes as long as its slowest link. For a message that does not come, the TSO waits out the gate.
    /// </summary>
    public static double LinkSeconds(this TsoState state, IReadOnlyList<Event> arrivals, Event[] sent)
    {
        var up = state.Awaited.Zip(arrivals, (place, fact) => fact.Received?.LinkSeconds ?? state.LinkOf(place).GateSeconds ?? 0);
        return Link.Tidy(up.DefaultIfEmpty().Max() + sent.Select(fact => fact.Sent.LinkSeconds).DefaultIfEmpty().Max());
    }
}
