using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.ReadModel;

/// <summary>Joins a log's streams into periods.</summary>
internal static class Rounds
{
    /// <summary>A stored measurement is at most 85 bytes long.</summary>
    private const string CouldBeMeasurement = "length(message) <= 128";

    /// <summary>
    /// Every complete period in order, in one pass that holds only the periods under way. It throws on a damaged log, at the
    /// latest after the last period, so trust what it gave only once it has ended.
    /// </summary>
    /// <param name="log">The log.</param>
    /// <param name="inspect">Sees every event on the way.</param>
    public static IEnumerable<Round> Read(EventLog log, Action<LogEntry>? inspect = null)
    {
        var places = Places(log);
        var owners = log.Dsos.ToDictionary(name => Streams.Dso(log.Run.RunId, name), name => places[name]);
        var measurements = Measurements(log);
        Dictionary<int, Round> open = [];
        var next = log.Run.FirstPeriod;
        var finished = log.Seal is { Finished: true };
        foreach (var entry in log.ReadAll())
        {
            inspect?.Invoke(entry);
            var fact = entry.Fact;
            finished |= fact.RunFinished is not null;
            if (entry.Sequence == 1 || fact.Measured is not null || fact.RunFinished is not null)
            {
                continue;
            }

            if (fact.Period < next || fact.Period >= log.Run.Periods)
            {
                throw log.Damage(
                    $"Event {entry.Sequence} of stream {entry.Stream} is out of its place: period {fact.Period} is not open.");
            }

            if (!open.TryGetValue(fact.Period, out var round))
            {
                round = open[fact.Period] = new Round(log, fact.Period);
            }

            round.Add(fact, owners.TryGetValue(entry.Stream, out var owner) ? owner : null, places);

            // An export has no clock: its period is over when the next begins.
            while (open.TryGetValue(next, out round) && (log.ExportedAs is null ? IsComplete(log, round) : fact.Period > next))
            {
                yield return Close(round);
            }
        }

        if (log.ExportedAs is not null && open.TryGetValue(next, out var last) && last.IsSettled)
        {
            yield return Close(last);
        }

        if (finished && next != log.Run.Periods)
        {
            throw log.Damage($"The run has ended, but period {next} is incomplete.");
        }

        Round Close(Round round)
        {
            open.Remove(next++);
            if (measurements.Remove(round.Period, out var measured))
            {
                measured.ForEach(measurement => round.Dsos[owners[measurement.Stream]].Measured ??= measurement.Point);
            }

            return round.IsSettled
                ? round
                : throw log.Damage($"Period {round.Period} is closed, but an operator's part of it is missing.");
        }
    }

    public static Dictionary<string, int> Places(EventLog log)
    {
        Dictionary<string, int> places = [];
        foreach (var name in log.Dsos)
        {
            places[name] = places.Count;
        }

        return places;
    }

    private static bool IsComplete(EventLog log, Round round) =>
        round.Seconds is not null && (round.Benchmarked is not null || !log.Run.Centralized);

    /// <summary>
    /// A measurement may be stored long after its period, so they are gathered first. The main pass checks their chain.
    /// </summary>
    public static Dictionary<int, List<StoredMeasurement>> Measurements(EventLog log)
    {
        Dictionary<int, List<StoredMeasurement>> byPeriod = [];
        var streams = log.Dsos.Select(name => Streams.Dso(log.Run.RunId, name)).ToHashSet();
        foreach (var entry in log.Rows.All(CouldBeMeasurement))
        {
            if (streams.TryGetValue(entry.Stream, out var stream)
                && ChainCheck.KindOf(log.Location.Store.Description, entry) == Event.FactOneofCase.Measured)
            {
                byPeriod.TryAdd(entry.Fact.Period, []);
                byPeriod[entry.Fact.Period].Add(new StoredMeasurement(stream, entry.Fact.Measured));
            }
        }

        return byPeriod;
    }

    public sealed record StoredMeasurement(string Stream, PointData Point);
}
