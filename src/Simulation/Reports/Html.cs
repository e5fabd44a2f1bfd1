using System.Globalization;
using System.Net;
using System.Text;

namespace FlexSim.Simulation.Reports;

/// <summary>The text that a report opens with. Every argument is plain text and is escaped here.</summary>
internal sealed class Html
{
    /// <summary>The rows of a table of failures; the CSV files have them all.</summary>
    public const int MaxFailures = 100;

    private const string Unknown = "–";

    private readonly StringBuilder html = new();

    public Html(string kind, string name, string details) =>
        html.Append(
            $"<header><p class=\"kind\">FlexSim {Text(kind)}</p><h1>{Text(name)}</h1><p>{Text(details)}</p></header>\n".AsSpan());

    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Number(double? value, string format = "N2", string unit = "") =>
        value is { } number && double.IsFinite(number)
            ? $"{number.ToString(format, CultureInfo.InvariantCulture)} {unit}".TrimEnd()
            : Unknown;

    public static string Count(long count, string noun) => Number(count, "N0", count == 1 ? noun : noun + "s");

    public static string Bytes(long? bytes) =>
        bytes >= 1e6 ? Number(bytes / 1e6, "N2", "MB")
            : bytes >= 1e4 ? Number(bytes / 1e3, "N1", "kB") : Number(bytes, "N0", "bytes");

    public static string Seconds(double? seconds) =>
        seconds < 1 ? Number(seconds * 1000, "N1", "ms") : Number(seconds, "N1", "s");

    public Html Cards(params ReadOnlySpan<Card> cards)
    {
        html.Append("<dl class=\"cards\">\n");
        foreach (var card in cards)
        {
            var tone = card.IsGood switch { true => " class=\"good\"", false => " class=\"bad\"", null => "" };
            html.Append(
                $"<div{tone}><dt>{Text(card.Label)}</dt><dd>{Text(card.Value)}</dd><dd>{Text(card.Note)}</dd></div>\n".AsSpan());
        }

        html.Append("</dl>\n");
        return this;
    }

    public Html Note(string text)
    {
        html.Append($"<p class=\"note\">{Text(text)}</p>\n".AsSpan());
        return this;
    }

    /// <summary>Lists the first failures, if there are any, and says where the others are.</summary>
    public Html Failures(string heading, string[] columns, IReadOnlyList<string[]> rows, int total, string table)
    {
        Table("failures", heading, columns, rows);
        return total > rows.Count
            ? Note($"These are the first {rows.Count} of {Number(total, "N0")}; {table} has them all.")
            : this;
    }

    /// <summary>A section with a table, unless it has no rows.</summary>
    public Html Table(string id, string heading, string[] columns, IReadOnlyList<string[]> rows)
    {
        if (rows.Count > 0)
        {
            html.Append(
                $"<section id=\"{id}\"><h2>{Text(heading)}</h2><div class=\"scroll\"><table>\n{Row("th", columns)}".AsSpan());
            html.AppendJoin("", rows.Select(row => Row("td", row))).Append("</table></div></section>\n");
        }

        return this;

        static string Row(string tag, string[] cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Text(cell)}</{tag}>"))}</tr>\n";
    }

    public override string ToString() => html.ToString();
}

/// <summary>A headline figure, marked as good or bad news if it is either.</summary>
internal sealed record Card(string Label, string Value, string Note, bool? IsGood = null);
