using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes;
using FlexSim.Actors.Tso;

namespace FlexSim.Actors.Wiring;

/// <summary>Plays a period with the actors' own steps, but on one thread and without actors or a log.</summary>
internal static class DirectPlay
{
    /// <summary>Plays the period that the operators are in to its end, and gives their states after it.</summary>
    /// <param name="scheme">The two sides.</param>
    /// <param name="tso">The TSO.</param>
    /// <param name="dsos">The DSOs in the order of the TSO's connections. Each may have given its first answer already.</param>
    /// <param name="cancellation">Stops the play.</param>
    public static (TsoState Tso, IReadOnlyList<Event> TsoFacts, DsoState[] Dsos) Period(
        Scheme scheme, TsoState tso, IEnumerable<DsoState> dsos, CancellationToken cancellation)
    {
        var period = tso.Period;
        DsoState[] states = [.. dsos.Select(dso => dso.Answer is null ? Open(dso, scheme.Dso, threads: 1, cancellation) : dso)];
        List<Event> facts = [];
        while (tso.Period == period)
        {
            int[] awaited = [.. tso.Awaited];
            var arrivals = Array.ConvertAll(awaited, place => TsoRules.Arrival(tso, place, states[place].Answer!));
            var round = TsoSolves.Answer(tso, scheme.Tso, arrivals, cancellation);
            facts.AddRange(round);
            tso = round.Aggregate(tso, TsoRules.Evolve);
            foreach (var place in awaited)
            {
                var (dso, message) = (states[place], TsoRules.AnswerTo(tso, period, place).Exchange);
                var step = message is { Absence: { } why, Round: >= 0 } ? DsoDispatch.StandBy(dso, why)
                    : message.Setpoint is null ? DsoSolves.Answer(dso, scheme.Dso, message, threads: 1, cancellation)
                    : DsoDispatch.Follow(dso, message, cancellation);
                states[place] = step.Aggregate(dso, DsoRules.Evolve);
            }
        }

        return (tso, facts, states);
    }

    /// <summary>One DSO as it stands before its first round, after the period's outlook if one is held.</summary>
    /// <param name="scheme">The two sides.</param>
    /// <param name="tso">The TSO.</param>
    /// <param name="dsos">The DSOs in the order of the TSO's connections.</param>
    /// <param name="place">The one that is wanted.</param>
    /// <param name="cancellation">Stops the play.</param>
    public static DsoState Guided(
        Scheme scheme, TsoState tso, IReadOnlyList<DsoState> dsos, int place, CancellationToken cancellation)
    {
        var own = dsos[place];
        if (tso.Run.HoldsOutlook(tso.Period))
        {
            DsoState[] sent = [.. dsos.Select(dso => Open(dso, scheme.Dso, threads: 1, cancellation))];
            Event[] arrivals = [.. sent.Select((dso, k) => TsoRules.Arrival(tso, k, dso.Answer!))];
            var after = TsoSolves.Answer(tso, scheme.Tso, arrivals, cancellation).Aggregate(tso, TsoRules.Evolve);
            var answer = TsoRules.AnswerTo(after, tso.Period, place).Exchange;
            own = DsoOutlook.Hear(sent[place], answer, cancellation).Aggregate(sent[place], DsoRules.Evolve);
        }

        return DsoOutlook.Guide(own, cancellation).Aggregate(own, DsoRules.Evolve);
    }

    /// <summary>A DSO after its first answer, which depends on no other operator.</summary>
    public static DsoState Open(DsoState dso, IDsoSide side, int threads, CancellationToken cancellation) =>
        DsoSolves.Answer(dso, side, null, threads, cancellation).Aggregate(dso, DsoRules.Evolve);
}
