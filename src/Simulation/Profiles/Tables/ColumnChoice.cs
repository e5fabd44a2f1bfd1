using System.Globalization;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Profiles;

/// <summary>Finds the columns that a scenario names.</summary>
internal static class ColumnChoice
{
    /// <summary>The column of values with this name or, without a name, the only one.</summary>
    /// <param name="table">The table.</param>
    /// <param name="name">What the scenario asks for.</param>
    /// <param name="taken">The columns that tell the time or pick the rows.</param>
    public static int ValueColumn(this Table table, string? name, IReadOnlyCollection<int> taken)
    {
        var candidates = Enumerable.Range(0, table.Kinds.Count)
            .Where(column => table.Kinds[column] <= CellKind.Number && !taken.Contains(column)).ToList();
        if (name is not null)
        {
            return table.Column(name, candidates, "column");
        }

        var numbers = candidates.FindAll(column => table.Kinds[column] == CellKind.Number);
        numbers.RemoveAll(column => table.Header is not null && candidates.Count > 1 && IsIndex(table.NameOf(column)));
        return numbers is [var only] ? only : throw new InputException(
            table.Path, LineOf(table), $"The file has {numbers.Count} columns of values.",
            table.Header is null
                ? "Add a row of names, and pick one with 'column'."
                : $"Pick one with 'column'. {Spelling.Suggest("", NamesOf(table, candidates), "columns")}");
    }

    /// <summary>The one of some columns that has this name, or this position if there is no header.</summary>
    public static int Column(this Table table, string name, List<int> candidates, string key)
    {
        var plain = Cells.Plain(name);
        foreach (var row in table.Headers.Reverse())
        {
            var exact = candidates.FindAll(column => row[column] == name.Trim());
            switch (exact.Count > 0 ? exact : candidates.FindAll(column => Cells.Plain(row[column]) == plain))
            {
                case [var only]:
                    return only;
                case [var one, var other, ..]:
                    throw new InputException(
                        table.Path,
                        row.Line,
                        $"Columns {one + 1} and {other + 1} are both named {Spelling.Quote(name)}.",
                        "Rename one.");
            }
        }

        return table.Header is null && int.TryParse(name, CultureInfo.InvariantCulture, out var position)
            && candidates.Contains(position - 1)
            ? position - 1
            : throw new InputException(
                table.Path, LineOf(table), $"The file has no column {Spelling.Quote(name)}.",
                table.Header is null
                    ? $"It has no row of names: add one, or leave out '{key}'."
                    : Spelling.Suggest(name, NamesOf(table, candidates), "columns"));
    }

    private static int LineOf(Table table) => table.Header?.Line ?? table.Rows[0].Line;

    private static List<string> NamesOf(Table table, List<int> columns) =>
        [.. columns.Select(table.NameOf).Where(name => name is not "")];

    private static bool IsIndex(string name) =>
        Cells.Plain(name) is "" or "index" or "id" or "no" or "nr" or "row" or "t" or "step" or "timestep" or "period";
}
