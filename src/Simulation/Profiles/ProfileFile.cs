using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>A table of time series. Its times are worked out once, however many columns are asked for.</summary>
internal sealed class ProfileFile
{
    private readonly List<Row> rows;
    private readonly Table table;
    private readonly Dictionary<(Table, DateOrder?, Duration?), RowTimes> times = [];
    private readonly Dictionary<(RowTimes, DateTimeZone, Duration?, Duration), RowSpan[]> spans = [];
    private Table? headed;

    private ProfileFile(string path)
    {
        (rows, var separator) = CsvRows.Read(path);
        table = new Table(path, rows, separator);
    }

    /// <summary>What the columns sampled so far leave in doubt.</summary>
    public HashSet<InputError> Warnings { get; } = [];

    public static ProfileFile Read(string path) => new(path);

    /// <summary>Values that a scenario lists itself, each with its line.</summary>
    public static double[] SampleList(
        string path, IReadOnlyList<(int Line, double Value)> list, ProfileRequest request, Horizon horizon)
    {
        RefuseStart(request, path, list[0].Line);
        var even = Spans.Even(list.Count, EvenStep(request, horizon, list.Count, path));
        return new Resampler(path, even, [.. list.Select(item => item.Value)], row => list[row].Line, null)
            .Sample(even[0].Start, horizon.Time, request);
    }

    /// <summary>One column's value in each period.</summary>
    public double[] Sample(ProfileRequest request, Horizon horizon)
    {
        var source = TableFor(request.Column);
        var written = Cached(
            times, (source, request.Dates, request.Step), () => RowTimes.Read(source, request.Dates, request.Step));
        var values = Numbers.Read(source, source.Find(request.Column, written.Columns), request.Decimal);
        var zone = written.Kind != TimeKind.Clock
            ? DateTimeZone.Utc
            : request.Zone ?? (written.InUtc ? DateTimeZone.Utc : horizon.Time.Zone);
        var laidOut = Cached(spans, (written, zone, request.Step, horizon.Time.Step), () => written.Kind == TimeKind.None
            ? Spans.Even(values.Length, EvenStep(request, horizon, values.Length, source.Path))
            : Spans.Of(written.Stamps, zone, request.Step ?? written.Step, horizon.Time.Step, IsBlank));
        var dated = written.Kind is TimeKind.Clock or TimeKind.Elapsed;
        if (!dated)
        {
            RefuseStart(request, source.Path, source.Rows[0].Line);
        }

        if (written.Kind == TimeKind.None
            && source.Rows.Skip(1).Where((row, k) => row.Line > source.Rows[k].Line + 1).FirstOrDefault() is { } after)
        {
            Warnings.Add(new InputError(
                source.Path, after.Line - 1, "This row has no value and is skipped.",
                "If one is missing, the later values come a step too early."));
        }

        return new Resampler(source.Path, laidOut, values, row => source.Rows[row].Line, dated ? zone : null)
            .Sample(Origin(written, zone, request, horizon) ?? laidOut[0].Start, horizon.Time, request);

        bool IsBlank(int row) =>
            source.Columns(CellKind.Number).Except(written.Columns).All(column => Numbers.IsMissing(source.Rows[row][column]));
    }

    /// <summary>The time in the file that meets the first period; null for the first row.</summary>
    private static Instant? Origin(RowTimes written, DateTimeZone zone, ProfileRequest request, Horizon horizon)
    {
        var onTheClock = request.Start?.Local ?? (horizon.HasStart ? horizon.Time.TimeOf(0).LocalDateTime : null);
        return (written.Kind, request.Start, onTheClock) switch
        {
            (_, _, null) or (TimeKind.None, _, _) => null,
            (TimeKind.Elapsed, _, { } local) => local.InUtc().ToInstant(),
            (TimeKind.Undated, _, { } local) => RowTimes.FirstDay.At(local.TimeOfDay).InUtc().ToInstant(),
            (_, null, _) => horizon.Time.Start,

            // With no zone named anywhere, a start reads like the file's own stamps.
            (_, { Offset: null } start, _) when !horizon.HasStart && request.Zone is null && zone == DateTimeZone.Utc =>
                (start with { Offset = OffsetNear(start.Local) }).In(zone),
            (_, { } start, _) => start.In(zone),
        };

        Offset? OffsetNear(LocalDateTime local) =>
            written.Stamps.MinBy(stamp => Math.Abs((stamp.Local.InUtc() - local.InUtc()).TotalSeconds)).Offset;
    }

    private static Duration EvenStep(ProfileRequest request, Horizon horizon, int rows, string path) =>
        (request.Step ?? horizon.Time.Step) is var step && step.TotalDays * rows < 2_000_000
            ? step
            : throw new InputException(path, 0, "The values span over 5,000 years.", "Give the profile a shorter 'step'.");

    private static void RefuseStart(ProfileRequest request, string path, int line)
    {
        if (request.Start is not null)
        {
            throw new InputException(
                path,
                line,
                "The profile has a 'start', but its values have no dates.",
                "Leave out 'start', or add a column of times.");
        }
    }

    private static TValue Cached<TKey, TValue>(Dictionary<TKey, TValue> cache, TKey key, Func<TValue> make)
        where TKey : notnull => cache.TryGetValue(key, out var known) ? known : cache[key] = make();

    /// <summary>
    /// A header of bare numbers, such as buses, looks like data until a scenario asks for one of them as a column.
    /// </summary>
    private Table TableFor(string? column)
    {
        var first = table.Rows[0];
        var isHeader = table.Header?.Width != first.Width && table.Rows.Count > 1
            && table.Kinds.All(kind => kind <= CellKind.Number)
            && Enumerable.Range(0, first.Width).Any(cell => first[cell] == column);
        return isHeader ? headed ??= new Table(table.Path, rows, table.Separator, rows.IndexOf(first) + 1) : table;
    }
}
