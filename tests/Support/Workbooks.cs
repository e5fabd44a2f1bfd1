using System.IO.Compression;

namespace FlexSim.Support;

/// <summary>Writes .xlsx files from the XML of their rows. Style 1 is a date with a time, and style 2 a time of day.</summary>
internal static class Workbooks
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";

    public static string Number(double value, int style = 0) => FormattableString.Invariant($"<c s='{style}'><v>{value}</v></c>");

    public static string Row(params string[] cells) => $"<row>{string.Concat(cells)}</row>";

    public static void Write(string path, params (string Name, IEnumerable<string> Rows)[] sheets)
    {
        using var archive = new ZipArchive(File.Create(path), ZipArchiveMode.Create);
        Part("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relation}'><sheets>", "</sheets></workbook>",
            sheets.Select((sheet, k) => $"<sheet name='{sheet.Name}' sheetId='{k + 1}' r:id='s{k}'/>"));
        Part("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>",
            $"<Relationship Id='y' Type='{Relation}/styles' Target='styles.xml'/></Relationships>",
            sheets.Select((_, k) => $"<Relationship Id='s{k}' Type='{Relation}/worksheet' Target='worksheets/s{k}.xml'/>"));
        Part("xl/styles.xml", $"<styleSheet {Main}><cellXfs>", "</cellXfs></styleSheet>",
            new[] { 0, 22, 20 }.Select(format => $"<xf numFmtId='{format}' applyNumberFormat='1'/>"));
        foreach (var (k, sheet) in sheets.Index())
        {
            Part($"xl/worksheets/s{k}.xml", $"<worksheet {Main}><sheetData>", "</sheetData></worksheet>", sheet.Rows);
        }

        void Part(string name, string opening, string closing, IEnumerable<string> content)
        {
            using var writer = new StreamWriter(archive.CreateEntry(name, CompressionLevel.Fastest).Open());
            foreach (var text in content.Prepend(opening).Append(closing))
            {
                writer.Write(text);
            }
        }
    }
}
