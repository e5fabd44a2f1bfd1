using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.Journal;

/// <summary>Reads an operator's stream a period at a time. The next period costs one query, any other a binary search.</summary>
/// <param name="log">The log.</param>
/// <param name="stream">The stream.</param>
/// <param name="pageRows">A little more than the number of events in a period.</param>
internal sealed class StreamCursor(EventLog log, string stream, int pageRows)
{
    private (int Period, LogEntry Last)? latest;

    /// <summary>The events that a period has so far, without measurements.</summary>
    public List<LogEntry> Read(int period)
    {
        var before = latest is var (known, last) && known == period - 1 ? last : LastBefore(period);
        List<LogEntry> entries =
        [
            .. log.ReadStream(stream, before, pageRows).Where(entry => entry.Fact.Measured is null)
                .SkipWhile(entry => entry.Fact.Period < period).TakeWhile(entry => entry.Fact.Period == period),
        ];
        latest = entries.Count > 0 ? (period, entries[^1]) : latest;
        return entries;
    }

    /// <summary>Periods never fall along a stream, except at measurements, which may come late.</summary>
    private LogEntry? LastBefore(int period)
    {
        var found = log.Rows.At(stream, 1);
        for (long low = 2, high = log.Rows.Last(stream)?.Sequence ?? 0; low <= high;)
        {
            var middle = (low + high) / 2;
            var probe = log.Rows.After(stream, middle - 1, pageRows: 2)
                .FirstOrDefault(
                    entry => ChainCheck.KindOf(log.Location.Store.Description, entry) != Event.FactOneofCase.Measured);
            (found, low, high) = probe?.Fact.Period < period ? (probe, probe.Sequence + 1, high) : (found, low, middle - 1);
        }

        return found;
    }
}
