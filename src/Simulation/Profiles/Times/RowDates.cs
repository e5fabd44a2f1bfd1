using System.Globalization;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>Reads the date of each row.</summary>
internal static class RowDates
{
    private static readonly LocalDateTime SpreadsheetEpoch = new(1899, 12, 30, 0, 0);

    /// <summary>
    /// A column of dates. The order of day and month is the one that every row allows. If two do, the column's name or the
    /// publisher's custom decides, or else the user must.
    /// </summary>
    public static List<Stamp> Read(Table table, int column, DateOrder? given)
    {
        var open = table.Rows.FirstOrDefault(row => Stamps.NeedsOrder(row[column]))?[column];
        DateOrder[] orders = given is { } chosen ? [chosen]
            : open is null || Stamps.IsDotted(open) ? [DateOrder.Dmy]
            : Stamps.HasShortYear(open) ? [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd]
            : [DateOrder.Dmy, DateOrder.Mdy];
        var readings = orders
            .Select(order => table.Rows.Select(row => Stamps.Parse(row[column], order)))
            .Select(stamps => stamps.TakeWhile(stamp => stamp is not null).Cast<Stamp>().ToList())
            .OrderByDescending(stamps => stamps.Count)
            .ToList();
        var best = readings[0];
        if (best.Count < table.Rows.Count)
        {
            var row = table.Rows[best.Count];
            throw new InputException(
                table.Path,
                row.Line,
                $"{Spelling.Quote(row[column])} is not a valid date and time.",
                "Write it like those above, or as 2024-07-08 14:30.");
        }

        if (given is null && orders.Length > 1 && (OrderIn(table.TitleOf(column)) ?? Publisher.Of(table)?.Dates) is { } custom
            && table.Rows.Select(row => Stamps.Parse(row[column], custom)).OfType<Stamp>().ToList() is var customary
            && customary.Count == best.Count)
        {
            return customary;
        }

        if (readings.Find(stamps => stamps.Count == best.Count && !stamps.SequenceEqual(best)) is { } other)
        {
            var k = Enumerable.Range(0, best.Count).First(k => best[k] != other[k]);
            var choice = FormattableString.Invariant($"{best[k].Local:d MMMM uuuu} or {other[k].Local:d MMMM uuuu}");
            throw new InputException(
                table.Path,
                table.Rows[k].Line,
                $"The date {Spelling.Quote(table.Rows[k][column])} is ambiguous: it could be {choice}.",
                "Give the profile 'dates: dmy' or 'dates: mdy'.");
        }

        return best;
    }

    public static Stamp FromParts(Table table, Row row, int[] columns)
    {
        var year = Whole(table, row, columns[0], 1000, 8000);
        int month = Whole(table, row, columns[1], 1, 12), day = Whole(table, row, columns[2], 1, 31);
        return Stamps.DateOf(year, month, day) is { } date
            ? new Stamp(date.AtMidnight(), null)
            : throw new InputException(table.Path, row.Line, $"Month {month} of {year} has no day {day}.", "Correct the date.");
    }

    public static Stamp FromNumber(Table table, Row row, int column)
    {
        _ = double.TryParse(row[column].Replace(',', '.'), CultureInfo.InvariantCulture, out var number);
        var compact = row[column].Length is 8 or 12 || Cells.Key(table.NameOf(column)) == "messdatum"
            ? Stamps.Parse(row[column].PadRight(12, '0').Insert(8, "T"), DateOrder.Ymd)
            : null;
        return number switch
        {
            _ when compact is { Local.Year: >= 1900 and < 2200 } stamp => stamp,
            >= 20_000 and < 80_000 => new Stamp(SpreadsheetEpoch.PlusSeconds((long)Math.Round(number * 86_400)), null),
            >= 3e8 and < 5e9 => Unix(number),
            >= 3e11 and < 5e12 => Unix(number / 1000),
            _ => throw NotATime(table, row, row[column]),
        };

        static Stamp Unix(double seconds) =>
            new(Instant.FromUnixTimeSeconds((long)Math.Round(seconds)).InUtc().LocalDateTime, Offset.Zero);
    }

    private static DateOrder? OrderIn(string name) => string.Concat(name.ToUpperInvariant().Where(char.IsLetter)) switch
    {
        var letters when letters.Contains("MMDDYY") => DateOrder.Mdy,
        var letters when letters.Contains("DDMMYY") => DateOrder.Dmy,
        _ => null,
    };

    public static InputException NotATime(Table table, Row row, string cell) => new(
        table.Path, row.Line, $"{Spelling.Quote(cell)} is not a date and time.",
        "Write times as 2024-07-08 14:30 or, if the rows are only counted, give the profile a 'step'.");

    /// <summary>A part of a date. A spreadsheet may have written the year as 2,020 or the day as 13.0.</summary>
    public static int Whole(Table table, Row row, int column, int least, int most)
    {
        double? point = Numbers.Parse(row[column], DecimalMark.Point), comma = Numbers.Parse(row[column], DecimalMark.Comma);
        return Fits(point) ? (int)point!.Value : Fits(comma) ? (int)comma!.Value : throw new InputException(
            table.Path,
            row.Line,
            $"'{table.NameOf(column)}' is {Spelling.Quote(row[column])}.",
            $"Give a whole number from {least} to {most}.");

        bool Fits(double? value) => value >= least && value <= most && value % 1 == 0;
    }
}
