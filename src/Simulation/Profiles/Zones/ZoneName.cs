using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>A zone as a file names it.</summary>
/// <param name="Text">The words.</param>
/// <param name="Zone">What they most likely mean.</param>
/// <param name="Other">What else they may mean: CET and EST stand both for an offset and for a clock with summer time.</param>
/// <param name="Offset">The offset that they give a single row, if they tell one.</param>
internal sealed partial record ZoneName(string Text, DateTimeZone Zone, DateTimeZone? Other = null, Offset? Offset = null)
{
    private const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private static readonly Instant January = Instant.FromUtc(2024, 1, 15, 0, 0);

    /// <summary>Each zone with the abbreviations of its standard time, its summer time, and its clock all year.</summary>
    private static readonly (string Id, string Standard, string Summer, string Clock)[] Abbreviations =
    [
        ("Europe/Berlin", "CET MEZ", "CEST MESZ", ""), ("Europe/Helsinki", "EET OEZ", "EEST OESZ", ""),
        ("Europe/Lisbon", "WET WEZ", "WEST WESZ", ""), ("Europe/London", "", "BST", "UK"), ("Europe/Copenhagen", "", "", "DK"),
        ("America/New_York", "EST", "EDT", "EPT ET"), ("America/Chicago", "CST", "CDT", "CPT CT"),
        ("America/Denver", "MST", "MDT", "MPT MT"), ("America/Los_Angeles", "PST", "PDT", "PPT PT"),
        ("America/Anchorage", "AKST", "AKDT", ""), ("Australia/Sydney", "AEST", "AEDT", "AET"),
        ("Australia/Adelaide", "ACST", "ACDT", ""), ("Pacific/Auckland", "NZST", "NZDT", "NZT"),
        ("Australia/Perth", "", "", "AWST"), ("Pacific/Honolulu", "", "", "HST"), ("Asia/Tokyo", "", "", "JST"),
        ("Asia/Seoul", "", "", "KST"), ("Asia/Singapore", "", "", "SGT"), ("Asia/Hong_Kong", "", "", "HKT"),
        ("Europe/Moscow", "", "", "MSK"), ("Africa/Johannesburg", "", "", "SAST"), ("America/Sao_Paulo", "", "", "BRT"),
    ];

    /// <summary>
    /// The zones that a text names, with those merged that are one: CET/CEST, GMT/BST, or Europe/Berlin (UTC+1).
    /// </summary>
    /// <param name="text">The text.</param>
    /// <param name="home">The scenario's zone, whose own abbreviation is taken as its own: CST in China, IST in India.</param>
    /// <param name="isName">Whether the text is only a time column's name or a zone, so that "ept" or "PT" can be one.</param>
    public static List<ZoneName> In(string text, DateTimeZone home, bool isName)
    {
        List<ZoneName> found = [];
        text = Region().Replace(text, match =>
        {
            var id = DateTimeZoneProviders.Tzdb.Ids
                .FirstOrDefault(id => id.Equals(match.Value, StringComparison.OrdinalIgnoreCase));
            found.AddRange(id is null ? [] : [new ZoneName(id, DateTimeZoneProviders.Tzdb[id])]);
            return id is null ? match.Value : " ";
        });
        text = LongName().Replace(isName ? Cells.Words(text) : text, match => $" {Initials(match.Value)}\u0001 ");
        foreach (Match match in Word().Matches(text))
        {
            var (word, spelledOut) = (match.Groups["word"].Value, match.Groups["long"].Success);
            var upper = word.ToUpperInvariant();

            // Some are also regions, countries and ordinary words, as in "Date et heure".
            var isWord = word.Length < 3 || upper is "EST" or "WET" or "WEST";
            var counts = spelledOut || (isName
                ? word == upper || !isWord || text.AsSpan(match.Index + match.Length).Trim(" )]").IsEmpty
                : word == upper && word.Length > 2 && (upper != "WEST" || text.Contains("WET")));
            var name = upper is "UTC" or "GMT" ? Fixed(match.Value, upper + match.Groups["offset"].Value.Replace(" ", ""))
                : counts ? Abbreviated(upper, home) : null;
            found.AddRange(name is null ? [] : [name]);
        }

        return Merge(found);
    }

    /// <summary>A cell that is only a zone: a name, an offset such as +01:00, or a number of hours or seconds.</summary>
    public static ZoneName? Of(string cell, DateTimeZone home, bool inSeconds = false) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && (inSeconds ? number : 3600 * number) is > -18 * 3600 and < 18 * 3600 and var seconds
        && (inSeconds || cell.Length < 5 || !cell[1..].All(char.IsAsciiDigit))
            ? Fixed(cell, NodaTime.Offset.FromSeconds((int)Math.Round(seconds)))
            : Fixed(cell, cell) ?? (cell.Length < 100 && In(cell, home, isName: true) is [var only] ? only : null);

    public static List<ZoneName> Merge(List<ZoneName> names)
    {
        names = [.. names.DistinctBy(name => (name.Zone.Id, name.Other?.Id, name.Offset))];
        if (names.Count < 2 || names.Select(name => name.Clock).OfType<DateTimeZone>().ToList() is not [var clock, ..] clocks)
        {
            return names;
        }

        // UTC beside another zone is a second zone, but GMT is the winter of BST.
        Offset[] offsets = [clock.GetUtcOffset(January), clock.GetUtcOffset(January + Duration.FromDays(182))];
        var agree = clocks.TrueForAll(other => other.GetUtcOffset(January) == offsets[0]) && names.TrueForAll(name =>
            name.Clock is not null
            || offsets.Contains(name.Zone.MinOffset) && !name.Text.Equals("UTC", StringComparison.OrdinalIgnoreCase));
        var text = string.Join('/', names.Select(name => name.Text));
        return !agree ? names
            : names.TrueForAll(name => name.Offset == names[0].Offset) && names.Exists(name => name.Other is not null)
                ? [new ZoneName(text, DateTimeZone.ForOffset(names[0].Offset!.Value), clock, names[0].Offset)]
                : [new ZoneName(text, clock)];
    }

    /// <summary>The meaning that has summer time, if one does.</summary>
    private DateTimeZone? Clock =>
        new[] { Zone, Other }.FirstOrDefault(zone => zone is not null && zone.MinOffset != zone.MaxOffset);

    private static ZoneName? Fixed(string text, string offset) =>
        Stamps.ParseOffset(offset) is { } known ? Fixed(text, known) : null;

    private static ZoneName Fixed(string text, Offset offset) => new(text, DateTimeZone.ForOffset(offset), null, offset);

    private static ZoneName? Abbreviated(string word, DateTimeZone home)
    {
        var own = home.GetZoneInterval(January);
        if (word is "CST" or "IST" or "PST" or "AST" or "PKT" or "WIB" or "CAT" or "EAT" or "WAT" && own.Name == word
            && !home.Id.StartsWith("America/", StringComparison.Ordinal))
        {
            return new(word, home, null, own.WallOffset);
        }

        foreach (var (id, standard, summer, clock) in Abbreviations.Where(
            row => $"{row.Standard} {row.Summer} {row.Clock}".Split(' ').Contains(word)))
        {
            var zone = DateTimeZoneProviders.Tzdb[id];
            var offset = zone.GetZoneInterval(January).StandardOffset;

            // Europeans mostly write CET for the clock; market operators elsewhere write EST or AEST to rule out summer time.
            return !standard.Split(' ').Contains(word)
                ? new(word, zone, null, summer.Split(' ').Contains(word) ? offset + NodaTime.Offset.FromHours(1) : null)
                : id.StartsWith("Europe/", StringComparison.Ordinal)
                    ? new(word, zone, DateTimeZone.ForOffset(offset), offset)
                    : new(word, DateTimeZone.ForOffset(offset), zone, offset);
        }

        return null;
    }

    private static string Initials(string name) => name.ToUpperInvariant() switch
    {
        ['C', 'O', ..] or ['U', ..] => "UTC",
        ['M', 'I', ..] and var german => german.Contains("SOMMER") ? "MESZ" : "MEZ",
        var words => string.Concat(words.Split(' ').Select(word => word[0])),
    };

    [GeneratedRegex(
        @"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Canada|Etc)"
        + @"(?:/[a-z_]+(?:-[a-z_]+)*(?:[-+][0-9]+)?){1,2}",
        Loose)]
    private static partial Regex Region();

    [GeneratedRegex(
        @"\b(?:(?:Australian )?(?:Eastern|Central|Western|Mountain|Pacific)(?: European)?"
        + @"(?: Standard| Daylight| Summer| Prevailing)? Time"
        + @"|Greenwich Mean Time|British Summer Time|(?:Coordinated )?Universal Time|Mitteleuropäischer? (?:Sommer)?zeit)\b",
        Loose)]
    private static partial Regex LongName();

    [GeneratedRegex(
        @"(?<![\p{L}0-9])(?<word>[a-z]{2,4})(?![\p{L}0-9])(?<long>\u0001)?"
        + @"(?:(?<=utc|gmt)(?<offset> ?[-+−] ?[0-9]{1,2}(?::?[0-9]{2})?)(?![-0-9]))?",
        Loose)]
    private static partial Regex Word();
}
