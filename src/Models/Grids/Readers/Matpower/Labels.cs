using System.Text.RegularExpressions;

namespace FlexSim.Models.Grids.Readers.Matpower;

/// <summary>The cell arrays bus_name, branch_name and gen_name. They hold no numbers, so the script skips them.</summary>
internal static partial class Labels
{
    /// <summary>The name of each row; all empty unless the file has one for each. Further columns of text are left out.</summary>
    public static List<string> Read(string text, string field, int rows)
    {
        var start = Start().Matches(text).LastOrDefault(match => match.Groups["field"].Value == field);
        List<string> cells = [];
        for (var token = start is null ? Match.Empty : Token().Match(text, start.Index + start.Length);
            token is { Success: true, ValueSpan: not "}" };
            token = token.NextMatch())
        {
            if (token.Value is [var quote and ('\'' or '"'), .. var inner, _])
            {
                cells.Add(PartNames.Clean(inner.Replace($"{quote}{quote}", $"{quote}")));
            }
        }

        return rows > 0 && cells.Count > 0 && cells.Count % rows == 0
            ? [.. cells.Chunk(cells.Count / rows).Select(row => row[0])]
            : [.. Enumerable.Repeat("", rows)];
    }

    [GeneratedRegex(@"^[ \t]*(?>\w+)\.(?<field>bus|branch|gen)_name[ \t]*=[ \t]*\{", RegexOptions.Multiline)]
    private static partial Regex Start();

    [GeneratedRegex("""[%#].*|\}|'(?>[^'\n]+|'')*'|"(?>[^"\n]+|"")*["]""")]
    private static partial Regex Token();
}
