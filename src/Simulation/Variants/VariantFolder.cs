using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Reports;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios.Yaml;
using FlexSim.Simulation.Studies;

namespace FlexSim.Simulation.Variants;

/// <summary>The table, the JSON and the page of a sweep or a comparison.</summary>
internal static class VariantFolder
{
    public const string TableName = "sweep.csv";

    private const string JsonName = "sweep.json";

    private static readonly JsonSerializerOptions Indented =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private static readonly JsonSerializerOptions OneLine = new(Indented) { WriteIndented = false };

    /// <summary>Refuses a folder in which anything but an earlier sweep's or comparison's files would be replaced.</summary>
    public static void Check(string folder, IReadOnlyList<string> varied)
    {
        if (File.Exists(folder) || JournalLocation.Exists(folder) || StudyFolder.IsStudy(folder))
        {
            throw new InputException(
                folder, 0, File.Exists(folder) ? "This is a file." : "This folder holds a run or a study, with its own report.",
                "Name another folder with --out.");
        }

        OwnFiles.CheckSweep(Path.Combine(folder, JsonName));
        OwnFiles.CheckReport(Path.Combine(folder, Page.FileName));
        OwnFiles.CheckTable(Path.Combine(folder, TableName), Header(EarlierColumns(folder) ?? Columns(varied)));
    }

    public static void Write(string folder, VariantTable table)
    {
        Check(folder, table.Varied);
        Directory.CreateDirectory(folder);

        // The JSON vouches for the table's header, so a table never outlives the JSON that it was written with.
        File.Delete(Path.Combine(folder, TableName));
        AtomicFile.Write(Path.Combine(folder, JsonName), Encoding.UTF8.GetBytes(ToJson(folder, table)));
        WriteTable(folder, table);
        VariantReport.Write(folder, table);
    }

    public static string ToJson(string folder, VariantTable table) => new JsonObject
    {
        ["varied"] = Texts(table.Varied),
        ["status"] = table.AllSolved ? "ok" : "failed",
        ["columns"] = Texts(Columns(table.Varied)),
        ["rows"] = new JsonArray([.. table.Rows.Select(row => new JsonObject
        {
            ["values"] = Texts(row.Values),
            ["status"] = row.Status,
            ["cause"] = row.Cause,
            ["folder"] = Relative(folder, row),
            ["summary"] = row.Figures(),
        })]),
    }.ToJsonString(Indented) + "\n";

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);

    private static string Relative(string folder, VariantRow row) =>
        Path.GetRelativePath(folder, row.Folder).Replace(Path.DirectorySeparatorChar, '/');

    private static string[] Columns(IReadOnlyList<string> varied) => [.. varied, "status", "cause", .. VariantRow.Keys, "folder"];

    private static string Header(string[] columns) => Encoding.UTF8.GetString(CsvTable.Encode([.. columns]));

    private static string[]? EarlierColumns(string folder)
    {
        try
        {
            return JsonNode.Parse(File.ReadAllBytes(Path.Combine(folder, JsonName)))?["columns"]
                .Deserialize<string[]>() is [_, ..] columns ? columns : null;
        }
        catch (Exception fault) when (fault is JsonException or FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private static void WriteTable(string folder, VariantTable table)
    {
        using var csv = new CsvTable(Path.Combine(folder, TableName), Header(Columns(table.Varied)));
        foreach (var row in table.Rows)
        {
            foreach (var value in row.Values)
            {
                Cell(value, isNumber: Values.IsNumber(new Node("", 0) { Text = value }, out _));
            }

            csv.Text(row.Status).Text(row.Cause);
            var figures = row.Figures();
            foreach (var figure in VariantRow.Keys.Select(key => figures?[key]))
            {
                var text = figure is JsonArray ? figure.ToJsonString(OneLine) : figure?.ToString();
                Cell(text, isNumber: figure?.GetValueKind() == JsonValueKind.Number);
            }

            csv.Text(Relative(folder, row)).EndRow();
        }

        csv.Commit();

        // As a text, a negative number would get the apostrophe that keeps a formula from running.
        CsvTable Cell(string? text, bool isNumber) => isNumber ? csv.Cells(Encoding.UTF8.GetBytes(text!.Trim())) : csv.Text(text);
    }
}
