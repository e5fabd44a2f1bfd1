using System.Data.Common;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using Google.Protobuf;
using static FlexSim.Simulation.Journal.JournalStore;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// Reads rows straight from the journal's table, a page at a time, so that memory stays flat and no lock is held for long. It
/// checks no chain; <see cref="EventLog"/> does.
/// </summary>
internal sealed class JournalRows(JournalLocation location) : IDisposable
{
    private const int PageRows = 256;
    private const string Select = $"SELECT ordering, persistence_id, sequence_number, message FROM {EventTable}";

    private readonly DbConnection connection = location.Store.Guard(location.Store.OpenForReading);

    private JournalStore Store => location.Store;

    /// <summary>The run's events that are stored now, in the order of storing.</summary>
    /// <param name="condition">An SQL condition that they must meet.</param>
    public IEnumerable<LogEntry> All(string condition = "TRUE")
    {
        var last = Scalar($"SELECT max(ordering) FROM {EventTable} WHERE {Store.RunCondition}") as long? ?? 0;
        var query =
            $"{Select} WHERE {Store.RunCondition} AND ordering > @after AND ordering <= @last AND {condition} ORDER BY ordering";
        return Pages(PageRows,
            previous => Query($"{query} LIMIT {PageRows}", ("after", previous?.Ordering ?? long.MinValue), ("last", last)));
    }

    /// <summary>A stream's events after a sequence number.</summary>
    public IEnumerable<LogEntry> After(string stream, long sequence, int pageRows = PageRows) =>
        Pages(pageRows, previous => Query(
            $"{Select} WHERE persistence_id = @stream AND sequence_number > @after ORDER BY sequence_number LIMIT {pageRows}",
            ("stream", stream), ("after", previous?.Sequence ?? sequence)));

    public LogEntry? First() => Query($"{Select} WHERE {Store.RunCondition} ORDER BY ordering LIMIT 1").FirstOrDefault();

    public LogEntry? At(string stream, long sequence) =>
        Query($"{Select} WHERE persistence_id = @stream AND sequence_number = @at", ("stream", stream), ("at", sequence))
            .FirstOrDefault();

    public LogEntry? Last(string stream) =>
        Query($"{Select} WHERE persistence_id = @stream ORDER BY sequence_number DESC LIMIT 1", ("stream", stream))
            .FirstOrDefault();

    public List<string> Streams() =>
        Rows($"SELECT DISTINCT persistence_id FROM {EventTable} WHERE {Store.RunCondition} ORDER BY 1", row => row.GetString(0));

    public object? Scalar(string query) => Store.Guard(() => connection.Scalar(query, ("run", location.RunId)));

    /// <summary>Runs a query, which may use the parameter <c>@run</c>.</summary>
    public List<T> Rows<T>(string query, Func<DbDataReader, T> read, params (string, object?)[] parameters)
    {
        try
        {
            using var command = connection.Command(query, [("run", location.RunId), .. parameters]);
            using var reader = command.ExecuteReader();
            List<T> rows = [];
            while (reader.Read())
            {
                rows.Add(read(reader));
            }

            return rows;
        }
        catch (DbException fault)
        {
            throw Store.Explain(fault);
        }
        catch (Exception fault) when (fault is InvalidCastException or InvalidOperationException or FormatException)
        {
            throw LogDamage.At(Store.Description, "A row holds a value of the wrong kind.");
        }
    }

    public void Dispose() => connection.Dispose();

    private IEnumerable<LogEntry> Pages(int pageRows, Func<LogEntry?, List<LogEntry>> pageAfter)
    {
        HashSet<long> ends = [];
        for (var page = pageAfter(null); ; page = pageAfter(page[^1]))
        {
            foreach (var entry in page)
            {
                yield return entry;
            }

            if (page.Count < pageRows)
            {
                yield break;
            }

            if (!ends.Add(page[^1].Ordering))
            {
                throw LogDamage.At(Store.Description, "Its rows lead in a circle.");
            }
        }
    }

    private List<LogEntry> Query(string query, params (string, object?)[] parameters) => Rows(query, Entry, parameters);

    private LogEntry Entry(DbDataReader row)
    {
        var (stream, sequence) = (row.GetString(1), row.GetInt64(2));
        Envelope? envelope = null;
        try
        {
            envelope = Envelope.Parser.ParseFrom((byte[])row.GetValue(3));
        }
        catch (InvalidProtocolBufferException)
        {
            // Reported below.
        }

        return envelope?.FormatVersion switch
        {
            >= 1 and <= Chain.FormatVersion => new LogEntry(row.GetInt64(0), stream, sequence, envelope),
            > Chain.FormatVersion => throw Newer(Store.Description, envelope.FormatVersion),
            _ => throw LogDamage.At(Store.Description, $"Event {sequence} of stream {stream} cannot be read."),
        };
    }

    internal static InputException Newer(string log, int version) => new(
        log,
        0,
        $"The event log has format version {version}, which is newer than the {Chain.FormatVersion} that this FlexSim reads.",
        "Update FlexSim.");
}
