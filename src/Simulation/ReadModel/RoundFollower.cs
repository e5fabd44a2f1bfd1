using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.ReadModel;

/// <summary>
/// Reads single periods of a log that may still grow. It reads the operators' streams only, so no benchmark or measurement.
/// </summary>
internal sealed class RoundFollower(EventLog log)
{
    private readonly Dictionary<string, int> places = Rounds.Places(log);

    private readonly StreamCursor? tso =
        log.Tso is null ? null : new StreamCursor(log, Streams.Tso(log.Run.RunId), pageRows: 2 * log.Dsos.Count + 3);

    private readonly StreamCursor[] dsos = log.ExportedAs == Streams.TsoName
        ? []
        : [.. log.Dsos.Select(name => new StreamCursor(log, Streams.Dso(log.Run.RunId, name), pageRows: 7))];

    /// <summary>A period, or null if an operator has not stored it yet. Periods in rising order cost least.</summary>
    public Round? Read(int period)
    {
        var round = new Round(log, period);
        for (var i = 0; i < dsos.Length; i++)
        {
            dsos[i].Read(period).ForEach(entry => round.Add(entry.Fact, i, places));
        }

        tso?.Read(period).ForEach(entry => round.Add(entry.Fact, null, places));
        return round.IsSettled ? round : null;
    }
}
