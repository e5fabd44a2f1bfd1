using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>A profile's value in each period, how it was read, and what that leaves in doubt.</summary>
internal sealed record SampledProfile(double[] Values, ProfileAccount Account, IReadOnlyList<InputError> Warnings);

/// <summary>A file of time series. Its times are worked out once, however many columns are asked for.</summary>
internal sealed class ProfileFile
{
    private readonly TableFile file;
    private readonly Dictionary<Table, LongTable> longTables = [];
    private readonly Dictionary<(Table, RowFilter), (Table, int[])> picked = [];
    private readonly Dictionary<(Table, DateOrder?, Duration?, StampSide?), RowTimes> written = [];
    private readonly Dictionary<(RowTimes, DateTimeZone?, Duration?, Horizon, bool), (FileClock, RowSpan[])> laidOut = [];

    private ProfileFile(string path, string? text) => file = new TableFile(path, text);

    public static ProfileFile Read(string path) => new(path, null);

    /// <summary>A table that is already read, such as one from an archive.</summary>
    public static ProfileFile Of(string text, string path) => new(path, text);

    /// <summary>Values that a scenario lists itself, each with its line.</summary>
    public static double[] SampleList(
        string path, IReadOnlyList<(int Line, double Value)> list, ProfileRequest request, Horizon horizon)
    {
        RefuseStart(request, path, list[0].Line);
        var even = Even(request, horizon, list.Count, path);
        return new Resampler(path, even, [.. list.Select(item => item.Value)], row => list[row].Line, null)
            .Sample(even[0].Start, horizon.Time, request);
    }

    /// <summary>One column's value in each period.</summary>
    public SampledProfile Sample(ProfileRequest request, Horizon horizon)
    {
        var found = file.Find(request.Sheet, request.Column);
        List<InputError> warnings = [];
        var (values, account) = TableFile.In(found.Sheet, () => Sample(found.Table, request, horizon, warnings));
        if (found.RivalLine is { } line)
        {
            warnings.Add(new InputError(
                found.Table.Path, line, $"This table could be meant too, but the one on line {found.Table.Header?.Line} is read.",
                "To read this one, give a 'column' that only it has."));
        }

        return new(
            values, account with { Sheet = found.Sheet }, [.. warnings.Select(warning => TableFile.In(found.Sheet, warning))]);
    }

    private (double[], ProfileAccount) Sample(Table whole, ProfileRequest request, Horizon horizon, List<InputError> warnings)
    {
        var (table, filtered) = request.Where is { } filter
            ? picked.Cached((whole, filter), () => longTables.Cached(whole, () => new LongTable(whole)).Pick(filter))
            : (whole, []);
        var times = written.Cached(
            (table, request.Dates, request.Step, request.Stamps),
            () => RowTimes.Read(table, request.Dates, request.Step, request.Stamps));
        var column = table.ValueColumn(request.Column, [.. times.Columns, .. filtered]);
        var cells = Numbers.Read(table, column, request.Decimal);
        var dated = times.Kind is not (TimeKind.None or TimeKind.Undated);
        if (!dated)
        {
            RefuseStart(request, table.Path, table.Rows[0].Line);
        }

        (FileClock? clock, var spans) = times.Kind == TimeKind.None
            ? (null, Even(request, horizon, cells.Length, table.Path))
            : LayOut(table, times, request, horizon);
        warnings.AddRange(
            clock is null ? Holes(whole) : [.. clock.Warnings, .. StampDoubts(table, times, column, request, horizon)]);
        var resampler = new Resampler(
            table.Path, spans, cells, row => table.Rows[row].Line,
            !dated ? null : clock!.IgnoresChanges ? DateTimeZone.Utc : clock.Zone)
        {
            Difference = (row, twin) => LongTable.Difference(table, table.Rows[twin], table.Rows[row]),
        };
        var origin = clock is null ? spans[0].Start : Origin.Of(table, times, clock, spans, request, horizon, warnings);
        var values = resampler.Sample(origin, horizon.Time, request);
        var first = table.Rows[resampler.First.Row];
        var stamp = clock is null ? null : string.Join(' ', times.Columns.Order().Distinct().Select(part => first[part]));
        var account = new ProfileAccount
        {
            File = table.Path,
            Column = request.Column ?? (table.NameOf(column) is not "" and var name ? name : $"{column + 1}"),
            Where = request.Where?.ToString(),
            Rows = table.Rows.Count,
            StepsSeconds = ProfileAccount.StepsOf(spans),
            FirstPeriod = new FirstPeriod(first.Line, stamp, cells[resampler.First.Row], values[0]),
        };
        return (values, clock is null ? account : account.With(times, clock, spans));
    }

    private (FileClock, RowSpan[]) LayOut(Table table, RowTimes times, ProfileRequest request, Horizon horizon) =>
        laidOut.Cached((times, request.Zone, request.Step, horizon, request.Start is null), () =>
        {
            var clock = new FileClock(table, times, request.Zone, horizon, request.Start is not null);
            return (clock, Spans.Of(clock.Marks.Rows, times, request.Step ?? times.Step, horizon.Time.Step));
        });

    /// <summary>Which end a stamp marks matters only where rows meet the periods by their times.</summary>
    private static List<InputError> StampDoubts(
        Table table, RowTimes times, int column, ProfileRequest request, Horizon horizon) =>
        request.Start is not null || !horizon.HasStart ? []
        : times.Reading.Doubt is { } doubt ? [doubt]
        : request.Stamps is null && Publisher.Of(table) is { MeansOfTheStepBefore: { } means } publisher
            && means.IsMatch(table.NameOf(column))
            ?
            [
                new InputError(
                    table.Path, table.Header!.Line,
                    $"{publisher.Name} gives {Spelling.Quote(table.NameOf(column))} as the mean of the step before each stamp, "
                    + "but the stamps are read as starts.",
                    "Give the profile 'stamps: end'."),
            ]
            : [];

    private static IEnumerable<InputError> Holes(Table table) =>
        table.Rows.Skip(1).Where((row, k) => row.Line > table.Rows[k].Line + 1).Take(1).Select(after => new InputError(
            table.Path, after.Line - 1, "This row has no value and is skipped.",
            "If one is missing, the later values come a step too early."));

    private static RowSpan[] Even(ProfileRequest request, Horizon horizon, int rows, string path) =>
        (request.Step ?? horizon.Time.Step) is var step && step.TotalDays * rows < 2_000_000
            ? Spans.Even(rows, step)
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
}
