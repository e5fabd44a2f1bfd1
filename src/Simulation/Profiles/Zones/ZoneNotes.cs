using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>Finds a zone in the titles, comments and settings around a table.</summary>
internal static partial class ZoneNotes
{
    private const int LongestNote = 4000;

    private const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    public static StatedZone? Read(Table table, RowTimes times, DateTimeZone home, List<InputError> doubts)
    {
        var notes = table.Notes.Select(row => (row.Line, Text: string.Join(", ", row.Cells)))
            .Select(note => (note.Line, Text: note.Text[..Math.Min(note.Text.Length, LongestNote)])).ToList();

        // Open-Meteo names a zone too, but keeps the one offset for all rows, even across a clock change.
        var found = Setting(table, home, doubts, "utcoffsetseconds")
            ?? OfColumn(table, times, notes, home)
            ?? Setting(table, home, doubts, "timezone", "zeitzone", "tz", "utcoffset", "timezoneutcoffset")
            ?? [.. notes.SelectMany(note => InProse(note.Text, home).Select(name => (note.Line, name)))];
        var names = ZoneName.Merge([.. found.Select(zone => zone.Name)]);
        if (names.Count > 1)
        {
            doubts.Add(StatedZone.Unknown(table, found[0].Line, string.Join(" or ", names.Select(name => name.Text))));
        }

        return names is [var only] ? new StatedZone(only, $"line {found[0].Line}", found[0].Line) : null;
    }

    /// <summary>A value beside its key, or below it in a table of settings.</summary>
    private static List<(int Line, ZoneName Name)>? Setting(
        Table table, DateTimeZone home, List<InputError> doubts, params string[] keys)
    {
        foreach (var (k, row) in table.Notes.Index())
        {
            var pair = row.Cells.Count() == 1 ? row[row.Width - 1].Split([':', '='], 2, StringSplitOptions.TrimEntries) : [];
            var column = Enumerable.Range(0, row.Width).Cast<int?>()
                .FirstOrDefault(at => keys.Contains(Cells.Key(row[at!.Value])));
            List<(int Line, string Text)> cells = (pair, column) switch
            {
                ([var key, var value], _) when keys.Contains(Cells.Key(key)) => [(row.Line, value)],
                (_, { } at) when row.Width == at + 2 && row.Cells.Count() == 2 => [(row.Line, row[at + 1])],
                (_, { } at) => [.. table.Notes.Skip(k + 1).TakeWhile((below, n) => below.Line == row.Line + n + 1
                    && (n == 0 || Numbers.IsNumber(below[at]) && below.Width == row.Width))
                    .Select(below => (below.Line, below[at]))],
                _ => [],
            };
            var names = cells.Select(cell => (cell.Line, Name: ZoneName.Of(cell.Text, home, keys[0] == "utcoffsetseconds")))
                .ToList();
            if (names.Count > 0 && names.TrueForAll(name => name.Name is not null))
            {
                return [.. names.Select(name => (name.Line, name.Name!))];
            }

            doubts.AddRange(cells.Where(cell => !Local().IsMatch(cell.Text)).Take(1)
                .Select(cell => StatedZone.Unknown(table, cell.Line, cell.Text)));
        }

        return null;
    }

    /// <summary>As renewables.ninja writes: "time in UTC, local_time in Europe/Berlin".</summary>
    private static List<(int Line, ZoneName Name)>? OfColumn(
        Table table, RowTimes times, List<(int Line, string Text)> notes, DateTimeZone home)
    {
        var name = table.NameOf(times.Columns[0]);
        var pattern = $@"(?:^|[,;:#""{{]\s*){Regex.Escape(name)}(?:""?\s?[:=]| in| is)\s*""?(?<zone>[^,;""]{{2,60}})";
        return name is "" ? null : notes
            .Select(note => (note.Line, Zone: Regex.Match(Moment().Replace(note.Text, " "), pattern, Loose).Groups["zone"].Value))
            .Select(note => ZoneName.In(note.Zone, home, isName: false).ConvertAll(zone => (note.Line, zone)))
            .FirstOrDefault(found => found.Count > 0);
    }

    /// <summary>
    /// The zone of a single moment, such as that of the download, says nothing of the rows; that of a span does. PST or SGT may
    /// be a transformer, so such letters count only in a note on time.
    /// </summary>
    private static List<ZoneName> InProse(string text, DateTimeZone home)
    {
        var isSpan = Span().IsMatch(text) && !Made().IsMatch(text);
        var rest = isSpan ? text : Made().Replace(Moment().Replace(text, " "), " ");
        return ZoneName.In(rest, home, isName: false)
            .FindAll(name => isSpan || OnTime().IsMatch(rest) || Unmistakable().IsMatch(name.Text));
    }

    [GeneratedRegex(@"[0-9]:[0-9]{2}\b[^,;]{0,12}\s(?:-|–|to|bis|until)\s[^;]{0,25}[0-9]:[0-9]{2}", Loose)]
    private static partial Regex Span();

    [GeneratedRegex("time(?! ?series)|zeit(?!reihe)|hour|stamp|clock|date|interval|period", Loose)]
    private static partial Regex OnTime();

    [GeneratedRegex("UTC|GMT|CES?T|EES?T|MES?Z|/", Loose)]
    private static partial Regex Unmistakable();

    [GeneratedRegex(
        @"[0-9]{1,2}:[0-9]{2}(?::[0-9.]{2,9})?(?: ?[AP]M)?,? ?[(\[]?"
        + @"(?:(?-i:[A-Z]{1,5})(?:[-+][0-9:]{1,5})?(?:/[a-z_]+)?|[a-z]+/[a-z_]+)\b",
        Loose)]
    private static partial Regex Moment();

    [GeneratedRegex(
        @"\b(?:created|generated|downloaded|exported|retrieved|updated|published|printed|erstellt)"
        + @"(?:(?: at| on| am)?\W{0,3}\([^)]{0,30}\))?",
        Loose)]
    private static partial Regex Made();

    [GeneratedRegex("^$|lo[ck]al|ortszeit", Loose)]
    private static partial Regex Local();
}
