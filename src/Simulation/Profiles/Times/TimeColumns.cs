using System.Text.RegularExpressions;

namespace FlexSim.Simulation.Profiles;

/// <summary>The columns of a table that tell the time, by what they hold and by their names.</summary>
internal sealed partial class TimeColumns
{
    private const RegexOptions Loose = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private static readonly string[][] DateParts = [["year", "jahr"], ["month", "monat", "mo"], ["day", "tag", "dy"]];

    private static readonly string[] CountedNames =
        ["time", "timestamp", "datetime", "date", "zeit", "datum", "epoch", "unixtime", "mess_datum"];

    private static readonly string[] HourNames = ["hour", "stunde", "hr"];

    private static readonly string[] PeriodNames = ["period", "periode", "interval"];

    private static readonly string[] HourEndKeys = ["hourending", "hourend", "hourbeginning"];

    /// <summary>These and the next could also name values, so they count only beside dates that repeat.</summary>
    private static readonly string[] HourKeys =
    [
        .. HourNames, .. HourEndKeys, "he", "hb", "hours", "hournumber", "hourofday", "deliveryhour", "tradinghour", "oprhr",
        "hrend", "hourutc", "hora", "ora", "heure", "uur", "godzina", "hodina",
    ];

    private static readonly string[] PeriodKeys =
    [
        .. PeriodNames, "settlementperiod", "sp", "tradingperiod", "deliveryperiod", "deliveryinterval", "tradinginterval",
        "intervalnumber", "periodnumber", "periodid", "isp", "ptu", "mtu", "periodo", "perioda", "quarterhour", "viertelstunde",
    ];

    public TimeColumns(Table table)
    {
        (Date, Time) = (Starts(table, CellKind.Date).FirstOrDefault(), Starts(table, CellKind.TimeOfDay).FirstOrDefault());
        (Hour, Minute, Period) = (table.Named(HourNames), table.Named("minute"), table.Named(PeriodNames));
        Parts = DateParts.Select(names => table.Named(names)).OfType<int>().ToArray() is { Length: 3 } parts ? parts : [];
        Counted = Date is null && Parts is [] ? table.Named(CountedNames) ?? CompactDates(table) : null;
        HasCommonNames = (Hour ?? Period) is not null;
        int[] day = (Date ?? Counted) is { } column ? [column] : Parts;
        if (day is [])
        {
            (Hour, Period) = (Hour ?? table.Keyed(HourEndKeys), Period ?? table.Keyed("settlementperiod"));
        }
        else if (Time is null && DaysRepeat(table, day))
        {
            var full = Starts(table, CellKind.Date).Where(other => other != Date && HasTimes(table, other!.Value)).ToList();
            if (!HasCommonNames && Date is { } first && !HasTimes(table, first) && full.Count > 0)
            {
                // Beside a day and its numbered periods, a whole stamp says more, and one in UTC the most.
                Date = full.MaxBy(other => IsAbsolute(table, other!.Value));
            }
            else
            {
                (Hour, Period) = (Hour ?? table.Keyed(HourKeys), Period ?? table.Keyed(PeriodKeys));
            }
        }
    }

    /// <summary>Dates, with or without times.</summary>
    public int? Date { get; }

    /// <summary>Dates as plain numbers.</summary>
    public int? Counted { get; }

    /// <summary>Year, month and day; empty unless the table has all three.</summary>
    public int[] Parts { get; }

    public int? Time { get; }

    public int? Hour { get; }

    public int? Minute { get; }

    public int? Period { get; }

    /// <summary>Whether the numbered rows are simply called hours or periods, which says nothing of clock changes.</summary>
    public bool HasCommonNames { get; }

    public List<int> All => [.. new[] { Time, Hour, Minute, Period, Date, Counted }.OfType<int>(), .. Parts];

    public static bool IsTimeName(string name) =>
        Cells.Key(name) is var key && (HourKeys.Contains(key) || PeriodKeys.Contains(key) || CountedNames.Contains(key));

    /// <summary>The end of its interval that a column's name speaks of; null if it names neither. With both, the start.</summary>
    public static StampSide? SideIn(string name) => Cells.Words(name) is var words && StartWord().IsMatch(words)
        ? StampSide.Start
        : EndWord().IsMatch(words) ? StampSide.End : null;

    /// <summary>Whether a column's stamps are instants by themselves: they have offsets, or its name says UTC.</summary>
    public static bool IsAbsolute(Table table, int column) =>
        Stamps.Parse(table.Rows[0][column], DateOrder.Dmy) is { Offset: not null }
        || Stamps.Parse(table.Rows[0][column], DateOrder.Mdy) is { Offset: not null }
        || IsUtc(Cells.Words(table.TitleOf(column)));

    public static bool IsUtc(string name) => Utc().IsMatch(name);

    /// <summary>The columns that could stamp the rows, best first. When a row was published is not when it holds.</summary>
    public static IEnumerable<int?> Starts(Table table, CellKind kind) => table.Columns(kind)
        .OrderBy(column => Publication().IsMatch(table.NameOf(column)))
        .ThenBy(column => EndColumn().IsMatch(table.NameOf(column)))
        .Where((column, rank) => rank == 0 || !Publication().IsMatch(table.NameOf(column)))
        .Cast<int?>();

    /// <summary>Whether a column has a time other than midnight, which a spreadsheet may have added to plain dates.</summary>
    public static bool HasTimes(Table table, int column) =>
        table.Rows.Select(row => row[column]).Distinct().Any(cell => Stamps.TimeOf(cell) is { TotalSeconds: > 0 });

    private static int? CompactDates(Table table) =>
        table.Keyed("data", "fecha", "day", "deliverydate", "settlementdate") is { } column
        && table.Rows.All(row => CompactDate().IsMatch(row[column])) ? column : null;

    private static bool DaysRepeat(Table table, int[] columns)
    {
        HashSet<string> seen = [];
        return table.Rows.Any(row => !seen.Add(string.Join('-', columns.Select(column => row[column]))));
    }

    [GeneratedRegex(@"(?<![a-z])(?:end|ende|bis|to|until)(?![a-z])|^end", Loose)]
    private static partial Regex EndColumn();

    [GeneratedRegex(
        @"\b(?:end(?:e|s|ed|ing)?|fin|fine|slut|eind|(?-i:HE))\b"
        + @"|(?<!ed )\b(?:to|bis|until|till)\s*(?:$|[(\[]|utc|gmt|date|time)|^he$"
        + @"|(?:hour|interval+|period|time|date|stunden?)end|end(?:time|date|zeit|datum)",
        Loose)]
    private static partial Regex EndWord();

    [GeneratedRegex(@"start|begin|anfang|\b(?:from|von|(?-i:HB))\b", Loose)]
    private static partial Regex StartWord();

    [GeneratedRegex(@"publi|creat|updat|issue|modif|changed|retriev|erstell", Loose)]
    private static partial Regex Publication();

    [GeneratedRegex(@"(?<![a-z])(?:utc|gmt)(?![a-z]| ?[-+/])", Loose)]
    private static partial Regex Utc();

    [GeneratedRegex("^(?:19|20)[0-9]{2}[01][0-9][0-3][0-9]$")]
    private static partial Regex CompactDate();
}
