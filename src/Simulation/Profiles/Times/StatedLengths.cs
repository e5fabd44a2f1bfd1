using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>How long rows say that they last: by an interval, a column of ends, or a resolution such as PT15M.</summary>
internal static partial class StatedLengths
{
    /// <summary>By row, on the clock and below a day; null where a row does not say.</summary>
    public static Func<int, Duration?> Of(Table table, int column)
    {
        var resolution = table.Columns(CellKind.Text).Cast<int?>()
            .FirstOrDefault(other => Resolution().IsMatch(table.Rows[0][other!.Value]));
        var ends = TimeColumns.SideIn(table.NameOf(column)) == StampSide.End ? null : table.Columns(table.Kinds[column])
            .Cast<int?>().FirstOrDefault(other => TimeColumns.SideIn(table.NameOf(other!.Value)) == StampSide.End);
        return k =>
        {
            var row = table.Rows[k];
            if (resolution is { } named && Resolution().Match(row[named]) is { Success: true } match)
            {
                var count = int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
                return Duration.FromMinutes(match.Groups[2].Value == "H" ? 60 * count : count);
            }

            var end = Stamps.EndOf(row[column]) ?? (ends is { } other ? Stamps.TimeOf(row[other]) : null);
            return end - Stamps.TimeOf(row[column]) is { } length
                && (length.TotalSeconds + 86_400) % 86_400 is > 0 and var seconds
                ? Duration.FromSeconds(seconds)
                : null;
        };
    }

    [GeneratedRegex("^PT([1-9][0-9]{0,3})([MH])$")]
    private static partial Regex Resolution();
}
