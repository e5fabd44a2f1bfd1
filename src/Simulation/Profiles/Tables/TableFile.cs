using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;

namespace FlexSim.Simulation.Profiles;

/// <summary>A table of a file, with the name of its sheet and the next table that would have done as well.</summary>
internal sealed record FoundTable(Table Table, string? Sheet, int? RivalLine);

/// <summary>The tables of a text file or workbook. Each is made once, when a scenario first asks for it.</summary>
internal sealed class TableFile
{
    private readonly string path;
    private readonly List<(Sheet Sheet, List<Section> Sections)> sheets;
    private readonly Dictionary<(Section, int?), Table> tables = [];

    /// <summary>Reads the file, unless its text is given.</summary>
    public TableFile(string path, string? text = null)
    {
        List<Sheet> read = text is not null ? [CsvRows.Of(text, path)] : Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".XLSX" or ".XLSM" => Workbook.Read(path),
            ".XLS" or ".XLSB" or ".ODS" or ".PARQUET" => throw new InputException(
                path, 0, "A profile must be a text file or an .xlsx workbook.", "Save the sheet as CSV or .xlsx."),
            _ => [CsvRows.Read(path)],
        };
        (this.path, sheets) = (path, [.. read.Select(sheet => (sheet, Section.Split(sheet.Rows)))]);
    }

    /// <summary>Runs a reader, and names the sheet in its errors.</summary>
    public static T In<T>(string? sheet, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException fault) when (sheet is not null)
        {
            throw new InputException([.. fault.Errors.Select(error => In(sheet, error))]);
        }
    }

    public static InputError In(string? sheet, InputError error) =>
        sheet is null ? error : error with { Cause = $"Sheet {Spelling.Quote(sheet)}: {error.Cause}" };

    /// <summary>The first table that has the column, in the first sheet that has one.</summary>
    public FoundTable Find(string? sheetName, string? column)
    {
        var searched = sheetName is null ? sheets : [Named(sheetName)];
        foreach (var (sheet, sections) in searched)
        {
            var having = sections.FindAll(section => Has(section, column));
            var series = having.FindAll(IsSeries);
            if (having.Count > 0 && (column is not null || series.Count > 0))
            {
                var section = series.FirstOrDefault() ?? having.MaxBy(section => section.Body.Count)!;
                return Found(sheet, section, column) with { RivalLine = series.ElementAtOrDefault(1)?.Top[^1].Line };
            }
        }

        var all = searched.SelectMany(sheet => sheet.Sections.Select(section => (sheet.Sheet, Section: section))).ToList();
        if (column is not null && all.FindAll(part => IsSeries(part.Section)) is { Count: > 1 } several)
        {
            List<string> names = [.. several.Take(100).SelectMany(part => part.Section.Top.Where(row => row.Cells.Count() > 1)
                .TakeLast(2).SelectMany(row => row.Cells)).Distinct()];
            throw new InputException(
                path, 0, $"None of the file's tables has a column {Spelling.Quote(column)}.",
                Spelling.Suggest(column, names, "columns"));
        }

        var largest = all.MaxBy(part => part.Section.Body.Count(row => row.Text.Any(char.IsAsciiDigit)));
        return Found(largest.Sheet, largest.Section, column);
    }

    private static bool Has(Section section, string? column) => column is null || Cells.Plain(column) is var plain
        && section.Top.TakeLast(CsvRows.SampleRows)
            .Any(row => row.Cells.Contains(column) || row.Cells.Any(cell => Cells.Plain(cell) == plain));

    /// <summary>Values over time under a header, unlike a list of settings or of totals.</summary>
    private static bool IsSeries(Section section) =>
        section is { Top: [.., var header], Body: [var first, _, ..] } && header.Cells.Count() > 1
        && first.Cells.Any(Numbers.IsNumber)
        && (first.Cells.Any(cell => Cells.KindOf(cell) > CellKind.Number)
            || section.Top.TakeLast(3).Any(row => row.Cells.Any(TimeColumns.IsTimeName)));

    private (Sheet Sheet, List<Section> Sections) Named(string name)
    {
        if (sheets[0].Sheet.Name is null)
        {
            throw new InputException(path, 0, "The profile names a 'sheet', but this is a text file.", "Leave out 'sheet'.");
        }

        List<string> names = [.. sheets.Select(sheet => sheet.Sheet.Name!)];
        var found =
            names.Contains(name) ? names.IndexOf(name) : names.FindIndex(known => Cells.Plain(known) == Cells.Plain(name));
        return found >= 0 ? sheets[found] : throw new InputException(
            path, 0, $"The workbook has no sheet {Spelling.Quote(name)}.", Spelling.Suggest(name, names, "sheets"));
    }

    /// <summary>
    /// A header of bare numbers, such as buses, looks like data until a scenario asks for one of them as a column.
    /// </summary>
    private FoundTable Found(Sheet sheet, Section section, string? column) => In(sheet.Name, () =>
    {
        var table = Make(null);
        var first = table.Rows[0];
        var isHeader = table.Header?.Width != first.Width && table.Rows.Count > 1
            && table.Kinds.All(kind => kind <= CellKind.Number) && first.Cells.Contains(column);
        var headerRows = isHeader ? section.Top.Concat(section.Body).TakeWhile(row => row != first).Count() + 1 : 0;
        return new FoundTable(isHeader ? Make(headerRows) : table, sheet.Name, null);

        Table Make(int? rows) => tables.Cached((section, rows), () => new Table(path, section, sheet.Separator, rows));
    });
}
