using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Profiles;

/// <summary>A table that holds several series, told apart by the cells in some columns.</summary>
internal sealed class LongTable(Table table)
{
    /// <summary>For each column asked about, the rows by their cell, so that no series costs a pass over the others.</summary>
    private readonly Dictionary<int, ILookup<string, Row>> indexes = [];

    /// <summary>The filter that tells a row from another at the same time; null if their words are the same.</summary>
    public static RowFilter? Difference(Table table, Row row, Row other)
    {
        var names = table.Columns(CellKind.Text).Concat(table.Columns(CellKind.Number).Where(column =>
            Cells.Key(table.NameOf(column)) is [.., 'i', 'd'] or "bus" or "node" or "zone" or "region" or "station"));
        return names.Where(column => row[column] != other[column]).Take(1).ToList() is [var found]
            ? new RowFilter([(table.Header is null ? $"{found + 1}" : table.NameOf(found), row[found])])
            : null;
    }

    /// <summary>The rows that have the filter's cells, and the columns that it names.</summary>
    public (Table Table, int[] Columns) Pick(RowFilter filter)
    {
        List<int> all = [.. Enumerable.Range(0, table.Kinds.Count)];
        int[] columns = [.. filter.Cells.Select(cell => table.Column(cell.Column, all, "where"))];
        var matches = filter.Cells.Select((cell, k) => (Column: columns[k], Texts: Spellings(columns[k], cell.Text))).ToList();
        var (rarest, texts) = matches.MinBy(match => match.Texts.Sum(text => indexes[match.Column][text].Count()));
        var rows = texts.SelectMany(text => indexes[rarest][text])
            .Where(row => matches.TrueForAll(match => match.Texts.Contains(row[match.Column]))).OrderBy(row => row.Line).ToList();
        return rows.Count > 0 ? (table.With(rows), columns) : throw new InputException(
            table.Path, table.Header?.Line ?? 0, $"No row has all the cells of 'where: {filter}'.", "Leave one of them out.");
    }

    /// <summary>The same text if any cell has it; otherwise in any letter case and spacing, or the same number.</summary>
    private HashSet<string> Spellings(int column, string text)
    {
        var index = indexes.Cached(column, () => table.Rows.ToLookup(row => row[column]));
        var (plain, number) = (Cells.Plain(text), Numbers.Parse(text, DecimalMark.Point));
        HashSet<string> spellings = index.Contains(text) ? [text] : [.. index.Select(rows => rows.Key).Where(
            cell => Cells.Plain(cell) == plain || number is not null && Numbers.Parse(cell, DecimalMark.Point) == number)];
        return spellings.Count > 0
            ? spellings
            : throw new InputException(
                table.Path,
                table.Header?.Line ?? 0,
                $"No row has {Spelling.Quote(text)} in the column {Spelling.Quote(table.NameOf(column))}.",
                Spelling.Suggest(
                    text, [.. index.Select(rows => rows.Key).Where(cell => cell is not "").Take(20_000)], "cells there"));
    }
}
