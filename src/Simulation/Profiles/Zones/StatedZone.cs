using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>The zone that a file gives its times, and where it does so.</summary>
/// <param name="Name">The zone.</param>
/// <param name="Source">Where it stands, as the subject of "says".</param>
/// <param name="Line">The line of that place.</param>
internal sealed partial record StatedZone(ZoneName Name, string Source, int Line)
{
    /// <summary>By row, where the file gives each its own.</summary>
    public IReadOnlyList<Offset>? Offsets { get; private init; }

    /// <summary>Whether only its publisher's custom says so.</summary>
    public bool IsCustom { get; private init; }

    public string Reason => IsCustom ? $"{Source} always uses {Name.Zone.Id}" : $"{Source} says {Name.Text}";

    /// <summary>The statement that is closest to the stamps; null if there is none.</summary>
    /// <param name="table">The table.</param>
    /// <param name="times">Its rows' times.</param>
    /// <param name="home">The scenario's zone.</param>
    /// <param name="doubts">Gets the statements that cannot be understood.</param>
    public static StatedZone? Of(Table table, RowTimes times, DateTimeZone home, List<InputError> doubts) =>
        InHeader(table, times, home) ?? InLabels(table, times, home, doubts) ?? InColumn(table, times, home, doubts)
        ?? InSecondStamp(table, times) ?? ZoneNotes.Read(table, times, home, doubts)
        ?? (Publisher.Of(table) is { Zone: { } zone } publisher
            ? new(new ZoneName(zone.Id, zone), publisher.Name, table.Header?.Line ?? 0) { IsCustom = true }
            : null);

    public static InputError Unknown(Table table, int line, string text) => new(
        table.Path, line, $"The time zone {Spelling.Quote(text)} is unknown, or could be several, so the scenario's is taken.",
        "Give the profile a 'zone', such as Europe/Berlin or UTC+1.");

    private static StatedZone? InHeader(Table table, RowTimes times, DateTimeZone home) => times.Columns
        .Select(column => ZoneName.In(table.TitleOf(column), home, isName: true) is [var name]
            ? new StatedZone(name, $"the column {Spelling.Quote(table.NameOf(column))}", table.Header!.Line)
            : null)
        .FirstOrDefault(stated => stated is not null);

    /// <summary>As in 03:00 (CEST). ENTSO-E labels only the rows around a clock change.</summary>
    private static StatedZone? InLabels(Table table, RowTimes times, DateTimeZone home, List<InputError> doubts)
    {
        var labels = table.Rows.Select(row => Stamps.LabelOf(row[times.Columns[0]])).ToList();
        var first = labels.FindIndex(label => label is not null);
        if (first < 0)
        {
            return null;
        }

        // Only words without brackets must be a zone.
        return ByRow(
            table, times, [.. labels.Select(label => label?.Text ?? "")], $"the stamp on line {table.Rows[first].Line}",
            cell => cell.Any(char.IsLetter) ? ZoneName.Of(cell, home) : null,
            labels[first]!.Value.Bare ? doubts : [], labels.TrueForAll(label => label is { AtStart: true }));
    }

    private static StatedZone? InColumn(Table table, RowTimes times, DateTimeZone home, List<InputError> doubts)
    {
        var columns = Enumerable.Range(0, table.Kinds.Count).Except(times.Columns)
            .Where(column => ZoneHeading().IsMatch(Cells.Key(table.NameOf(column)))
                || table.Kinds[column] == CellKind.Text && table.Rows.All(row => PlainZone().IsMatch(row[column])))
            .OrderBy(column => TimeColumns.SideIn(table.NameOf(column)) == StampSide.End != times.Reading.ReachesBack);
        return columns.Select(column =>
        {
            var inSeconds = Cells.Key(table.NameOf(column)).EndsWith("seconds", StringComparison.Ordinal);
            return ByRow(
                table, times, [.. table.Rows.Select(row => row[column])], $"the column {Spelling.Quote(table.NameOf(column))}",
                cell => ZoneName.Of(cell, home, inSeconds), doubts, everyRow: true);
        }).FirstOrDefault(stated => stated is not null);
    }

    /// <summary>One zone for all rows or, if the cells differ as EST and EDT do, an offset for each.</summary>
    private static StatedZone? ByRow(
        Table table, RowTimes times, List<string> cells, string source, Func<string, ZoneName?> read, List<InputError> doubts,
        bool everyRow)
    {
        Dictionary<string, ZoneName> names = [];
        foreach (var (row, cell) in cells.Index().Where(cell => !Numbers.IsMissing(cell.Item) && !names.ContainsKey(cell.Item)))
        {
            if (read(cell) is not { } name)
            {
                doubts.Add(Unknown(table, table.Rows[row].Line, cell));
                return null;
            }

            names[cell] = name;
        }

        var merged = ZoneName.Merge([.. names.Values]);
        var line = table.Rows[Math.Max(0, cells.FindIndex(names.ContainsKey))].Line;
        if (names.Count < 2 || !everyRow || !cells.TrueForAll(names.ContainsKey))
        {
            doubts.AddRange(merged.Count > 1 ? [Unknown(table, line, string.Join(", ", names.Keys))] : []);
            return merged is [var only] ? new(only, source, line) : null;
        }

        Offset[] offsets = [.. cells.Select(
            (cell, row) => names[cell].Offset ?? names[cell].Zone.AtLeniently(times.Stamps[row].Local).Offset)];
        var zone = merged is [var one] ? one.Zone : DateTimeZone.ForOffset(offsets[0]);
        return new(new ZoneName(string.Join('/', names.Keys.Take(3)), zone), source, line) { Offsets = offsets };
    }

    /// <summary>Local times with the same times in UTC beside them.</summary>
    private static StatedZone? InSecondStamp(Table table, RowTimes times)
    {
        var side = times.Reading.ReachesBack ? StampSide.End : StampSide.Start;
        var columns = TimeColumns.Starts(table, CellKind.Date).OfType<int>().Except(times.Columns).Where(column =>
            (TimeColumns.SideIn(table.NameOf(column)) ?? side) == side && TimeColumns.IsAbsolute(table, column));
        foreach (var column in times.Kind == TimeKind.Undated ? [] : columns)
        {
            foreach (var order in new[] { DateOrder.Dmy, DateOrder.Mdy })
            {
                var seconds = table.Rows
                    .Select((row, k) => times.Stamps[k].Local.InUtc().ToInstant()
                        - Stamps.Parse(row[column], order)?.In(DateTimeZone.Utc))
                    .Select(ahead => ahead?.TotalSeconds ?? double.NaN)
                    .TakeWhile(ahead => Math.Abs(ahead) <= 14 * 3600 && ahead % 900 == 0).ToList();
                if (seconds.Count == table.Rows.Count && seconds.Max() - seconds.Min() is 0 or 3600)
                {
                    Offset[] offsets = [.. seconds.Select(ahead => Offset.FromSeconds((int)ahead))];
                    var text = string.Join('/', offsets.Distinct().Select(offset => DateTimeZone.ForOffset(offset).Id));
                    return new(
                        new ZoneName(text, DateTimeZone.ForOffset(offsets[0])),
                        $"the distance to the column {Spelling.Quote(table.NameOf(column))}",
                        table.Rows[0].Line)
                    {
                        Offsets = offsets,
                    };
                }
            }
        }

        return null;
    }

    [GeneratedRegex(
        "^(?:start|end)?(?:timezone|zeitzone|tz|(?:utc|gmt|tz)offset|fuseauhoraire)(?:von|bis|name|id|hours|seconds)?$")]
    private static partial Regex ZoneHeading();

    /// <summary>Under another heading, only what cannot be a region's name: WEST or EST could.</summary>
    [GeneratedRegex(@"^(?:(?:UTC|GMT)(?:[-+][0-9:]+)?|CES?T|MES?Z)$")]
    private static partial Regex PlainZone();
}
