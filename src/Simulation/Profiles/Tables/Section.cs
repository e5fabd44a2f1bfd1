namespace FlexSim.Simulation.Profiles;

/// <summary>One of the tables that stand below each other in a sheet, with its titles and header.</summary>
internal sealed class Section
{
    /// <summary>A table of at most this many rows may describe those below it, as Open-Meteo's of places does.</summary>
    private const int ShortRows = 30;

    private Section(List<Row> above) => Above = above;

    /// <summary>The titles and short tables above this one.</summary>
    public List<Row> Above { get; }

    /// <summary>The rows before the first that begins with a value or has a date.</summary>
    public List<Row> Top { get; } = [];

    public List<Row> Body { get; } = [];

    public static List<Section> Split(List<Row> rows)
    {
        List<Section> sections = [new([])];
        List<Row> pending = [];
        var valueColumn = 0;
        foreach (var row in rows)
        {
            // Most rows are settled by a digit where the row before had its first value.
            if (row[valueColumn] is not [>= '0' and <= '9', _, ..] && !(valueColumn == 0 && row[0] is [>= '0' and <= '9'])
                || pending.Count > 0)
            {
                if (FirstValue(row) is not { } column)
                {
                    pending.Add(row);
                    continue;
                }

                valueColumn = column;
            }

            if (pending.Count > 0 && sections[^1].Take(pending, row) is { } next)
            {
                sections.Add(next);
            }

            pending.Clear();
            sections[^1].Body.Add(row);
        }

        sections[^1].Body.AddRange(pending);
        return sections;
    }

    /// <summary>The column of the number or time that a row begins with, or else of its date; null for other rows.</summary>
    private static int? FirstValue(Row row)
    {
        var filled = Enumerable.Range(0, row.Width).Where(column => row[column] is not "").ToList();
        return Cells.IsComment(row) ? null
            : Cells.KindOf(row[filled[0]]) > CellKind.Text || char.IsAsciiDigit(row[filled[0]][0]) ? filled[0]
            : filled.Cast<int?>().FirstOrDefault(column => Stamps.IsDate(row[column!.Value]));
    }

    /// <summary>Mostly words, and a word too where the next row has its last value.</summary>
    private static bool Heads(Row row, Row next)
    {
        var words = row.Cells.Count(cell => Cells.KindOf(cell) == CellKind.Text);
        var last = Enumerable.Range(0, next.Width).LastOrDefault(column => Cells.KindOf(next[column]) > CellKind.Text);
        return !Cells.IsComment(row) && words >= 2 && 2 * words > row.Cells.Count() && Cells.KindOf(row[last]) == CellKind.Text;
    }

    /// <summary>Places the rows of words that stand before a row of values; returns the table that they begin, if any.</summary>
    private Section? Take(List<Row> words, Row next)
    {
        if (Body.Count == 0)
        {
            Top.AddRange(words);
            return null;
        }

        var header = words.FindIndex(row => Heads(row, next));
        if (header < 0)
        {
            Body.AddRange(words);
            return null;
        }

        var title =
            words.FindLastIndex(header, row => row != words[header] && row.Cells.Count() > 1 && !Cells.IsComment(row)) + 1;
        Body.AddRange(words[..title]);
        words = words[title..];
        var (column, known) = (FirstValue(next)!.Value, Top.TakeLast(ShortRows).Select(row => row.Text).ToHashSet());
        var startsOver = next[column] == Body[0][column];
        if (known.Contains(words[header - title].Text))
        {
            // The same header again goes on with the same table, unless a new title introduces the same times again.
            if (!startsOver || words.All(row => known.Contains(row.Text) || Cells.IsComment(row)))
            {
                return null;
            }
        }
        else if (Body.Count > 2 && !startsOver && next.Count == Body[0].Count && FirstValue(Body[0]) == column
            && Cells.KindOf(next[column]) == Cells.KindOf(Body[0][column])
            && !Top.TakeLast(ShortRows).Any(row => row[column] == words[header - title][column]))
        {
            // The rows go on as before, so these words are a remark or damage, which the table will report.
            Body.AddRange(words);
            return null;
        }

        var section = new Section([.. Above.Concat(Top).Concat(Body.Count <= ShortRows ? Body : []).Take(CsvRows.SampleRows)]);
        section.Top.AddRange(words);
        return section;
    }
}
