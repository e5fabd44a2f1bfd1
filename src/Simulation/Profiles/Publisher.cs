using System.Text.RegularExpressions;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>
/// What a publisher's files leave unsaid because it is always the same. The header or the notes give each away.
/// </summary>
internal sealed partial record Publisher(string Name, Func<Table, bool> Wrote)
{
    private static readonly Publisher[] Known =
    [
        new("PVGIS", IsPvgis) { Zone = DateTimeZone.Utc, StampsWithinHours = true },
        new("NSRDB", table => Noted(table, "NSRDB")) { StampsWithinHours = true },
        new("Open-Meteo", table => Noted(table, "utc_offset_seconds")) { MeansOfTheStepBefore = OpenMeteoMeans() },
        new("the DWD", table => table.Has("messdatum") && table.Has("stationsid")) { Zone = DateTimeZone.Utc },
        new("ENTSO-E", table => table.Has("mtu")) { Dates = DateOrder.Dmy, CetIsTheClock = true },
        new("Nord Pool", table => table.Has("deliverystart") && table.Has("deliveryend")) { CetIsTheClock = true },
        new("SMARD", table => table.Header?.Cells.Any(SmardColumn().IsMatch) == true) { Zone = Named("Europe/Berlin") },
        new("the British market", IsBritish) { Zone = Named("Europe/London"), Dates = DateOrder.Dmy },
        new("AEMO", table => HasAemoStamps(table) && table.Has("region", "regionid", "duid", "rrp", "totaldemand"))
        {
            Zone = DateTimeZone.ForOffset(Offset.FromHours(10)),
            Dates = DateOrder.Dmy,
            StampsEnds = true,
        },
        new("AEMO", HasAemoStamps) { StampsEnds = true },
        new("ERCOT", table => table.Has("repeatedhourflag", "dstflag") && table.Has("hourending", "deliveryhour", "scedtimestamp")
            || table.Has("ercot") && table.Has("hourending", "hourend"))
        {
            Zone = Named("America/Chicago"),
            Dates = DateOrder.Mdy,
        },
        new("NYISO", table => table.Has("timestamp") && table.Has("ptid", "nyiso"))
        {
            Zone = Named("America/New_York"),
            Dates = DateOrder.Mdy,
        },
        new("PJM", table => table.Has("datetimebeginningutc", "datetimebeginningept")) { Dates = DateOrder.Mdy },
        new("SPP", table => table.Has("gmtintervalend") && table.Has("interval")) { Dates = DateOrder.Mdy, StampsEnds = true },
        new("the IESO", table => table.Has("ontariodemand", "hoep") && table.Has("hour"))
        {
            Zone = DateTimeZone.ForOffset(Offset.FromHours(-5)),
        },
    ];

    public DateTimeZone? Zone { get; private init; }

    /// <summary>The order of day and month where the dates allow both.</summary>
    public DateOrder? Dates { get; private init; }

    public bool StampsEnds { get; private init; }

    /// <summary>Whether an hourly row is stamped at some minute within its hour.</summary>
    public bool StampsWithinHours { get; private init; }

    /// <summary>Whether it writes CET for summer time too.</summary>
    public bool CetIsTheClock { get; private init; }

    /// <summary>The columns that hold the step before their stamp, in a file whose other columns hold that instant.</summary>
    public Regex? MeansOfTheStepBefore { get; private init; }

    public static Publisher? Of(Table table) => Array.Find(Known, publisher => publisher.Wrote(table));

    private static DateTimeZone Named(string id) => DateTimeZoneProviders.Tzdb[id];

    private static bool Noted(Table table, string word) =>
        table.Notes.Any(row => row.Cells.Contains(word, StringComparer.OrdinalIgnoreCase));

    private static bool IsPvgis(Table table) => table.TimeColumn is { } column && PvgisStamp().IsMatch(table.Rows[0][column])
        || table.Notes.Any(row => PvgisNote().IsMatch(row.Text));

    /// <summary>Elexon's and NESO's settlement periods are half-hours.</summary>
    private static bool IsBritish(Table table) => table.Has("settlementdate") && table.Keyed("settlementperiod") is { } column
        && table.Rows.All(row => Numbers.Parse(row[column], DecimalMark.Point) <= 50)
        && table.Columns(CellKind.Date).All(date => !TimeColumns.IsAbsolute(table, date) || !TimeColumns.HasTimes(table, date));

    private static bool HasAemoStamps(Table table) => !table.Has("settlementperiod")
        && TimeColumns.Starts(table, CellKind.Date).FirstOrDefault() is { } column
        && Cells.Plain(table.NameOf(column)) is "settlementdate" or "interval_datetime" && TimeColumns.HasTimes(table, column);

    [GeneratedRegex("^[0-9]{8}:[0-9]{4}$")]
    private static partial Regex PvgisStamp();

    [GeneratedRegex(@"^Radiation database:\s*PVGIS|^PVGIS \(c\)")]
    private static partial Regex PvgisNote();

    [GeneratedRegex(
        @"\] (?:Berechnete Aufl|Originalaufl|Calculated resolution|Original resolution)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SmardColumn();

    [GeneratedRegex(
        "^(?!.*_instant)(?:[a-z_]+_(?:radiation|irradiance)(?!_sum))", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OpenMeteoMeans();
}
