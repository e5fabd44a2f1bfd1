using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using NodaTime;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// A run's log, open for reading: finished, live, crashed or exported. It needs no actor system and changes no file. Every event
/// that it gives has passed its checksum. One thread may use it at a time.
/// </summary>
internal sealed class EventLog : IDisposable
{
    private readonly Dictionary<string, Event> starts = [];

    private EventLog(JournalLocation location, JournalRows rows, LogSeal? seal, LogEntry start)
    {
        (Location, Rows, Seal) = (location, rows, seal);
        var fact = starts[start.Stream] = new ChainCheck(Name, start.Stream).Accept(start).Fact;
        (Run, Dsos) = (fact.FactCase, ExportedAs) switch
        {
            (Event.FactOneofCase.RunStarted, null) => (fact.RunStarted.Run, (IReadOnlyList<string>)fact.RunStarted.Dsos),
            (Event.FactOneofCase.TsoStarted, Streams.TsoName) =>
                (fact.TsoStarted.Run, [.. fact.TsoStarted.Connections.Select(link => link.Dso)]),
            (Event.FactOneofCase.DsoStarted, var owner) when owner == fact.DsoStarted.Name => (fact.DsoStarted.Run, [owner]),
            _ => throw Damage($"Stream {start.Stream} does not begin with the start of a run."),
        };
    }

    public JournalLocation Location { get; }

    public LogSeal? Seal { get; }

    public RunInfo Run { get; }

    /// <summary>The DSOs that this log knows of, in the scenario's order.</summary>
    public IReadOnlyList<string> Dsos { get; }

    /// <summary>For an export, "tso" or the name of the DSO whose stream it holds; null for a whole log.</summary>
    public string? ExportedAs => Seal?.Operator;

    /// <summary>Whether the run has ended by now.</summary>
    public bool Finished => ExportedAs is null ? Last(Streams.Clock(Run.RunId))?.Fact.RunFinished is not null : Seal!.Finished;

    public Timeline Time => field ??= new Timeline(
        Instant.FromUnixTimeMilliseconds(Run.StartUnixMs),
        Run.Zone == "UTC" ? DateTimeZone.Utc : DateTimeZoneProviders.Tzdb.GetZoneOrNull(Run.Zone)
            ?? throw new InputException(
                Name, 0, $"This FlexSim does not know the run's time zone, {Run.Zone}.", "Update FlexSim."),
        Duration.FromMilliseconds(Run.StepMs),
        Run.Periods);

    /// <summary>The TSO's inputs; null in a DSO's export.</summary>
    public TsoStarted? Tso => ExportedAs is null or Streams.TsoName ? Start(Streams.Tso(Run.RunId)).TsoStarted : null;

    /// <summary>The DSOs that other programs play.</summary>
    public IReadOnlyList<string> Outsiders => field ??= !Run.HasOutsiders ? []
        : [.. Tso?.Connections.Where(at => at.External).Select(at => at.Dso) ?? Dsos.Where(name => Dso(name)!.External)];

    /// <summary>Null unless the scenario asked for it, and in an export.</summary>
    public ForesightOutcome? Foresight => ExportedAs is null ? Start(Streams.Clock(Run.RunId)).RunStarted.Foresight : null;

    /// <summary>The names of all the streams that this log should hold.</summary>
    public IEnumerable<string> StreamNames => ExportedAs is not null ? [Seal!.Heads[0].Stream] :
    [
        Streams.Clock(Run.RunId), Streams.Tso(Run.RunId), .. Dsos.Select(dso => Streams.Dso(Run.RunId, dso)),
        .. Run.Centralized ? [Streams.Central(Run.RunId)] : Array.Empty<string>(),
    ];

    /// <summary>The unchecked rows.</summary>
    public JournalRows Rows { get; }

    private string Name => Location.Store.Description;

    /// <param name="folder">The run's folder.</param>
    /// <param name="url">Replaces the PostgreSQL URL that the folder remembers.</param>
    public static EventLog Open(string folder, string? url = null) => Open(JournalLocation.Find(folder, url));

    /// <summary>The seal is read first: the log of a live run can only grow beyond it.</summary>
    public static EventLog Open(JournalLocation location) => Open(location, LogSeal.Read(location.Folder));

    /// <param name="location">Where the log is.</param>
    /// <param name="seal">What it must hold; null takes it as it is.</param>
    public static EventLog Open(JournalLocation location, LogSeal? seal)
    {
        var rows = new JournalRows(location);
        try
        {
            var first = rows.First() ?? throw (location.RunId is null
                ? LogDamage.At(location.Store.Description, "It is cut short: it holds no event.")
                : new InputException(location.Store.Description, 0, $"This database holds no run {location.RunId}.",
                    "Name the one that does in --journal."));
            CheckHeads(location, rows, seal?.Heads ?? []);
            var start = rows.At(seal?.Operator is null ? Streams.Clock(Streams.RunOf(first.Stream)) : seal.Heads[0].Stream, 1);
            return new EventLog(location, rows, seal,
                start ?? throw LogDamage.At(location.Store.Description, "The start of the run is missing."));
        }
        catch
        {
            rows.Dispose();
            throw;
        }
    }

    /// <summary>A DSO's private inputs; null in another operator's export.</summary>
    public DsoStarted? Dso(string name) =>
        ExportedAs is null || ExportedAs == name ? Start(Streams.Dso(Run.RunId, name)).DsoStarted : null;

    /// <summary>Every event stored so far, causes before effects. Damage that only the end can show is reported there.</summary>
    public IEnumerable<LogEntry> ReadAll()
    {
        var chains = StreamNames.ToDictionary(stream => stream, stream => new ChainCheck(Name, stream));
        List<StreamHead> heads = [.. Seal?.Heads ?? []];
        foreach (var entry in Rows.All())
        {
            yield return chains.GetValueOrDefault(entry.Stream)?.Accept(entry)
                ?? throw Damage($"Stream {entry.Stream} is not of this run.");
            if (entry.Fact.RunFinished is { } end)
            {
                CheckHeads(Location, Rows, end.Heads);
                heads.AddRange(end.Heads);
            }
        }

        if (heads.Find(head => chains.GetValueOrDefault(head.Stream)?.Sequence < head.Sequence) is { } lacking)
        {
            throw CutShort(Name, lacking);
        }

        // SQLite remembers the highest ordering that it ever gave, which shows lost events even without a seal.
        if (Location.Store is SqliteStore && Rows.Scalar(
            $"SELECT 1 FROM sqlite_sequence WHERE seq > (SELECT max(ordering) FROM {JournalStore.EventTable})") is not null)
        {
            throw Damage("It is cut short: its last events are missing.");
        }
    }

    /// <summary>The events of one stream that follow a given one, or all of them. Call it again to follow a live run.</summary>
    public IEnumerable<LogEntry> ReadStream(string stream, LogEntry? after = null, int pageRows = 256)
    {
        var chain = new ChainCheck(Name, stream, after);
        foreach (var entry in Rows.After(stream, after?.Sequence ?? 0, pageRows))
        {
            yield return chain.Accept(entry);
        }
    }

    /// <summary>A stream's latest event; null if it has none.</summary>
    public LogEntry? Last(string stream) =>
        Rows.Last(stream) is { } last ? new ChainCheck(Name, stream, Rows.At(stream, last.Sequence - 1)).Accept(last) : null;

    /// <exception cref="InputException">It is an export.</exception>
    public void RequireWhole()
    {
        if (ExportedAs is { } owner)
        {
            throw new InputException(
                Location.Folder, 0, $"This is an export, which holds the part of {owner} only.", "Name the whole run's folder.");
        }
    }

    public InputException Damage(string cause) => LogDamage.At(Name, cause);

    public void Dispose() => Rows.Dispose();

    private static void CheckHeads(JournalLocation location, JournalRows rows, IEnumerable<StreamHead> heads)
    {
        foreach (var head in heads)
        {
            var entry = rows.At(head.Stream, head.Sequence) ?? throw CutShort(location.Store.Description, head);
            if (entry.Checksum != head.Checksum)
            {
                throw LogDamage.At(
                    location.Store.Description, $"Stream {head.Stream} was altered: its checksum is not the one recorded.");
            }
        }
    }

    private static InputException CutShort(string log, StreamHead head) =>
        LogDamage.At(log, $"It is cut short: stream {head.Stream} had {head.Sequence} events, and the last is missing.");

    private Event Start(string stream)
    {
        if (!starts.TryGetValue(stream, out var start))
        {
            start = ReadStream(stream, pageRows: 1).FirstOrDefault()?.Fact ?? throw Damage($"Stream {stream} is missing.");
            starts[stream] = start;
        }

        return start;
    }
}
